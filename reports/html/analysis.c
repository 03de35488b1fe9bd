/* The page of an analysis. Its size is bounded, whatever the capture's. */
#include "html.h"

#define MAX_FINDINGS 300
#define MAX_DEVICES 200
#define MAX_PLOTS 120

static const char *const severities[] = {"error", "warning", "note", NULL};

void html_add_analysis_facts(text_t *out, const json_t *report) {
    html_add_fact(out, "Capture", doc_say_input, report);
    html_add_fact(out, "Options", doc_say_options, report);
    if (doc_count(report, "devices") == 1) {
        html_add_fact(out, "Device", doc_say_device,
                      json_array_get(json_object_get(report, "devices"), 0));
    }
    const json_t *gap = NULL;
    DOC_FOREACH(gap, report, "not_checked") {
        html_add_text_fact(out, gap_index == 0 ? "Not checked" : "", doc_string(gap));
    }
}

static void add_left_out(text_t *out, size_t count, size_t most) {
    if (count > most) {
        text_add_format(out, "<p class=faint>%zu more are in the JSON report.</p>\n", count - most);
    }
}

static void add_finding(text_t *out, const json_t *finding) {
    const char *severity = doc_text(finding, "severity");
    markup_add(out,
               "<details class=\"item %s\" data-kind=\"%s\"%s><summary><b>%s</b> <code>%s</code> ",
               severity, severity, doc_is(finding, "severity", "note") ? "" : " open", severity,
               doc_text(finding, "rule"));
    markup_add_sentence(out, "%s", doc_say_subject, finding);
    markup_add(out, " <i>%s</i></summary>\n<div class=finding><dl>", doc_text(finding, "spec"));
    html_add_text_fact(out, "Found", doc_text(finding, "message"));
    html_add_fact(out, "Seen", doc_say_packets, finding);
    html_add_text_fact(out, "Likely cause", doc_text(finding, "cause"));
    html_add_fact(out, "Not proven", doc_say_doubt, finding);
    text_add(out, "</dl>");
    const json_t *frame = NULL;
    DOC_FOREACH(frame, finding, "frames") {
        html_add_frame(out, frame);
    }
    text_add(out, "</div></details>\n");
}

static void add_findings(text_t *out, const json_t *report) {
    text_add(out, "<h2>Findings</h2>\n");
    if (doc_count(report, "findings") == 0) {
        text_add(out, "<p>None.</p>\n");
        return;
    }
    html_add_filter(out, json_object_get(report, "findings"), "severity", severities);
    size_t count = 0;
    for (size_t i = 0; severities[i]; i++) {
        const json_t *finding = NULL;
        DOC_FOREACH(finding, report, "findings") {
            if (doc_is(finding, "severity", severities[i]) && count++ < MAX_FINDINGS) {
                add_finding(out, finding);
            }
        }
    }
    add_left_out(out, count, MAX_FINDINGS);
}

static void add_plots(text_t *out, const json_t *report, const json_t *device, size_t *plots) {
    text_t unplotted = {0};
    text_add(out, "<div class=plots>\n");
    const json_t *variable = NULL;
    DOC_FOREACH(variable, device, "variables") {
        if (doc_count(variable, "series") > 1 && (*plots)++ < MAX_PLOTS) {
            markup_add_sentence(out, "<figure><figcaption>%s</figcaption>", doc_say_range,
                                variable);
            html_add_plot(out, report, device, json_object_get(variable, "series"), 1);
            text_add(out, "</figure>\n");
        } else {
            text_add(&unplotted, unplotted.length > 0 ? "; " : "");
            doc_say_range(&unplotted, variable);
        }
    }
    if (doc_count(device, "response_series") > 1 && (*plots)++ < MAX_PLOTS) {
        text_add(out, "<figure><figcaption>Response time in ms</figcaption>");
        html_add_plot(out, report, device, json_object_get(device, "response_series"), 1000);
        text_add(out, "</figure>\n");
    }
    text_add(out, "</div>\n");
    if (unplotted.length > 0) {
        markup_add(out, "<p>%s</p>\n", text_string(&unplotted));
    }
    text_free(&unplotted);
}

static void add_timeline(text_t *out, const json_t *device) {
    const size_t most_in_view = 12;
    size_t count = doc_count(device, "timeline");
    if (count == 0) {
        return;
    }
    text_add_format(out, "<details%s><summary>What changed (%zu)</summary><ul>\n",
                    count <= most_in_view ? " open" : "", count);
    const json_t *moment = NULL;
    DOC_FOREACH(moment, device, "timeline") {
        markup_add_sentence(out, "<li>%s</li>\n", doc_say_moment, moment);
    }
    if (doc_integer(device, "timeline_dropped") > 0) {
        text_add_format(out, "<li>%lld more were not kept</li>\n",
                        doc_integer(device, "timeline_dropped"));
    }
    text_add(out, "</ul></details>\n");
}

static void add_device(text_t *out, const json_t *report, const json_t *device, size_t *plots) {
    markup_add_sentence(out, "<h2>Device %s</h2>\n", doc_say_device, device);
    text_add(out, "<dl>");
    html_add_fact(out, "Identity", doc_say_identity, device);
    html_add_fact(out, "Traffic", doc_say_traffic, device);
    html_add_fact(out, "Answers in", doc_say_response_time, device);
    html_add_fact(out, "Commands", doc_say_commands, device);
    text_add(out, "</dl>\n");
    add_plots(out, report, device, plots);
    add_timeline(out, device);
}

void html_add_analysis(text_t *out, const json_t *report) {
    add_findings(out, report);
    size_t plots = 0;
    const json_t *entry = NULL;
    DOC_FOREACH(entry, report, "devices") {
        if (entry_index < MAX_DEVICES) {
            add_device(out, report, entry, &plots);
        }
    }
    add_left_out(out, doc_count(report, "devices"), MAX_DEVICES);
    DOC_FOREACH(entry, report, "hosts") {
        text_add(out, entry_index == 0 ? "<h2>Hosts</h2>\n" : "");
        if (entry_index < MAX_DEVICES) {
            markup_add_sentence(out, "<p>%s", doc_say_host, entry);
            markup_add_sentence(out, "<br><span class=faint>commands %s</span>", doc_say_commands,
                                entry);
            text_add(out, "</p>\n");
        }
    }
    add_left_out(out, doc_count(report, "hosts"), MAX_DEVICES);
}
