/* Collects findings. A repeat of one adds only to its count, so that it costs little. */
#include "state.h"

#include "reports/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define NO_DEVICE UINT64_MAX

/* It has no padding, as it is hashed as bytes. */
typedef struct {
    const hart_rule_t *rule;
    uint64_t device;
    const host_t *host;
    int32_t command;
    int32_t severity; /* the highest that it can reach */
} finding_key_t;

typedef struct {
    hart_traffic_t traffic;
    hart_session_t session;
    uint8_t bytes[]; /* then the character errors */
} evidence_t;

struct finding {
    finding_key_t key;
    hart_severity_t severity;
    const char *spec;
    char message[256];
    char expected[96];
    char actual[96];
    uint64_t count;
    uint64_t packets[MAX_PACKETS_PER_FINDING];
    size_t packet_count;
    size_t file;
    bool has_time;
    int64_t first_ns;
    int64_t last_ns;
    evidence_t *frames[2];
    UT_hash_handle hh;
};

static evidence_t *copy_evidence(analysis_t *analysis, const hart_traffic_t *traffic) {
    size_t length = traffic->bytes.length;
    evidence_t *evidence = length > 0 && length <= MAX_WAITING_BYTES
                               ? analysis_allocate(analysis, sizeof *evidence + 2 * length)
                               : NULL;
    if (!evidence) {
        return NULL;
    }
    evidence->traffic = *traffic;
    evidence->traffic.note = NULL;
    evidence->traffic.bytes.data = memcpy(evidence->bytes, traffic->bytes.data, length);
    if (traffic->character_errors) {
        evidence->traffic.character_errors =
            memcpy(evidence->bytes + length, traffic->character_errors, length);
    }
    if (traffic->session) {
        evidence->session = *traffic->session;
        evidence->traffic.session = &evidence->session;
    }
    return evidence;
}

static finding_t *start_finding(analysis_t *analysis, const finding_key_t *key) {
    finding_t *finding = analysis_allocate(analysis, sizeof *finding);
    if (!finding) {
        return NULL;
    }
    finding->key = *key;
    HASH_ADD(hh, analysis->findings, key, sizeof *key, finding);
    if (!finding->hh.tbl) {
        analysis->out_of_memory = true;
        free(finding);
        return NULL;
    }
    const hart_traffic_t *traffic = analysis->traffic;
    finding->spec = key->rule->spec;
    finding->file = json_array_size(analysis->files) - 1;
    finding->has_time = traffic->has_time;
    finding->first_ns = traffic->time_ns;
    return finding;
}

/* Errors matter most, so lesser findings leave them half of any room. */
static size_t share_of(size_t room, hart_severity_t severity) {
    return severity == HART_SEVERITY_ERROR ? room : room / 2;
}

static void keep_frames(analysis_t *analysis, finding_t *finding) {
    const request_t *request = analysis->request;
    if (!finding->frames[1] &&
        analysis->evidence_count >= share_of(MAX_FINDINGS_WITH_FRAMES, finding->severity)) {
        return;
    }
    analysis->evidence_count += !finding->frames[1];
    free(finding->frames[0]);
    free(finding->frames[1]);
    finding->frames[0] = request && &request->traffic != analysis->traffic
                             ? copy_evidence(analysis, &request->traffic)
                             : NULL;
    finding->frames[1] = copy_evidence(analysis, analysis->traffic);
}

/* Counts one case. Returns the finding if it is the first this severe, and so needs its message. */
static finding_t *count_case(analysis_t *analysis, finding_key_t key, hart_severity_t severity) {
    finding_t *finding;
    key.host = key.rule->subject == HART_SUBJECT_HOST ? analysis->host : NULL;
    HASH_FIND(hh, analysis->findings, &key, sizeof key, finding);
    if (!finding && HASH_COUNT(analysis->findings) >= share_of(MAX_FINDINGS, severity)) {
        analysis->limits_reached |= LIMIT_FINDINGS;
        key = (finding_key_t){key.rule, NO_DEVICE, NULL, NO_COMMAND, key.severity};
        HASH_FIND(hh, analysis->findings, &key, sizeof key, finding);
    }
    if (!finding && !(finding = start_finding(analysis, &key))) {
        return NULL;
    }
    uint64_t packet = analysis->traffic->packet;
    bool is_listed =
        finding->packet_count > 0 && finding->packets[finding->packet_count - 1] == packet;
    if (!is_listed && finding->packet_count < MAX_PACKETS_PER_FINDING &&
        finding->file + 1 == json_array_size(analysis->files)) {
        finding->packets[finding->packet_count++] = packet;
    }
    finding->last_ns = analysis->traffic->time_ns;
    if (finding->count++ > 0 && severity <= finding->severity) {
        return NULL;
    }
    finding->severity = severity;
    keep_frames(analysis, finding);
    return finding;
}

static uint64_t current_device(const analysis_t *analysis) {
    return analysis->device ? analysis->device->key : NO_DEVICE;
}

