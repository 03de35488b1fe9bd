/* A master's side of the token-passing data link layer, on any medium. */
#include "arbiter.h"
#include "backend.h"
#include "debts.h"
#include "framer.h"

#include "support/clock.h"

#include <stdlib.h>

/* Well past the slave time-out, so that a late answer is measured and not merely missed. */
#define DEFAULT_TIMEOUT_NS NS_PER_SECOND
#define MAX_WAIT_FOR_TURN_SECONDS 30
#define MAX_COUNTED_DRIBBLE 64
/* Less noise than the shortest frame is not taken for a damaged answer. */
#define SHORTEST_FRAME 5

typedef enum {
    AWAITING_NOTHING,
    AWAITING_ANSWER,
    AWAITING_DRIBBLE,
} awaiting_t;

typedef struct {
    link_t link;
    const medium_operations_t *medium_operations;
    void *medium;
    medium_timing_t timing;
    framer_t framer;
    arbiter_t arbiter;
    debts_t debts;
    int64_t listened_ns;

    /* The exchange in progress. */
    awaiting_t awaiting;
    const link_request_t *request;
    hart_frame_t asked;
    link_answer_t *answer;
    int64_t request_end_ns;
    size_t noise;
} token_link_t;

static int64_t token_now(const link_t *link) {
    const token_link_t *token = (const token_link_t *)link;
    return token->medium_operations->now(token->medium);
}

static int64_t characters(const token_link_t *token, size_t count) {
    return (int64_t)count * token->timing.character_ns;
}

static void keep_frame(link_answer_t *answer, const hart_traffic_t *traffic) {
    link_answer_set_bytes(answer, traffic->bytes);
    answer->preambles = traffic->preambles;
    answer->began_ns = traffic->time_ns;
    answer->ended_ns = traffic->end_ns;
    for (size_t i = 0; traffic->character_errors != NULL && i < traffic->bytes.length; i++) {
        answer->character_errors |= traffic->character_errors[i];
    }
}

static bool is_late_echo(const token_link_t *token, const hart_frame_t *frame) {
    return token->awaiting == AWAITING_ANSWER &&
           hart_bytes_equal(frame->bytes, token->request->frame);
}

/* Whether a sound frame shows that the loop has gone on without an answer. */
static bool ends_waiting(const token_link_t *token, const hart_frame_t *frame, int64_t start_ns) {
    return !is_late_echo(token, frame) &&
           start_ns >= token->request_end_ns + characters(token, TIMER_STO);
}

/* Whether a sound frame is the answer to an earlier request, or to the other master's. */
static bool settles_debt(token_link_t *token, const hart_frame_t *frame, int64_t end_ns) {
    if (frame->type == HART_FRAME_REQUEST && !is_late_echo(token, frame)) {
        debts_add(&token->debts, frame, end_ns);
    }
    bool is_ours = token->awaiting == AWAITING_ANSWER && link_frame_answers(&token->asked, frame);
    return frame->type == HART_FRAME_RESPONSE && !is_ours &&
           debts_settle(&token->debts, frame, end_ns);
}

static void hear_frame(token_link_t *token, const hart_traffic_t *traffic) {
    hart_frame_t frame;
    bool is_sound = hart_frame_parse(traffic->bytes, &frame) == HART_PARSE_OK &&
                    frame.checksum_ok && traffic->character_errors == NULL;
    unsigned type = traffic->bytes.data[0] & 7U;
    arbiter_hear_frame(&token->arbiter, is_sound && type != HART_FRAME_REQUEST ? &frame : NULL);

    if (type == HART_FRAME_BURST) {
        link_answer_t *burst = link_new_burst(&token->link);
        keep_frame(burst, traffic);
        burst->sent_ns = traffic->time_ns;
    }
    if (is_sound && settles_debt(token, &frame, traffic->end_ns)) {
        return;
    }
    if (token->awaiting == AWAITING_ANSWER && type == HART_FRAME_RESPONSE) {
        keep_frame(token->answer, traffic);
        token->answer->response_ns = later(traffic->time_ns - token->request_end_ns, 0);
        token->awaiting = AWAITING_DRIBBLE;
        token->noise = 0;
    } else if (token->awaiting != AWAITING_ANSWER ||
               (is_sound && ends_waiting(token, &frame, traffic->time_ns))) {
        token->awaiting = AWAITING_NOTHING;
    }
}

