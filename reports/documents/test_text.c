/* A test run on the terminal. */
#include "lines.h"

/* The rest are in the report files, and under --verbose. */
#define FINDINGS_SHOWN 3
#define SKIP_REASONS_SHOWN 8

void report_add_test_head(text_t *out, const json_t *report, report_style_t style) {
    (void)style;
    const json_t *device = json_object_get(report, "device");
    text_add(out, "Testing ");
    lines_add(out, doc_text(report, "target"));
    text_add_char(out, '\n');
    lines_add_sentence(out, "device", doc_say_device, device);
    lines_add_sentence(out, "", doc_say_identity, device);
    lines_add_sentence(out, "options", doc_say_options, report);
    text_add_char(out, '\n');
}

static void add_exchange(text_t *out, const json_t *exchange) {
    lines_add_frame(out, "sent", json_object_get(exchange, "request"));
    if (doc_has(exchange, "response")) {
        lines_add_frame(out, "received", json_object_get(exchange, "response"));
    } else if (exchange) {
        lines_add_labelled(out, "received", "nothing");
    }
}

static void add_finding(text_t *out, const json_t *test, const json_t *finding,
                        const json_t *previous) {
    text_t found = {0};
    text_add(&found, doc_text(finding, "message"));
    if (doc_has(finding, "spec") && !doc_is(finding, "spec", doc_text(test, "spec"))) {
        text_add_format(&found, " (%s)", doc_text(finding, "spec"));
    }
    lines_add_labelled(out, doc_has(finding, "waiver") ? "waived" : "found", text_string(&found));
    text_free(&found);
    lines_add_labelled(out, "expected", doc_text(finding, "expected"));
    lines_add_labelled(out, "came", doc_text(finding, "actual"));
    add_exchange(out, doc_new_evidence(test, finding, previous));
}

static void add_account(text_t *out, const json_t *test, size_t most_findings) {
    text_t requirement = {0};
    text_add(&requirement, doc_text(test, "title"));
    if (doc_has(test, "spec")) {
        text_add_format(&requirement, " (%s)", doc_text(test, "spec"));
    }
    lines_add_labelled(out, "requirement", text_string(&requirement));
    text_free(&requirement);
    if (doc_count(test, "findings") == 0 || doc_is(test, "verdict", "error")) {
        lines_add_labelled(out, "reason", doc_text(test, "reason"));
    }
    lines_add_labelled(out, "waiver", doc_text(test, "waiver"));

    /* Failures first, so that warnings never crowd them out. */
    size_t count = 0;
    const json_t *previous = NULL;
    for (int pass = 0; pass < 2; pass++) {
        const json_t *finding = NULL;
        DOC_FOREACH(finding, test, "findings") {
            if (doc_is(finding, "severity", "fail") == (pass == 0) && count++ < most_findings) {
                add_finding(out, test, finding, previous);
                previous = finding;
            }
        }
    }
    if (count > most_findings) {
        text_add_format(out, "  and %zu more (see --verbose)\n", count - most_findings);
    } else if (doc_integer(test, "findings_left_out") > 0) {
        text_add_format(out, "  and %lld more\n", doc_integer(test, "findings_left_out"));
    }
}

void lines_add_test_account(text_t *out, const json_t *test) {
    add_account(out, test, SIZE_MAX);
}

void report_add_test(text_t *out, const json_t *test, report_style_t style) {
    const char *verdict = doc_text(test, "verdict");
    doc_tone_t tone = doc_tone(verdict);
    if (tone == DOC_GOOD && !style.verbose) {
        return;
    }
    lines_add_badge(out, verdict, tone, style.colour);
    text_add_char(out, ' ');
    lines_add(out, doc_text(test, "id"));
    if (tone == DOC_GOOD) {
        text_add(out, ": ");
        lines_add(out, doc_text(test, doc_is(test, "verdict", "skip") ? "reason" : "title"));
    } else {
        text_add_char(out, '\n');
        add_account(out, test, style.verbose ? SIZE_MAX : FINDINGS_SHOWN);
    }
    text_add_char(out, '\n');
}

static void add_suite_table(text_t *out, const json_t *report) {
    static const char *const verdicts[] = {"pass", "fail", "warn", "skip", "error"};
    json_t *suites = doc_tests_by_suite(report);
    if (json_object_size(suites) > 0) {
        text_add(out, "  pass  fail  warn  skip error  suite\n");
    }
    const char *suite = NULL;
    json_t *tests = NULL;
    json_object_foreach(suites, suite, tests) {
        for (size_t i = 0; i < COUNT_OF(verdicts); i++) {
            text_add_format(out, "%6zu", doc_count_where(tests, "verdict", verdicts[i]));
        }
        text_add(out, "  ");
        lines_add(out, suite);
        text_add_char(out, '\n');
    }
    json_decref(suites);
}

static void add_skips(text_t *out, const json_t *report) {
    json_t *groups = doc_skips_by_reason(report);
    long long others = 0;
    for (size_t i = 0; i < json_array_size(groups); i++) {
        const json_t *group = json_array_get(groups, i);
        if (i >= SKIP_REASONS_SHOWN) {
            others += doc_integer(group, "count");
            continue;
        }
        text_add_format(out, "%s%6lld  ", i == 0 ? "\nNot tested:\n" : "",
                        doc_integer(group, "count"));
        lines_add(out, doc_text(group, "reason"));
        text_add_char(out, '\n');
    }
    if (others > 0) {
        text_add_format(out, "%6lld  for other reasons (see --verbose)\n", others);
    }
    json_decref(groups);
}

void report_add_test_end(text_t *out, const json_t *report, report_style_t style) {
    text_add(out, style.verbose ? "\n" : "");
    add_suite_table(out, report);
    add_skips(out, report);
    const json_t *entry = NULL;
    DOC_FOREACH(entry, report, "stale_waivers") {
        text_add(out, entry_index == 0 ? "\nWaivers that no longer apply:\n  " : "  ");
        lines_add(out, doc_text(entry, "test"));
        text_add(out, ": ");
        lines_add(out, doc_text(entry, "reason"));
        text_add_char(out, '\n');
    }
    lines_add_list(out, DOC_IRREVERSIBLE, report, "irreversible");
    lines_add_list(out, DOC_NOT_RESTORED, report, "not_restored");
    lines_add_labelled(out, "saved in", doc_text(report, "snapshot"));
    text_add_char(out, '\n');
    lines_add_conclusion(out, report, style.colour);
}
