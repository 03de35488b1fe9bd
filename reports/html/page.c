#include "html.h"

static const char style[] = {
#include "page.css.inc"
};

static const char script[] = {
#include "page.js.inc"
};

void html_add_text_fact(text_t *out, const char *label, const char *value) {
    if (*value) {
        markup_add(out, "<dt>%s</dt><dd>%s</dd>\n", label, value);
    }
}

void html_add_fact(text_t *out, const char *label, doc_sentence_t *say, const json_t *object) {
    text_t sentence = {0};
    say(&sentence, object);
    html_add_text_fact(out, label, text_string(&sentence));
    text_free(&sentence);
}

void html_add_list(text_t *out, const char *heading, const json_t *report, const char *key) {
    if (doc_count(report, key) == 0) {
        return;
    }
    markup_add(out, "<h2>%s</h2>\n<ul>\n", heading);
    const json_t *entry = NULL;
    DOC_FOREACH(entry, report, key) {
        markup_add(out, "<li>%s</li>\n", doc_string(entry));
    }
    text_add(out, "</ul>\n");
}

void html_add_filter(text_t *out, const json_t *items, const char *key, const char *const *values) {
    text_add(out, "<form id=\"filter\" hidden><input id=\"search\" type=\"search\" "
                  "placeholder=\"Search\" aria-label=\"Search\">\n");
    for (; *values; values++) {
        size_t count = doc_count_where(items, key, *values);
        if (count > 0) {
            markup_add(out, "<label><input type=\"checkbox\" value=\"%s\" checked> %s", *values,
                       *values);
            text_add_format(out, " (%zu)</label>\n", count);
        }
    }
    text_add(out, "<output id=\"shown\"></output></form>\n");
}

static void say_field_value(text_t *out, const json_t *field) {
    const json_t *value = json_object_get(field, "value");
    if (json_is_integer(value)) {
        text_add_int(out, json_integer_value(value));
    } else if (json_is_real(value)) {
        text_add_format(out, "%.15g", json_real_value(value));
    } else {
        text_add_for_terminal(out, doc_string(value), json_string_length(value));
    }
    if (doc_has(field, "text")) {
        text_add_format(out, json_is_null(value) ? "%s" : " (%s)", doc_text(field, "text"));
    }
    if (doc_has(field, "units")) {
        text_add_format(out, " %s", doc_text(field, "units"));
    }
}

static void add_fields(text_t *out, const json_t *frame) {
    const char *data = doc_text(frame, "data");
    const char *name = NULL;
    json_t *field = NULL;
    json_object_foreach(json_object_get(frame, "fields"), name, field) {
        size_t start = 2 * (size_t)doc_integer(field, "offset");
        size_t length = 2 * (size_t)doc_integer(field, "length");
        text_add_format(out, "<tr><td>%zu<td>", start / 2);
        if (start + length <= strlen(data)) {
            text_add_for_xml(out, data + start, length);
        }
        markup_add(out, "<td>%s<td>", name);
        markup_add_sentence(out, "%s", say_field_value, field);
    }
    const json_t *embedded = NULL;
    DOC_FOREACH(embedded, frame, "embedded") {
        text_add_format(out, "<tr><th colspan=4>command %lld ", doc_integer(embedded, "command"));
        markup_add(out, "%s", doc_text(embedded, "name"));
        add_fields(out, embedded);
    }
}

void html_add_frame(text_t *out, const json_t *frame) {
    markup_add(out, "<details class=frame><summary>%s</summary>", doc_text(frame, "text"));
    markup_add_sentence(out, "<code>%s</code>", doc_say_bytes, frame);
    if (json_object_size(json_object_get(frame, "fields")) + doc_count(frame, "embedded") > 0) {
        text_add(out, "<table>");
        add_fields(out, frame);
        text_add(out, "</table>");
    }
    text_add(out, "</details>\n");
}

static void add_header(text_t *out, const json_t *report, bool is_test) {
    static const char *const classes[] = {
        [DOC_GOOD] = "pass", [DOC_DOUBTFUL] = "warn", [DOC_BAD] = "fail"};
    doc_tone_t tone = DOC_GOOD;
    const char *verdict = doc_verdict(report, &tone);
    const char *title = is_test ? "HART conformance test" : "HART traffic analysis";
    markup_add(out, "<title>%s: %s</title>\n</head>\n<body>\n", title, verdict);
    markup_add(out, "<header class=%s><p>%s</p><h1>%s</h1>", classes[tone], title, verdict);
    markup_add_sentence(out, "<p>%s</p>", doc_say_totals, report);
    if (doc_has(report, "incomplete_reason")) {
        markup_add(out, "<p><b>This report is incomplete:</b> %s</p>",
                   doc_text(report, "incomplete_reason"));
    }
    text_add(out, "</header>\n<dl>\n");
    (is_test ? html_add_test_facts : html_add_analysis_facts)(out, report);
    markup_add(out, "<dt>Made</dt><dd>%s by hartcheck %s</dd>\n</dl>\n<p class=faint>%s</p>\n",
               doc_text(report, "started"), doc_text(json_object_get(report, "tool"), "version"),
               HARTCHECK_NOTICE);
}

void report_add_html(text_t *out, const json_t *report) {
    bool is_test = doc_is(report, "kind", "test");
    text_add(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                  "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                  "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                  "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n");
    text_add_format(out, "<style>\n%s</style>\n", style);
    add_header(out, report, is_test);
    (is_test ? html_add_tests : html_add_analysis)(out, report);
    text_add_format(out, "<script>\n%s</script>\n</body>\n</html>\n", script);
}
