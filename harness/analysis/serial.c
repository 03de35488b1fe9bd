/* Frames on a wire, where only order and time tell which request an answer belongs to. */
#include "state.h"

#define SLAVE_TIME_OUT_NS (28 * HART_CHARACTER_NS)
#define LINK_GRANT_NS (8 * HART_CHARACTER_NS)
/* A lost answer and a lost request take longer than this, as does a whole lost exchange. */
#define SHORTEST_LOSS_NS (27 * HART_CHARACTER_NS)
/* An answer later than this is taken to be to a request that was missed. */
#define LONGEST_WAIT_NS (5 * NS_PER_SECOND)
#define CHARACTER_ERRORS (HART_CHAR_PARITY | HART_CHAR_FRAMING | HART_CHAR_OVERRUN)

static double in_ms(int64_t ns) {
    return (double)ns / 1e6;
}

/* When the frame ended, if its times are those of a 1200 bit/s wire; else 0. */
static int64_t wire_end(const hart_traffic_t *traffic) {
    int64_t expected_ns = (int64_t)traffic->bytes.length * HART_CHARACTER_NS;
    bool is_wire = traffic->has_time && traffic->end_ns != 0 &&
                   traffic->end_ns - traffic->time_ns >= expected_ns - expected_ns / 10;
    return is_wire ? traffic->end_ns : 0;
}

/* The longest that the line can have been idle before this frame; negative if that is not known. */
static int64_t longest_idle(const analysis_t *analysis) {
    const hart_traffic_t *traffic = analysis->traffic;
    int64_t last_end_ns = analysis->channel->line.end_ns;
    bool is_known = last_end_ns != 0 && wire_end(traffic) != 0 &&
                    traffic->time_ns - last_end_ns > -HART_CHARACTER_NS;
    return is_known ? traffic->time_ns - last_end_ns + traffic->time_resolution_ns
                    : -HART_CHARACTER_NS;
}

static unsigned character_flags(const hart_traffic_t *traffic) {
    unsigned flags = 0;
    for (size_t i = 0; traffic->character_errors && i < traffic->bytes.length; i++) {
        flags |= traffic->character_errors[i];
    }
    return flags;
}

static void check_link_grant(analysis_t *analysis, const hart_frame_t *request, int64_t idle_ns) {
    const line_t *line = &analysis->channel->line;
    if (line->type == HART_FRAME_RESPONSE && line->primary == request->primary &&
        !line->burst_mode && idle_ns >= 0 && idle_ns < LINK_GRANT_NS - HART_CHARACTER_NS) {
        findings_add(analysis, RULE_LINK_GRANT, NO_COMMAND,
                     "A request began %.1f ms after the answer to the same master", in_ms(idle_ns));
    }
}

static void add_request(analysis_t *analysis, hart_bytes_t bytes, bool is_damaged,
                        int64_t idle_ns) {
    if (analysis->channel->waiting) {
        requests_give_up(analysis, analysis->channel->waiting);
    }
    request_t *request = channels_keep_request(analysis);
    if (!request) {
        return;
    }
    size_t start = (size_t)(bytes.data - analysis->traffic->bytes.data);
    hart_frame_parse(hart_bytes_slice(request->traffic.bytes, start, bytes.length),
                     &request->frame);
    request->has_frame = true;
    request->is_damaged = is_damaged;
    request->host = is_damaged ? NULL : hosts_get_master(analysis, request->frame.primary);
    requests_begin(analysis, request);
    if (!is_damaged) {
        check_link_grant(analysis, &request->frame, idle_ns);
    }
}

static void check_answer_timing(analysis_t *analysis, const hart_frame_t *answer, int64_t idle_ns) {
    const hart_traffic_t *traffic = analysis->traffic;
    int64_t shortest_ns = idle_ns - 2 * traffic->time_resolution_ns;
    if (analysis->request && analysis->channel->line.type == HART_FRAME_REQUEST &&
        shortest_ns > SLAVE_TIME_OUT_NS) {
        findings_add(analysis, RULE_RESPONSE_TIME, answer->command,
                     "Command %d was answered after %.1f ms", answer->command,
                     in_ms(idle_ns - traffic->time_resolution_ns));
    }
    if (character_flags(traffic) & HART_CHAR_GAP) {
        findings_add(analysis, RULE_GAP, answer->command,
                     "The answer to command %d has a gap in it", answer->command);
    }
    if (traffic->preambles != 0 && (traffic->preambles < 5 || traffic->preambles > 20)) {
        findings_add(analysis, RULE_PREAMBLES, NO_COMMAND, "An answer has %u preambles",
                     traffic->preambles);
    }
}

static void add_garbled_answer(analysis_t *analysis, const hart_frame_t *answer, unsigned flags) {
    analysis->device = analysis->request ? analysis->request->device : NULL;
    findings_add(analysis, RULE_CHARACTER_ERROR, NO_COMMAND, "An answer has a %s error",
                 flags & HART_CHAR_PARITY    ? "parity"
                 : flags & HART_CHAR_FRAMING ? "framing"
                                             : "overrun");
    channels_note_loss(analysis);
    if (analysis->request && answer->type == HART_FRAME_RESPONSE) {
        requests_end(analysis, analysis->request, NULL);
    }
}

static void add_answer(analysis_t *analysis, const hart_frame_t *answer, int64_t idle_ns) {
    const hart_traffic_t *traffic = analysis->traffic;
    request_t *request = analysis->channel->waiting;
    bool is_stale = request && traffic->has_time &&
                    traffic->time_ns - request->traffic.time_ns > LONGEST_WAIT_NS;
    if (request && (is_stale || answer->type == HART_FRAME_BURST)) {
        requests_give_up(analysis, request);
        request = NULL;
    }
    analysis->request = request;
    unsigned flags = character_flags(traffic) & CHARACTER_ERRORS;
    if (flags != 0 && answer->checksum_ok) {
        add_garbled_answer(analysis, answer, flags);
    } else {
        pairing_t pairing = idle_ns <= -HART_CHARACTER_NS ? PAIRED_IF_ALIKE
                            : idle_ns < SHORTEST_LOSS_NS  ? PAIRED_FOR_CERTAIN
                                                          : PAIRED_IN_DOUBT;
        answers_add_frame(analysis, answer, pairing);
    }
    if (answer->checksum_ok && flags == 0) {
        check_answer_timing(analysis, answer, idle_ns);
    }
    if (request) {
        channels_drop_request(analysis, request);
    }
}

void serial_add_frame(analysis_t *analysis, hart_bytes_t bytes) {
    line_t *line = &analysis->channel->line;
    hart_frame_t frame;
    if (hart_frame_parse(bytes, &frame) == HART_PARSE_INVALID) {
        return;
    }
    int64_t idle_ns = longest_idle(analysis);
    if (idle_ns <= -HART_CHARACTER_NS || idle_ns >= SHORTEST_LOSS_NS) {
        channels_break_run(analysis);
    }
    bool is_damaged = !frame.checksum_ok || character_flags(analysis->traffic) & CHARACTER_ERRORS;
    analysis->frames++;
    analysis->damaged += is_damaged;
    analysis->has_serial = true;
    if (frame.type == HART_FRAME_REQUEST) {
        add_request(analysis, bytes, is_damaged, idle_ns);
    } else {
        add_answer(analysis, &frame, idle_ns);
    }
    line->end_ns = wire_end(analysis->traffic);
    line->type = frame.type;
    line->primary = frame.primary;
    line->burst_mode = frame.burst_mode || is_damaged;
    line->address = frame.address;
    analysis->has_wire_timing |= line->end_ns != 0;
}