static void hear(void *context, const hart_traffic_t *traffic) {
    token_link_t *token = context;
    link_emit(&token->link, *traffic);
    if (traffic->kind == HART_TRAFFIC_FRAME) {
        hear_frame(token, traffic);
    } else {
        token->noise += traffic->bytes.length;
    }
}

/* Takes in one character, or ends what the framer holds. LINK_SILENT if neither was due. */
static link_result_t step(token_link_t *token, int64_t deadline_ns,
                          const volatile sig_atomic_t *interrupted, problem_t *problem) {
    int64_t due_ns = framer_due(&token->framer);
    medium_char_t character;
    link_result_t result = token->medium_operations->receive(
        token->medium, earlier(deadline_ns, due_ns), interrupted, &character, problem);
    token->listened_ns = token_now(&token->link);
    if (result == LINK_OK) {
        arbiter_hear_character(&token->arbiter, character.end_ns);
        framer_add(&token->framer, character);
    } else if (result == LINK_LOST) {
        framer_flush(&token->framer);
    } else if (token->listened_ns >= due_ns) {
        framer_flush(&token->framer);
        return LINK_OK;
    }
    return result;
}

static link_result_t token_listen(link_t *link, int64_t deadline_ns, problem_t *problem) {
    return step((token_link_t *)link, deadline_ns, link->options.interrupted, problem);
}

/* What arrived while nobody listened has no true times, so it cannot pass the token. */
static bool catch_up(token_link_t *token, problem_t *problem) {
    int64_t now_ns = token_now(&token->link);
    if (now_ns - token->listened_ns <= characters(token, TIMER_HOLD)) {
        return true;
    }
    int64_t quiet_since_ns = token->arbiter.quiet_since_ns;
    if (!link_wait_until(&token->link, now_ns, problem)) {
        return false;
    }
    if (token->arbiter.quiet_since_ns != quiet_since_ns) {
        arbiter_hear_frame(&token->arbiter, NULL);
    }
    return true;
}

static bool line_is_busy(const token_link_t *token) {
    const medium_operations_t *operations = token->medium_operations;
    return framer_is_busy(&token->framer) ||
           (operations->has_carrier != NULL && operations->has_carrier(token->medium));
}

static link_result_t wait_for_turn(token_link_t *token, bool primary, problem_t *problem) {
    link_t *link = &token->link;
    int64_t limit_ns = token_now(link) + MAX_WAIT_FOR_TURN_SECONDS * NS_PER_SECOND;
    for (int64_t now_ns = token_now(link); now_ns < limit_ns; now_ns = token_now(link)) {
        if (link_is_interrupted(link)) {
            return link_interruption(problem);
        }
        int64_t until_ns = line_is_busy(token) ? now_ns + characters(token, 1)
                                               : arbiter_turn(&token->arbiter, primary, now_ns);
        link_result_t result = token_listen(link, until_ns, problem);
        if (result == LINK_LOST) {
            return result;
        }
        now_ns = token_now(link);
        if (result == LINK_SILENT && !line_is_busy(token) &&
            now_ns >= arbiter_turn(&token->arbiter, primary, now_ns)) {
            return LINK_OK;
        }
    }
    problem_set_device(problem,
                       "the loop on %s was not free for %d s: it is noisy, or another %s master "
                       "is on it (try --master %s)",
                       link->description, MAX_WAIT_FOR_TURN_SECONDS,
                       primary ? "primary" : "secondary", primary ? "secondary" : "primary");
    return LINK_LOST;
}

