/* The life of an analysis: traffic in, a report out. */
#include "state.h"

#include "reports/report.h"

#include <stdlib.h>

void *analysis_allocate(analysis_t *analysis, size_t size) {
    void *memory = calloc(1, size);
    analysis->out_of_memory |= memory == NULL;
    return memory;
}

analysis_t *analysis_open(const hart_extension_t *extension, problem_t *problem) {
    analysis_t *analysis = calloc(1, sizeof *analysis);
    if (!analysis) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    analysis->extension = extension;
    analysis->files = json_array();
    analysis->unread = json_array();
    settings_prepare(analysis);
    return analysis;
}

void analysis_close(analysis_t *analysis) {
    if (!analysis) {
        return;
    }
    channels_close_all(analysis);
    findings_free(analysis);
    devices_drain(analysis, NULL, NULL);
    hosts_free(analysis);
    json_decref(analysis->files);
    json_decref(analysis->unread);
    free(analysis);
}

void analysis_start_file(analysis_t *analysis, const char *path) {
    channels_close_all(analysis);
    json_array_append_new(analysis->files, report_string(path));
}

void analysis_add_unread(analysis_t *analysis, const char *reason) {
    json_array_append_new(analysis->unread, report_string(reason));
}

static void note_time(analysis_t *analysis, const hart_traffic_t *traffic) {
    if (!traffic->has_time) {
        analysis->when = (double)traffic->packet;
        return;
    }
    analysis->when = (double)traffic->time_ns * 1e-9;
    if (!analysis->has_time || traffic->time_ns < analysis->first_ns) {
        analysis->first_ns = traffic->time_ns;
    }
    if (!analysis->has_time || traffic->time_ns > analysis->last_ns) {
        analysis->last_ns = traffic->time_ns;
    }
    analysis->has_time = true;
    analysis->file_end_ns = traffic->time_ns;
}

static void add_loss(analysis_t *analysis, const char *note) {
    findings_add(analysis, RULE_CAPTURE_LOSS, NO_COMMAND, "The capture misses something: %s",
                 note ? note : "packets were lost");
    while (analysis->channel->waiting) {
        channels_drop_request(analysis, analysis->channel->waiting);
    }
    channels_note_loss(analysis);
}

static void add_noise(analysis_t *analysis, size_t length) {
    const size_t shortest_frame = 5;
    if (!wire_check_dribble(analysis)) {
        findings_add(analysis, RULE_NOISE, NO_COMMAND, "%zu byte%s to no frame", length,
                     length == 1 ? " belongs" : "s belong");
    }
    if (length >= shortest_frame) {
        channels_note_loss(analysis);
    }
}

void analysis_add(analysis_t *analysis, const hart_traffic_t *traffic) {
    analysis->channel = channels_get(analysis, traffic);
    if (!analysis->channel) {
        return;
    }
    analysis->item++;
    analysis->traffic = traffic;
    analysis->request = NULL;
    analysis->device = NULL;
    analysis->host = NULL;
    note_time(analysis, traffic);
    bool is_cut_by_capture = traffic->note != NULL && (traffic->kind == HART_TRAFFIC_HARTIP ||
                                                       traffic->kind == HART_TRAFFIC_NOISE);
    switch (is_cut_by_capture ? HART_TRAFFIC_LOSS : traffic->kind) {
    case HART_TRAFFIC_FRAME:
        serial_add_frame(analysis, traffic->bytes);
        break;
    case HART_TRAFFIC_HARTIP:
        network_add_message(analysis);
        break;
    case HART_TRAFFIC_NOISE:
        add_noise(analysis, traffic->bytes.length);
        break;
    case HART_TRAFFIC_LOSS:
        add_loss(analysis, traffic->note);
        break;
    case HART_TRAFFIC_ENCRYPTED:
        analysis->encrypted_sessions++;
        channels_close(analysis, analysis->channel, false);
        break;
    case HART_TRAFFIC_CLOSED:
        channels_close(analysis, analysis->channel, true);
        break;
    }
}

static void add_limits(const analysis_t *analysis, json_t *list) {
    static const struct {
        unsigned bit;
        const char *before;
        int limit;
        const char *after;
    } limits[] = {
        {LIMIT_DEVICES, "History and statistics of devices after the first", MAX_DEVICES, ""},
        {LIMIT_DETAIL, "Settings, burst periods, values and timeline of devices after the first",
         MAX_DETAILED_DEVICES, ""},
        {LIMIT_HOSTS, "Statistics of hosts after the first", MAX_HOSTS, ""},
        {LIMIT_SESSIONS, "The oldest sessions, while more than", MAX_SESSIONS, " were open"},
        {LIMIT_WAITING, "Pairing of requests over", MAX_WAITING_BYTES,
         " bytes long, or sent while too many others waited"},
        {LIMIT_FINDINGS, "The device and command of findings after the first", MAX_FINDINGS,
         ": they are counted by rule"},
        {LIMIT_SERIES, "Plots after the first", MAX_SERIES, ""},
        {LIMIT_PER_DEVICE, "Some commands, settings or variables of a device that has over",
         MAX_VARIABLES_PER_DEVICE, " of them"},
    };
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        if (analysis->limits_reached & limits[i].bit) {
            json_array_append_new(
                list, json_sprintf("%s %d%s", limits[i].before, limits[i].limit, limits[i].after));
        }
    }
}

static json_t *list_not_checked(const analysis_t *analysis) {
    json_t *list = json_copy(analysis->unread);
    if (analysis->has_serial && !analysis->has_wire_timing) {
        json_array_append_new(
            list,
            json_string(
                analysis->has_time
                    ? "Exact timing on the wire: the capture has no start and end of each frame"
                    : "Timing: the capture has no times"));
    }
    if (analysis->encrypted_sessions > 0) {
        json_array_append_new(list, json_sprintf("The content of %llu encrypted session%s",
                                                 (unsigned long long)analysis->encrypted_sessions,
                                                 analysis->encrypted_sessions == 1 ? "" : "s"));
    }
    size_t unidentified = 0;
    for (const device_t *device = analysis->devices; device; device = device->hh.next) {
        unidentified += devices_revision(device) == 0 && device->responses + device->bursts > 0;
    }
    if (unidentified > 0) {
        json_array_append_new(
            list, json_sprintf("What depends on the HART revision, for %zu device%s whose identity "
                               "(command 0) is not in the capture",
                               unidentified, unidentified == 1 ? "" : "s"));
    }
    add_limits(analysis, list);
    return list;
}

json_t *analysis_finish(analysis_t *analysis, problem_t *problem) {
    channels_close_all(analysis);
    json_t *report = report_new("analyze");
    json_object_set(report, "files", analysis->files);
    json_object_set_new(report, "frames", json_integer((json_int_t)analysis->frames));
    json_object_set_new(report, "damaged", json_integer((json_int_t)analysis->damaged));
    if (analysis->has_time) {
        json_object_set_new(report, "first_time", json_real((double)analysis->first_ns / 1e9));
        json_object_set_new(report, "last_time", json_real((double)analysis->last_ns / 1e9));
    }
    bool ok = findings_write(analysis, report) &&
              json_object_set_new(report, "not_checked", list_not_checked(analysis)) == 0 &&
              json_object_set_new(report, "hosts", hosts_to_json(analysis)) == 0 &&
              json_object_set_new(report, "devices", devices_to_json(analysis)) == 0;
    if (!ok) {
        json_decref(report);
        problem_set(problem, "out of memory while writing the report");
        return NULL;
    }
    if (analysis->out_of_memory) {
        report_mark_incomplete(report, "memory ran out, and some traffic was not followed");
    }
    return report;
}
