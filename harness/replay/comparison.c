#include "comparison.h"

#include "hartcheck/decode.h"

#include <inttypes.h>
#include <stdlib.h>

/* Names only: the values are left to the frame writer, which masks passwords and keys. */
typedef struct {
    size_t count;
    const char *names[HART_MAX_FIELDS + 4];
} differences_t;

typedef struct {
    const exchange_t *exchange;
    verdict_t verdict;
    const char *reason; /* or NULL */
    differences_t differences;
    hart_bytes_t answer;
} result_t;

bool comparison_open(comparison_t *comparison, const report_frame_options_t *style,
                     problem_t *problem) {
    comparison->style = *style;
    comparison->captured = report_frames_open(style, problem);
    comparison->target = report_frames_open(style, problem);
    return comparison->captured != NULL && comparison->target != NULL;
}

void comparison_close(comparison_t *comparison) {
    report_frames_close(comparison->captured);
    report_frames_close(comparison->target);
}

static void note(differences_t *differences, bool differs, const char *name) {
    if (differs) {
        differences->names[differences->count++] = name;
    }
}

static bool values_differ(const hart_value_t *one, const hart_value_t *other) {
    /* Fields may share a byte. Floats are compared by their bytes, as NaN equals nothing. */
    return one->bytes.length == 1
               ? one->number != other->number && !hart_bytes_equal(one->bytes, other->bytes)
               : !hart_bytes_equal(one->bytes, other->bytes);
}

static void compare_data(const hart_extension_t *extension, const hart_frame_t *captured,
                         const hart_frame_t *answer, differences_t *differences) {
    size_t before = differences->count;
    hart_decoded_t expected;
    hart_decoded_t actual;
    hart_decode(extension, NULL, captured, &expected);
    hart_decode(extension, NULL, answer, &actual);
    note(differences, captured->data.length != answer->data.length, "byte_count");
    for (size_t i = 0; i < expected.count; i++) {
        const char *name = expected.values[i].field->name;
        const hart_value_t *other = hart_decoded_value(&actual, name);
        note(differences, other != NULL && values_differ(&expected.values[i], other), name);
    }
    note(differences,
         differences->count == before && !hart_bytes_equal(captured->data, answer->data), "data");
}

static hart_traffic_t traffic_of(hart_bytes_t frame, uint64_t packet) {
    return (hart_traffic_t){.kind = HART_TRAFFIC_FRAME, .packet = packet, .bytes = frame};
}

static void add_json_frame(json_t *object, const char *key, report_frames_t *frames,
                           hart_traffic_t traffic) {
    if (traffic.bytes.length > 0) {
        json_object_set_new(object, key, report_frame(frames, &traffic));
    }
}

static void write_json(comparison_t *comparison, const result_t *result, text_t *out) {
    static const char *const verdicts[] = {"same", "different", "not compared", "withheld"};
    const exchange_t *exchange = result->exchange;
    json_t *names = json_array();
    for (size_t i = 0; i < result->differences.count; i++) {
        json_array_append_new(names, json_string(result->differences.names[i]));
    }
    json_t *object = json_pack("{sI si ss so ss*}", "packet", (json_int_t)exchange->request.packet,
                               "command", exchange->command, "result", verdicts[result->verdict],
                               "differences", names, "reason", result->reason);
    add_json_frame(object, "captured", comparison->captured,
                   traffic_of(captured_bytes(&exchange->answer), exchange->answer.packet));
    add_json_frame(object, "target", comparison->target,
                   traffic_of(result->answer, exchange->request.packet));
    char *line = json_dumps(object, JSON_COMPACT);
    out->failed |= line == NULL;
    text_add_format(out, "%s\n", line != NULL ? line : "");
    free(line);
    json_decref(object);
}

static void add_text_frame(text_t *out, const char *label, report_frames_t *frames,
                           hart_traffic_t traffic) {
    if (traffic.bytes.length > 0 && label == NULL) {
        report_frames_follow(frames, &traffic);
    } else if (traffic.bytes.length > 0) {
        text_add(out, label);
        report_frames_write(frames, &traffic, out);
    }
}

static void write_text(comparison_t *comparison, const result_t *result, text_t *out) {
    static const char *const verdicts[] = {"same answer", "differs", "not compared", "withheld"};
    const exchange_t *exchange = result->exchange;
    const hart_command_t *known = hart_command_find(comparison->style.extension, exchange->command);
    text_add_format(out, "packet %" PRIu64 ", command %u", exchange->request.packet,
                    exchange->command);
    if (known != NULL) {
        text_add_char(out, ' ');
        text_add_for_terminal(out, known->name, strlen(known->name));
    }
    text_add_format(out, ": %s", verdicts[result->verdict]);
    for (size_t i = 0; i < result->differences.count; i++) {
        text_add_format(out, "%s%s", i == 0 ? " in " : ", ", result->differences.names[i]);
    }
    if (result->reason != NULL) {
        text_add(out, ": ");
        text_add_for_terminal(out, result->reason, strlen(result->reason));
    }
    text_add_char(out, '\n');
    bool shown = result->verdict == VERDICT_DIFFERENT || result->verdict == VERDICT_NOT_COMPARED ||
                 comparison->style.verbose;
    add_text_frame(out, shown ? "  captured " : NULL, comparison->captured,
                   traffic_of(captured_bytes(&exchange->answer), exchange->answer.packet));
    add_text_frame(out, shown ? "  target   " : NULL, comparison->target,
                   traffic_of(result->answer, exchange->answer.length > 0
                                                  ? exchange->answer.packet
                                                  : exchange->request.packet));
}

static void write_result(comparison_t *comparison, const result_t *result, text_t *out) {
    if (comparison->style.format == REPORT_JSONL) {
        write_json(comparison, result, out);
    } else {
        write_text(comparison, result, out);
    }
}

verdict_t comparison_write(comparison_t *comparison, const exchange_t *exchange,
                           const hart_frame_t *answer, const char *reason, text_t *out) {
    result_t result = {.exchange = exchange, .verdict = VERDICT_DIFFERENT, .reason = reason};
    hart_frame_t captured;
    if (hart_frame_parse(captured_bytes(&exchange->answer), &captured) != HART_PARSE_OK ||
        hart_frame_is_comm_error(&captured)) {
        result.verdict = VERDICT_NOT_COMPARED;
        result.reason = exchange->answer.length == 0
                            ? "the capture has no sound answer"
                            : "the captured answer is a communication error";
    } else if (answer != NULL) {
        note(&result.differences, captured.code != answer->code, "response_code");
        note(&result.differences, captured.device_status != answer->device_status, "device_status");
        compare_data(comparison->style.extension, &captured, answer, &result.differences);
        result.verdict = result.differences.count > 0 ? VERDICT_DIFFERENT : VERDICT_SAME;
    }
    result.answer = answer != NULL ? answer->bytes : (hart_bytes_t){0};
    write_result(comparison, &result, out);
    return result.verdict;
}

void comparison_write_withheld(comparison_t *comparison, const exchange_t *exchange,
                               const char *reason, text_t *out) {
    result_t result = {.exchange = exchange, .verdict = VERDICT_WITHHELD, .reason = reason};
    write_result(comparison, &result, out);
}