/* Idle time is a gap only from one character time on. */
static uint8_t errors_on_wire(const token_link_t *token, const port_char_t *sent) {
    return sent->gap_ns < characters(token, 1) ? sent->errors & (uint8_t)~HART_CHAR_GAP
                                               : sent->errors;
}

/* Shows characters that we sent to the observers, and gives the time at which they ended. */
static int64_t emit_sent(token_link_t *token, hart_traffic_kind_t kind, const port_char_t *sent,
                         size_t preambles, size_t length, int64_t start_ns) {
    uint8_t values[LINK_MAX_ANSWER];
    uint8_t errors[LINK_MAX_ANSWER];
    hart_traffic_t traffic = {.kind = kind,
                              .bytes = {values, 0},
                              .time_ns = start_ns,
                              .end_ns = start_ns + characters(token, preambles + length),
                              .preambles = (unsigned)preambles};
    for (size_t i = 0; i < preambles + length; i++) {
        traffic.end_ns += sent[i].gap_ns;
        if (i >= preambles && traffic.bytes.length < sizeof values) {
            values[traffic.bytes.length] = sent[i].value;
            uint8_t seen = errors_on_wire(token, &sent[i]);
            errors[traffic.bytes.length++] = seen;
            if (seen != 0) {
                traffic.character_errors = errors;
            }
        }
    }
    if (length > 0) {
        link_emit(&token->link, traffic);
    }
    return traffic.end_ns;
}

static bool send_request(token_link_t *token, problem_t *problem) {
    const link_request_t *request = token->request;
    framer_flush(&token->framer);
    int64_t time_ns;
    if (!token->medium_operations->send(token->medium, request, &time_ns, problem)) {
        return false;
    }
    token->answer->sent_ns = time_ns;

    size_t start = request->frame_at - request->preambles;
    size_t end = request->frame_at + request->frame.length;
    const port_char_t *sent = request->characters;
    time_ns = emit_sent(token, HART_TRAFFIC_NOISE, sent, 0, start, time_ns);
    time_ns = emit_sent(token, HART_TRAFFIC_FRAME, sent + start, request->preambles,
                        request->frame.length, time_ns);
    token->request_end_ns = time_ns;
    time_ns = emit_sent(token, HART_TRAFFIC_NOISE, sent + end, 0, request->character_count - end,
                        time_ns);

    arbiter_hear_character(&token->arbiter, token->answer->sent_ns);
    token->arbiter.quiet_since_ns = time_ns;
    arbiter_hear_frame(&token->arbiter, NULL);
    return true;
}

static int64_t answer_deadline(const token_link_t *token) {
    int64_t timeout_ns = token->request->timeout_ns;
    if (timeout_ns == 0) {
        timeout_ns = token->link.options.timeout_ns;
    }
    if (timeout_ns == 0) {
        timeout_ns = characters(token, TIMER_RT1_PRIMARY);
        timeout_ns =
            token->request->expect_silence ? timeout_ns : later(timeout_ns, DEFAULT_TIMEOUT_NS);
    }
    return token->request_end_ns + timeout_ns + token->timing.latency_ns;
}

static link_result_t await_answer(token_link_t *token, problem_t *problem) {
    int64_t deadline_ns = answer_deadline(token);
    int64_t limit_ns = deadline_ns + characters(token, FRAMER_CAPACITY);
    token->awaiting = AWAITING_ANSWER;
    token->noise = 0;
    while (token->awaiting == AWAITING_ANSWER && token_now(&token->link) < limit_ns) {
        /* What began in time is heard to its end. */
        bool is_arriving = token->framer.count > 0;
        link_result_t result = step(token, is_arriving ? limit_ns : deadline_ns, NULL, problem);
        if (result == LINK_LOST) {
            return result;
        }
        if (result == LINK_SILENT) {
            break;
        }
    }
    if (token->answer->length > 0) {
        return LINK_OK;
    }
    if (token->noise < SHORTEST_FRAME) {
        return LINK_SILENT;
    }
    problem_set_device(problem, "%zu characters came, but no frame with two preambles",
                       token->noise);
    return LINK_GARBLED;
}

