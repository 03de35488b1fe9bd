/* JUnit XML. It has no warnings, so those pass, with their account as output. */
#include "lines.h"
#include "markup.h"

typedef struct {
    size_t tests;
    size_t failures;
    size_t errors;
    size_t skipped;
    double seconds;
} counts_t;

static void add_counts(text_t *out, counts_t counts) {
    text_add_format(
        out, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\" time=\"%.3f\">\n",
        counts.tests, counts.failures, counts.errors, counts.skipped, counts.seconds);
}

static void add_properties(text_t *out, const json_t *report) {
    const json_t *device = json_object_get(report, "device");
    text_add(out, "  <properties>\n");
    markup_add(out, "   <property name=\"tool\" value=\"hartcheck %s\"/>\n",
               doc_text(json_object_get(report, "tool"), "version"));
    markup_add(out, "   <property name=\"notice\" value=\"%s\"/>\n", HARTCHECK_NOTICE);
    if (doc_is(report, "kind", "test")) {
        markup_add(out, "   <property name=\"target\" value=\"%s\"/>\n",
                   doc_text(report, "target"));
        markup_add_sentence(out, "   <property name=\"options\" value=\"%s\"/>\n", doc_say_options,
                            report);
        markup_add_sentence(out, "   <property name=\"device\" value=\"%s\"/>\n", doc_say_device,
                            device);
        markup_add_sentence(out, "   <property name=\"identity\" value=\"%s\"/>\n",
                            doc_say_identity, device);
    } else {
        markup_add_sentence(out, "   <property name=\"input\" value=\"%s\"/>\n", doc_say_input,
                            report);
    }
    text_add(out, "  </properties>\n");
}

static void add_suite(text_t *out, const json_t *report, const char *name, counts_t counts,
                      text_t *cases, counts_t *total) {
    markup_add(out, " <testsuite name=\"%s\"", name);
    add_counts(out, counts);
    add_properties(out, report);
    text_add(out, text_string(cases));
    text_add(out, " </testsuite>\n");
    out->failed = out->failed || cases->failed;
    text_free(cases);
    total->tests += counts.tests;
    total->failures += counts.failures;
    total->errors += counts.errors;
    total->skipped += counts.skipped;
    total->seconds += counts.seconds;
}

static void add_test_case(text_t *out, const json_t *test, counts_t *counts) {
    const char *reason = doc_text(test, "reason");
    markup_add(out, "  <testcase classname=\"%s\" name=\"%s\"", doc_text(test, "suite"),
               doc_text(test, "id"));
    text_add_format(out, " time=\"%.3f\">", doc_number(test, "wire_seconds"));
    if (doc_is(test, "verdict", "fail")) {
        markup_add(out, "<failure message=\"%s\" type=\"%s\">", reason, doc_text(test, "spec"));
        markup_add_sentence(out, "%s</failure>", lines_add_test_account, test);
        counts->failures++;
    } else if (doc_is(test, "verdict", "error")) {
        markup_add(out, "<error message=\"%s\"/>", reason);
        counts->errors++;
    } else if (doc_is(test, "verdict", "skip")) {
        markup_add(out, "<skipped message=\"%s\"/>", reason);
        counts->skipped++;
    } else if (doc_is(test, "verdict", "warn")) {
        markup_add_sentence(out, "<system-out>WARNING\n%s</system-out>", lines_add_test_account,
                            test);
    }
    text_add(out, "</testcase>\n");
    counts->tests++;
    counts->seconds += doc_number(test, "wire_seconds");
}

static void add_test_suites(text_t *out, const json_t *report, counts_t *total) {
    json_t *suites = doc_tests_by_suite(report);
    const char *suite = NULL;
    json_t *tests = NULL;
    json_object_foreach(suites, suite, tests) {
        text_t cases = {0};
        counts_t counts = {0};
        for (size_t i = 0; i < json_array_size(tests); i++) {
            add_test_case(&cases, json_array_get(tests, i), &counts);
        }
        add_suite(out, report, suite, counts, &cases, total);
    }
    json_decref(suites);
}

/* A case a finding, after one for the capture, so that a clean one is not an empty report. */
static void add_analysis_suite(text_t *out, const json_t *report, counts_t *total) {
    text_t cases = {0};
    counts_t counts = {.tests = 1 + doc_count(report, "findings")};
    text_add(&cases, "  <testcase classname=\"analyze\" name=\"read the capture\"><system-out>");
    const json_t *device = NULL;
    DOC_FOREACH(device, report, "devices") {
        markup_add_sentence(&cases, "%s: ", doc_say_device, device);
        markup_add_sentence(&cases, "%s\n", doc_say_traffic, device);
    }
    text_add(&cases, "</system-out></testcase>\n");
    const json_t *finding = NULL;
    DOC_FOREACH(finding, report, "findings") {
        markup_add(&cases, "  <testcase classname=\"analyze\" name=\"%s",
                   doc_text(finding, "rule"));
        markup_add_sentence(&cases, ": %s", doc_say_subject, finding);
        if (doc_is(finding, "severity", "error")) {
            markup_add(&cases, "\"><failure message=\"%s\" type=\"%s\">",
                       doc_text(finding, "message"), doc_text(finding, "spec"));
            markup_add_sentence(&cases, "%s</failure>", lines_add_finding_account, finding);
            counts.failures++;
        } else {
            markup_add(&cases, "\"><system-out>%s\n", doc_text(finding, "severity"));
            markup_add_sentence(&cases, "%s</system-out>", lines_add_finding_account, finding);
        }
        text_add(&cases, "</testcase>\n");
    }
    add_suite(out, report, "analyze", counts, &cases, total);
}

static void add_run_error(text_t *cases, const char *name, const char *message, counts_t *counts) {
    markup_add(cases,
               "  <testcase classname=\"run\" name=\"%s\"><error message=\"%s\"/></testcase>\n",
               name, message);
    counts->tests++;
    counts->errors++;
}

/* A run that was cut short must not look green. */
static void add_run_suite(text_t *out, const json_t *report, counts_t *total) {
    text_t cases = {0};
    counts_t counts = {0};
    if (doc_has(report, "incomplete_reason")) {
        add_run_error(&cases, "incomplete", doc_text(report, "incomplete_reason"), &counts);
    }
    const json_t *setting = NULL;
    DOC_FOREACH(setting, report, "not_restored") {
        add_run_error(&cases, "not restored", doc_string(setting), &counts);
    }
    if (counts.tests > 0) {
        add_suite(out, report, "run", counts, &cases, total);
    }
}

void report_add_junit(text_t *out, const json_t *report) {
    text_t suites = {0};
    counts_t total = {0};
    if (doc_is(report, "kind", "test")) {
        add_test_suites(&suites, report, &total);
    } else {
        add_analysis_suite(&suites, report, &total);
    }
    add_run_suite(&suites, report, &total);
    text_add(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"hartcheck\"");
    add_counts(out, total);
    text_add(out, text_string(&suites));
    text_add(out, "</testsuites>\n");
    out->failed = out->failed || suites.failed;
    text_free(&suites);
}