static void add_formatted(analysis_t *analysis, bool proven, rule_id_t id, int command,
                          const char *format, va_list arguments) {
    const hart_rule_t *rule = &analysis_rules[id];
    bool is_lowered = !proven && rule->severity == HART_SEVERITY_ERROR;
    finding_t *finding = count_case(
        analysis,
        (finding_key_t){rule, current_device(analysis), NULL, command, (int32_t)rule->severity},
        is_lowered ? HART_SEVERITY_WARNING : rule->severity);
    if (finding) {
        vsnprintf(finding->message, sizeof finding->message, format, arguments);
    }
}

void findings_add(analysis_t *analysis, rule_id_t rule, int command, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_formatted(analysis, true, rule, command, format, arguments);
    va_end(arguments);
}

void findings_add_if(analysis_t *analysis, bool proven, rule_id_t rule, int command,
                     const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_formatted(analysis, proven, rule, command, format, arguments);
    va_end(arguments);
}

void findings_add_judged(void *context, const hart_finding_t *judged) {
    analysis_t *analysis = context;
    uint64_t device = judged->of_sub_device ? judged->sub_address : current_device(analysis);
    finding_t *finding =
        count_case(analysis,
                   (finding_key_t){judged->rule, device, NULL,
                                   judged->of_any_command ? NO_COMMAND : judged->command,
                                   (int32_t)judged->severity},
                   judged->severity);
    if (finding) {
        finding->spec = judged->spec;
        snprintf(finding->message, sizeof finding->message, "%s", judged->message);
        snprintf(finding->expected, sizeof finding->expected, "%s", judged->expected);
        snprintf(finding->actual, sizeof finding->actual, "%s", judged->actual);
    }
}

static json_t *finding_to_json(const analysis_t *analysis, const finding_t *finding,
                               report_frames_t *writer) {
    const finding_key_t *key = &finding->key;
    json_t *packets = json_array();
    json_t *frames = json_array();
    for (size_t i = 0; i < finding->packet_count; i++) {
        json_array_append_new(packets, json_integer((json_int_t)finding->packets[i]));
    }
    for (size_t i = 0; i < COUNT_OF(finding->frames); i++) {
        if (finding->frames[i]) {
            json_array_append_new(frames, report_frame(writer, &finding->frames[i]->traffic));
        }
    }
    json_t *object = json_pack(
        "{sssssssososIsososssssoso*so*ss*}", "rule", key->rule->id, "severity",
        hart_severity_name(finding->severity), "subject", hart_subject_name(key->rule->subject),
        "address", key->device == NO_DEVICE ? json_null() : devices_address(key->device), "command",
        key->command == NO_COMMAND ? json_null() : json_integer(key->command), "count",
        (json_int_t)finding->count, "packets", packets, "message", report_string(finding->message),
        "spec", finding->spec, "cause", key->rule->cause, "frames", frames, "expected",
        *finding->expected ? report_string(finding->expected) : NULL, "actual",
        *finding->actual ? report_string(finding->actual) : NULL, "host",
        key->host ? key->host->name : NULL);
    if ((int32_t)finding->severity < key->severity) {
        json_object_set_new(object, "unproven", json_true());
    }
    if (finding->has_time) {
        json_object_set_new(object, "first_time", json_real((double)finding->first_ns / 1e9));
        json_object_set_new(object, "last_time", json_real((double)finding->last_ns / 1e9));
    }
    if (json_array_size(analysis->files) > 1) {
        json_object_set(object, "file", json_array_get(analysis->files, finding->file));
    }
    return object;
}

bool findings_write(analysis_t *analysis, json_t *report) {
    report_frames_t *writer =
        report_frames_open(&(report_frame_options_t){.extension = analysis->extension}, NULL);
    if (!writer) {
        return false;
    }
    json_t *list = json_array();
    json_t *summary = json_object();
    bool ok = true;
    for (int severity = HART_SEVERITY_ERROR; severity >= HART_SEVERITY_NOTE; severity--) {
        json_int_t count = 0;
        for (const finding_t *finding = analysis->findings; finding; finding = finding->hh.next) {
            if ((int)finding->severity == severity) {
                ok &= json_array_append_new(list, finding_to_json(analysis, finding, writer)) == 0;
                count++;
            }
        }
        json_object_set_new(summary, hart_severity_name((hart_severity_t)severity),
                            json_integer(count));
    }
    report_frames_close(writer);
    ok &= json_object_set_new(report, "summary", summary) == 0;
    return json_object_set_new(report, "findings", list) == 0 && ok;
}

void findings_free(analysis_t *analysis) {
    finding_t *finding = analysis->findings;
    HASH_CLEAR(hh, analysis->findings);
    while (finding) {
        finding_t *next = finding->hh.next;
        free(finding->frames[0]);
        free(finding->frames[1]);
        free(finding);
        finding = next;
    }
}
