/* The rules on what only a wire has: times, preambles and character errors. */
#include "state.h"

#define SLAVE_TIME_OUT_NS (28 * HART_CHARACTER_NS)
#define LINK_GRANT_NS (8 * HART_CHARACTER_NS)
/* A USB adapter holds bytes back, and the program that logs them takes time too. */
#define LOGGING_DELAY_NS (25 * NS_PER_MS)

#define MOST_PREAMBLES 20
/* A listener may miss one or two while it finds the carrier. */
#define MISSED_PREAMBLES 2

static double in_ms(int64_t ns) {
    return (double)ns / 1e6;
}

void wire_check_request(analysis_t *analysis, const hart_frame_t *request, int64_t idle_ns) {
    const line_t *line = &analysis->channel->line;
    if (line->type == HART_FRAME_RESPONSE && line->primary == request->primary &&
        !line->burst_mode && idle_ns != IDLE_UNKNOWN && !analysis->channel->may_be_wire &&
        idle_ns < LINK_GRANT_NS - HART_CHARACTER_NS) {
        findings_add(analysis, RULE_LINK_GRANT, NO_COMMAND,
                     "A request began %.1f ms after the answer to the same master", in_ms(idle_ns));
    }
}

static void check_preambles(analysis_t *analysis, const hart_frame_t *answer) {
    unsigned count = analysis->traffic->preambles;
    /* The answer to command 59 itself may have the old count or the new. */
    unsigned stated =
        analysis->device && answer->command != 59 ? analysis->device->memory.preambles : 0;
    if (count == 0) {
        return; /* the log leaves them out */
    }
    if (count > MOST_PREAMBLES || count + MISSED_PREAMBLES < stated) {
        findings_add(analysis, RULE_PREAMBLE_COUNT, NO_COMMAND,
                     "An answer has %u preambles, and not %s %u", count,
                     count < stated ? "the device's" : "at most",
                     count < stated ? stated : MOST_PREAMBLES);
    } else if (count < FEWEST_PREAMBLES) {
        findings_add(analysis, RULE_PREAMBLES, NO_COMMAND, "An answer has %u preambles", count);
    }
}

/* The bits of the communication status that name what is wrong with the request. */
static unsigned damage_of(const request_t *request) {
    unsigned flags = request->character_flags;
    unsigned characters = (flags & HART_CHAR_PARITY ? HART_COMM_PARITY : 0U) |
                          (flags & HART_CHAR_FRAMING ? HART_COMM_FRAMING : 0U);
    bool has_wrong_check_byte = request->frame.missing == 0 && !request->frame.checksum_ok;
    return characters != 0 || !has_wrong_check_byte ? characters : HART_COMM_CHECK_BYTE;
}

static void check_reaction(analysis_t *analysis, const request_t *request,
                           const hart_frame_t *answer) {
    unsigned damage = damage_of(request);
    const char *flaw = damage != 0                  ? "a wrong check byte or a character error"
                       : request->frame.missing > 0 ? "bytes missing"
                       : request->character_flags & HART_CHAR_GAP ? "a gap in it"
                       : request->frame.expansion.length > 0      ? "expansion bytes"
                                                                  : NULL;
    if (flaw && !hart_frame_is_comm_error(answer)) {
        findings_add(analysis, RULE_DAMAGE_IGNORED, NO_COMMAND,
                     "A request with %s was answered with code %d", flaw, answer->code);
    } else if (damage != 0 && !(answer->code & (damage | HART_COMM_BUFFER_OVERFLOW))) {
        findings_add(analysis, RULE_DAMAGE_IGNORED, NO_COMMAND,
                     "Communication error 0x%02x does not name the request's damage, 0x%02x",
                     answer->code, damage);
    }
}

/* A log with one time a line does not say whether that is the start of a frame or its end. */
static int64_t longest_duration(const hart_traffic_t *traffic) {
    size_t preambles = traffic->preambles != 0 ? traffic->preambles : MOST_PREAMBLES;
    return (int64_t)(preambles + traffic->bytes.length) * HART_CHARACTER_NS + LOGGING_DELAY_NS;
}

/* The least time that the device can have taken to begin its answer. */
static int64_t least_delay(const analysis_t *analysis, const request_t *request, int64_t idle_ns) {
    const hart_traffic_t *traffic = analysis->traffic;
    if (idle_ns != IDLE_UNKNOWN && !analysis->channel->may_be_wire) {
        return idle_ns - 2 * traffic->time_resolution_ns;
    }
    if (!traffic->has_time || !request->traffic.has_time) {
        return 0;
    }
    return traffic->time_ns - request->traffic.time_ns - traffic->time_resolution_ns -
           longest_duration(&request->traffic) - longest_duration(traffic);
}

void wire_check_answer(analysis_t *analysis, const hart_frame_t *answer, int64_t idle_ns) {
    const hart_traffic_t *traffic = analysis->traffic;
    const request_t *request =
        analysis->channel->line.type == HART_FRAME_REQUEST ? analysis->request : NULL;
    int64_t delay_ns = request ? least_delay(analysis, request, idle_ns) : 0;
    if (delay_ns > SLAVE_TIME_OUT_NS) {
        findings_add(analysis, RULE_RESPONSE_TIME, answer->command,
                     "Command %d was answered after at least %.1f ms; the limit is %.1f ms",
                     answer->command, in_ms(delay_ns), in_ms(SLAVE_TIME_OUT_NS));
    } else if (request && request->frame.address == answer->address) {
        check_reaction(analysis, request, answer);
    }
    if (hart_traffic_character_errors(traffic) & HART_CHAR_GAP) {
        findings_add(analysis, RULE_GAP, answer->command,
                     "The answer to command %d has a gap in it", answer->command);
    }
    check_preambles(analysis, answer);
}

bool wire_check_dribble(analysis_t *analysis) {
    const hart_traffic_t *noise = analysis->traffic;
    const line_t *line = &analysis->channel->line;
    if (noise->bytes.length < 2 || line->end_ns == 0 || line->type == HART_FRAME_REQUEST ||
        noise->time_ns - line->end_ns > HART_CHARACTER_NS) {
        return false;
    }
    analysis->device = devices_find(analysis, line->long_address);
    findings_add(analysis, RULE_DRIBBLE, NO_COMMAND, "%zu stray bytes follow an answer",
                 noise->bytes.length);
    return true;
}
