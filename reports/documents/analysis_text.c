/* An analysis on the terminal. */
#include "lines.h"

/* The rest are in the JSON report, and under --verbose. */
#define FINDINGS_SHOWN 50
#define DEVICES_SHOWN 20
#define MOMENTS_SHOWN 12

void lines_add_finding_account(text_t *out, const json_t *finding) {
    lines_add_labelled(out, "found", doc_text(finding, "message"));
    lines_add_sentence(out, "seen", doc_say_packets, finding);
    lines_add_labelled(out, "standard", doc_text(finding, "spec"));
    lines_add_labelled(out, "likely cause", doc_text(finding, "cause"));
    lines_add_sentence(out, "not proven", doc_say_doubt, finding);
    const json_t *frame = NULL;
    DOC_FOREACH(frame, finding, "frames") {
        lines_add_frame(out, frame_index == 0 ? "first case" : "", frame);
    }
}

static void add_said(text_t *out, doc_sentence_t *say, const json_t *object) {
    text_t sentence = {0};
    say(&sentence, object);
    lines_add(out, text_string(&sentence));
    text_free(&sentence);
    text_add_char(out, '\n');
}

typedef void entry_writer_t(text_t *out, const json_t *entry, report_style_t style);

static void add_some(text_t *out, const json_t *owner, const char *key, size_t most,
                     entry_writer_t *add, report_style_t style) {
    const json_t *entry = NULL;
    DOC_FOREACH(entry, owner, key) {
        if (entry_index == most && !style.verbose) {
            text_add_format(out, "  and %zu more (see --verbose)\n", doc_count(owner, key) - most);
            return;
        }
        add(out, entry, style);
    }
}

static void add_finding(text_t *out, const json_t *finding, report_style_t style) {
    const char *severity = doc_text(finding, "severity");
    text_add_char(out, '\n');
    lines_add_badge(out, severity, doc_tone(severity), style.colour);
    text_add_format(out, " %s: ", doc_text(finding, "rule"));
    add_said(out, doc_say_subject, finding);
    lines_add_finding_account(out, finding);
}

static void add_moment(text_t *out, const json_t *moment, report_style_t style) {
    (void)style;
    lines_add_sentence(out, doc_text(moment, "event"), doc_say_moment, moment);
}

static void add_device(text_t *out, const json_t *device, report_style_t style) {
    text_add(out, "\nDevice ");
    add_said(out, doc_say_device, device);
    lines_add_sentence(out, "identity", doc_say_identity, device);
    lines_add_sentence(out, "traffic", doc_say_traffic, device);
    lines_add_sentence(out, "answers in", doc_say_response_time, device);
    lines_add_sentence(out, "commands", doc_say_commands, device);
    const json_t *variable = NULL;
    DOC_FOREACH(variable, device, "variables") {
        lines_add_sentence(out, variable_index == 0 ? "values" : "", doc_say_range, variable);
    }
    add_some(out, device, "timeline", MOMENTS_SHOWN, add_moment, style);
    if (doc_integer(device, "timeline_dropped") > 0) {
        text_add_format(out, "  %lld more changes were not kept\n",
                        doc_integer(device, "timeline_dropped"));
    }
}

static void add_host(text_t *out, const json_t *host, report_style_t style) {
    (void)style;
    text_add(out, "\nHost ");
    add_said(out, doc_say_host, host);
    lines_add_sentence(out, "commands", doc_say_commands, host);
}

void report_add_analysis(text_t *out, const json_t *report, report_style_t style) {
    add_said(out, doc_say_input, report);
    add_some(out, report, "findings", FINDINGS_SHOWN, add_finding, style);
    add_some(out, report, "devices", DEVICES_SHOWN, add_device, style);
    add_some(out, report, "hosts", DEVICES_SHOWN, add_host, style);
    lines_add_list(out, "Not checked", report, "not_checked");
    text_add_char(out, '\n');
    lines_add_conclusion(out, report, style.colour);
}
