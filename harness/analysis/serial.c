/* Frames on a wire, where only order and time tell which request an answer belongs to. */
#include "state.h"

/* A lost answer and a lost request take longer than this, as does a whole lost exchange. */
#define SHORTEST_LOSS_NS (27 * HART_CHARACTER_NS)
/* An answer later than this is taken to be to a request that was missed. */
#define LONGEST_WAIT_NS (5 * NS_PER_SECOND)
#define CHARACTER_ERRORS (HART_CHAR_PARITY | HART_CHAR_FRAMING | HART_CHAR_OVERRUN)

/* When the frame ended, if its times are those of a 1200 bit/s wire; else 0. A wire recorded as a
 * pcap has only the start, which gives the earliest that it can have ended. */
static int64_t wire_end(const analysis_t *analysis, hart_bytes_t frame) {
    const hart_traffic_t *traffic = analysis->traffic;
    int64_t expected_ns = (int64_t)frame.length * HART_CHARACTER_NS;
    if (analysis->channel->may_be_wire) {
        return traffic->time_ns + expected_ns + FEWEST_PREAMBLES * HART_CHARACTER_NS;
    }
    bool is_wire = traffic->has_time && traffic->end_ns != 0 &&
                   traffic->end_ns - traffic->time_ns >= expected_ns - expected_ns / 10;
    return is_wire ? traffic->end_ns : 0;
}

/* The longest that the line can have been idle before this frame, or IDLE_UNKNOWN. */
static int64_t longest_idle(const analysis_t *analysis, int64_t end_ns) {
    const hart_traffic_t *traffic = analysis->traffic;
    int64_t last_end_ns = analysis->channel->line.end_ns;
    int64_t idle_ns = traffic->time_ns - last_end_ns;
    if (last_end_ns == 0 || end_ns == 0 || idle_ns <= -HART_CHARACTER_NS) {
        return IDLE_UNKNOWN;
    }
    return (idle_ns > 0 ? idle_ns : 0) + traffic->time_resolution_ns;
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
    request->character_flags = hart_traffic_character_errors(analysis->traffic);
    request->host = is_damaged ? NULL : hosts_get_master(analysis, request->frame.primary);
    requests_begin(analysis, request);
    if (!is_damaged) {
        wire_check_request(analysis, &request->frame, idle_ns);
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
    unsigned flags = hart_traffic_character_errors(traffic) & CHARACTER_ERRORS;
    if (flags != 0 && answer->checksum_ok) {
        add_garbled_answer(analysis, answer, flags);
    } else {
        pairing_t pairing = idle_ns == IDLE_UNKNOWN      ? PAIRED_IF_ALIKE
                            : idle_ns < SHORTEST_LOSS_NS ? PAIRED_FOR_CERTAIN
                                                         : PAIRED_IN_DOUBT;
        answers_add_frame(analysis, answer, pairing);
    }
    if (answer->checksum_ok && flags == 0) {
        wire_check_answer(analysis, answer, idle_ns);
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
    int64_t end_ns = wire_end(analysis, frame.bytes);
    int64_t idle_ns = longest_idle(analysis, end_ns);
    if (idle_ns == IDLE_UNKNOWN || idle_ns >= SHORTEST_LOSS_NS) {
        channels_break_run(analysis);
    }
    bool is_damaged =
        !frame.checksum_ok || hart_traffic_character_errors(analysis->traffic) & CHARACTER_ERRORS;
    analysis->frames++;
    analysis->damaged += is_damaged;
    analysis->has_serial = true;
    if (frame.type == HART_FRAME_REQUEST) {
        add_request(analysis, bytes, is_damaged, idle_ns);
    } else {
        add_answer(analysis, &frame, idle_ns);
    }
    line->end_ns = end_ns;
    line->type = frame.type;
    line->primary = frame.primary;
    line->burst_mode = frame.burst_mode || is_damaged;
    line->address = frame.address;
    line->long_address = frame.long_address ? frame.address : hart_identity_address(frame.data);
    analysis->has_wire_timing |= end_ns != 0 && !analysis->channel->may_be_wire;
}
