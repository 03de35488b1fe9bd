/* A comparison on the terminal. */
#include "lines.h"

void report_add_comparison(text_t *out, const json_t *report, report_style_t style) {
    lines_add_sentence(out, "old", doc_say_identity, json_object_get(report, "old"));
    lines_add_sentence(out, "new", doc_say_identity, json_object_get(report, "new"));
    text_add_char(out, '\n');
    const json_t *change = NULL;
    DOC_FOREACH(change, report, "changes") {
        bool is_break = doc_is(change, "severity", "break");
        lines_add_badge(out, doc_text(change, "severity"), is_break ? DOC_BAD : DOC_GOOD,
                        style.colour);
        text_add(out, doc_is(change, "severity", "note") ? "   " : "  ");
        lines_add(out, doc_text(change, "message"));
        if (doc_has(change, "spec")) {
            text_add(out, " (");
            lines_add(out, doc_text(change, "spec"));
            text_add_char(out, ')');
        }
        text_add_char(out, '\n');
    }
    const json_t *summary = json_object_get(report, "summary");
    bool broken = doc_integer(summary, "break") > 0;
    text_add(out, doc_count(report, "changes") > 0 ? "\n" : "");
    lines_add_badge(out, broken ? "broken" : "no breaks", broken ? DOC_BAD : DOC_GOOD,
                    style.colour);
    text_add_format(out, ": breaks %lld, fixed %lld, notes %lld\n" HARTCHECK_NOTICE "\n",
                    doc_integer(summary, "break"), doc_integer(summary, "fixed"),
                    doc_integer(summary, "note"));
}