static void count_dribble(token_link_t *token) {
    const framer_t *framer = &token->framer;
    arbiter_t *arbiter = &token->arbiter;
    /* The answer shows that the request is over, even if the medium was faster than a wire. */
    arbiter->quiet_since_ns = earlier(arbiter->quiet_since_ns, token_now(&token->link));
    while (token->awaiting == AWAITING_DRIBBLE && !framer->in_frame &&
           arbiter->strays < MAX_COUNTED_DRIBBLE) {
        int64_t settled_ns = arbiter->quiet_since_ns + arbiter_settling_ns(arbiter);
        if (step(token, settled_ns, NULL, NULL) != LINK_OK) {
            break;
        }
    }
    size_t dribble = token->noise;
    if (!framer->in_frame) {
        /* Behind a slow adapter, the rest of a preamble may still be on its way. */
        dribble += framer->count - (token->timing.latency_ns > 0 ? framer->preambles : 0);
    }
    token->answer->dribble = (unsigned)dribble;
}

static link_result_t token_exchange(link_t *link, const link_request_t *request,
                                    link_answer_t *answer, problem_t *problem) {
    token_link_t *token = (token_link_t *)link;
    if (!catch_up(token, problem)) {
        return LINK_LOST;
    }
    link_result_t result = wait_for_turn(token, request->primary, problem);
    if (result != LINK_OK) {
        return result;
    }
    token->request = request;
    hart_frame_parse(request->frame, &token->asked);
    token->answer = answer;
    result = send_request(token, problem) ? await_answer(token, problem) : LINK_LOST;
    if (result == LINK_OK) {
        count_dribble(token);
    } else if (!request->expect_silence) {
        debts_add(&token->debts, &token->asked, token_now(link));
    }
    token->awaiting = AWAITING_NOTHING;
    return result;
}

static void start_listening(token_link_t *token) {
    token->listened_ns = token_now(&token->link);
    token->arbiter = (arbiter_t){.timing = token->timing, .quiet_since_ns = token->listened_ns};
}

static bool token_reconnect(link_t *link, problem_t *problem) {
    token_link_t *token = (token_link_t *)link;
    framer_flush(&token->framer);
    start_listening(token);
    return token->medium_operations->reopen(token->medium, problem);
}

static bool token_control(link_t *link, uint64_t address, const char *action, problem_t *problem) {
    token_link_t *token = (token_link_t *)link;
    return token->medium_operations->control(token->medium, address, action, problem);
}

static void token_close(link_t *link) {
    token_link_t *token = (token_link_t *)link;
    /* Stopping in the middle of a frame is no fault of the one who sends it. */
    if (token_now(link) >= framer_due(&token->framer) || !framer_is_busy(&token->framer)) {
        framer_flush(&token->framer);
    }
    token->medium_operations->close(token->medium);
    free(token);
}

static const link_operations_t token_operations = {
    .now = token_now,
    .exchange = token_exchange,
    .listen = token_listen,
    .reconnect = token_reconnect,
    .control = token_control,
    .close = token_close,
};

link_t *token_link_new(const medium_operations_t *operations, void *medium, medium_timing_t timing,
                       const link_options_t *options, problem_t *problem) {
    token_link_t *token = calloc(1, sizeof *token);
    if (token == NULL) {
        operations->close(medium);
        problem_set(problem, "out of memory");
        return NULL;
    }
    token->link.operations = &token_operations;
    token->link.options = *options;
    token->link.abilities = (link_abilities_t){.preambles = true,
                                               .other_master = true,
                                               .times_the_device = true,
                                               .time_resolution_ns = timing.latency_ns};
    token->medium_operations = operations;
    token->medium = medium;
    token->timing = timing;
    token->framer.timing = timing;
    token->framer.deliver = hear;
    token->framer.context = token;
    start_listening(token);
    return &token->link;
}
