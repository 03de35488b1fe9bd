/* The page of a test run. */
#include "html.h"

/* In the order in which the page lists them. */
static const char *const verdicts[] = {"fail", "error", "warn", "pass", "skip", NULL};

static void add_skips(text_t *out, const json_t *report) {
    json_t *groups = doc_skips_by_reason(report);
    size_t count = json_array_size(groups);
    text_add(out, "<dt>Not tested</dt><dd>");
    if (count == 0) {
        text_add(out, "none of the chosen tests was skipped");
    }
    for (size_t i = 0; i < count; i++) {
        const size_t reasons_in_view = 4;
        const json_t *group = json_array_get(groups, i);
        if (i == reasons_in_view) {
            text_add_format(out, "<details><summary>%zu other reasons</summary>", count - i);
        }
        text_add_format(out, "<div>%lld &times; ", doc_integer(group, "count"));
        markup_add(out, "%s</div>\n", doc_text(group, "reason"));
        text_add(out, i >= reasons_in_view && i + 1 == count ? "</details>" : "");
    }
    text_add(out, "</dd>\n");
    json_decref(groups);
}

void html_add_test_facts(text_t *out, const json_t *report) {
    html_add_fact(out, "Device", doc_say_device, json_object_get(report, "device"));
    html_add_fact(out, "Identity", doc_say_identity, json_object_get(report, "device"));
    html_add_text_fact(out, "Target", doc_text(report, "target"));
    html_add_text_fact(out, "Link", doc_text(report, "link"));
    html_add_fact(out, "Options", doc_say_options, report);
    html_add_text_fact(out, "Snapshot", doc_text(report, "snapshot"));
    add_skips(out, report);
}

static void add_exchange(text_t *out, const json_t *exchange) {
    if (doc_has(exchange, "request")) {
        html_add_frame(out, json_object_get(exchange, "request"));
    }
    if (doc_has(exchange, "response")) {
        html_add_frame(out, json_object_get(exchange, "response"));
    } else if (exchange) {
        text_add(out, "<div class=\"frame faint\">no answer</div>\n");
    }
}

static void add_finding(text_t *out, const json_t *test, const json_t *finding,
                        const json_t *previous) {
    markup_add(out, "<div class=\"finding %s\"><dl>", doc_text(finding, "severity"));
    html_add_text_fact(out, "Found", doc_text(finding, "message"));
    html_add_text_fact(out, "Waived", doc_text(finding, "waiver"));
    html_add_text_fact(out, "Standard", doc_text(finding, "spec"));
    html_add_text_fact(out, "Expected", doc_text(finding, "expected"));
    html_add_text_fact(out, "Came", doc_text(finding, "actual"));
    text_add(out, "</dl>");
    add_exchange(out, doc_new_evidence(test, finding, previous));
    text_add(out, "</div>\n");
}

static void add_test(text_t *out, const json_t *test) {
    const char *verdict = doc_text(test, "verdict");
    markup_add(
        out,
        "<details class=\"item %s\" data-kind=\"%s\"%s><summary><b>%s</b> <code>%s</code> %s <i>%s</i></summary>\n",
        verdict, verdict, doc_tone(verdict) == DOC_GOOD ? "" : " open", verdict,
        doc_text(test, "id"), doc_text(test, "title"), doc_text(test, "spec"));
    if (doc_has(test, "waiver")) {
        markup_add(out, "<p>Waived: %s</p>\n", doc_text(test, "waiver"));
    }
    if (doc_has(test, "reason") &&
        (doc_count(test, "findings") == 0 || doc_is(test, "verdict", "error"))) {
        markup_add(out, "<p>%s</p>\n", doc_text(test, "reason"));
    }
    const json_t *entry = NULL;
    const json_t *previous = NULL;
    DOC_FOREACH(entry, test, "findings") {
        add_finding(out, test, entry, previous);
        previous = entry;
    }
    if (doc_count(test, "exchanges") > 0) {
        text_add_format(out, "<details class=exchanges><summary>Exchanges (%zu",
                        doc_count(test, "exchanges"));
        if (doc_integer(test, "exchange_count") > (long long)doc_count(test, "exchanges")) {
            text_add_format(out, " of %lld", doc_integer(test, "exchange_count"));
        }
        text_add(out, ")</summary>\n");
        DOC_FOREACH(entry, test, "exchanges") {
            add_exchange(out, entry);
        }
        text_add(out, "</details>");
    }
    text_add(out, "</details>\n");
}

void html_add_tests(text_t *out, const json_t *report) {
    html_add_list(out, DOC_NOT_RESTORED, report, "not_restored");
    html_add_list(out, DOC_IRREVERSIBLE, report, "irreversible");
    const json_t *entry = NULL;
    DOC_FOREACH(entry, report, "stale_waivers") {
        text_add(out, entry_index == 0 ? "<h2>Waivers that no longer apply</h2>\n" : "");
        markup_add(out, "<p><code>%s</code> %s</p>\n", doc_text(entry, "test"),
                   doc_text(entry, "reason"));
    }
    text_add(out, "<h2>Tests</h2>\n");
    html_add_filter(out, json_object_get(report, "tests"), "verdict", verdicts);
    for (size_t i = 0; verdicts[i]; i++) {
        DOC_FOREACH(entry, report, "tests") {
            if (doc_is(entry, "verdict", verdicts[i])) {
                add_test(out, entry);
            }
        }
    }
}
