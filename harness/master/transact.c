/* Exchanges and transactions, straight to a device or through a gateway. */
#include "state.h"

#include "hartcheck/catalogue.h"
#include "support/clock.h"

#include <stdio.h>

#define COMMAND_TO_SUB_DEVICE 77
#define CARRIED_ANSWER_AT 2
#define FIRST_PAUSE_NS (10 * NS_PER_MS)
#define LONGEST_PAUSE_NS (200 * NS_PER_MS)
/* A result that nobody fetches may block the writes that put the device back. */
#define DELAYED_AFTER_INTERRUPT_NS (5 * NS_PER_SECOND)

/* A request that the gate has passed. */
typedef struct errand {
    const line_t *line;
    const struct errand *carrier; /* the command 77 that takes it through a gateway, or NULL */
    bool is_carrier;
    bool only_reads;
    master_limits_t limits;
} errand_t;

typedef struct {
    master_limits_t limits;
    unsigned exchanges;
    unsigned retries;
    unsigned failures_in_a_row;
    unsigned busy_answers;
    bool delayed;
    bool reconnected;
    int64_t delayed_until_ns;
    int64_t pause_ns;
    const volatile sig_atomic_t *held_interrupt;
} progress_t;

static master_outcome_t converse(master_t *master, const errand_t *errand, master_reply_t *reply,
                                 problem_t *problem);

static master_outcome_t exchange_directly(master_t *master, const line_t *line,
                                          master_reply_t *reply, problem_t *problem) {
    link_answer_t answer;
    link_result_t result = link_exchange(master->link, &line->request, &answer, problem);
    master_outcome_t outcome = reply_complete(reply, &answer, problem);
    return result == LINK_OK ? outcome : master_outcome_of(result);
}

static master_outcome_t unwrap(const master_reply_t *outer, master_reply_t *reply,
                               problem_t *problem) {
    link_answer_t answer = {.sent_ns = outer->sent_ns,
                            .response_ns = outer->response_ns,
                            .ended_ns = outer->ended_ns,
                            .retransmissions = outer->retries};
    uint8_t code = outer->frame.code;
    hart_bytes_t carried = hart_bytes_from(outer->frame.data, CARRIED_ANSWER_AT);
    if (code == HART_CODE_DR_DEAD) {
        return reply_complete(reply, &answer, problem);
    }
    if (carried.length < 2) {
        const char *meaning =
            hart_code_meaning(hart_command_find(NULL, COMMAND_TO_SUB_DEVICE), code);
        reply_complete(reply, &answer, NULL);
        problem_set_device(problem, "the gateway passed on nothing, and gave code %u (%s)", code,
                           meaning != NULL ? meaning : "unknown");
        return MASTER_GARBLED;
    }
    hart_writer_t writer = hart_writer_on(answer.bytes, sizeof answer.bytes);
    hart_put_bytes(&writer, carried);
    /* The gateway speaks as its own master (HCF_SPEC-151 7.45), and drops the check byte. */
    answer.bytes[1] = (answer.bytes[1] & 0x7FU) | (reply->sent_bytes[1] & 0x80U);
    hart_put_u8(&writer, hart_checksum(hart_writer_bytes(&writer)));
    answer.length = writer.length;
    return reply_complete(reply, &answer, problem);
}

static master_outcome_t exchange_through(master_t *master, const errand_t *carrier,
                                         master_reply_t *reply, problem_t *problem) {
    master_reply_t outer;
    master_outcome_t outcome = converse(master, carrier, &outer, problem);
    if (outcome == MASTER_ANSWERED) {
        return unwrap(&outer, reply, problem);
    }
    reply->retries = outer.retries;
    reply->sent_ns = outer.sent_ns;
    reply->ended_ns = outer.ended_ns;
    problem_prefix(problem, "the gateway");
    return outcome;
}

static void explain(const errand_t *errand, const master_reply_t *reply, problem_t *problem) {
    char what[32] = "the damaged request";
    if (reply->request.has_header) {
        snprintf(what, sizeof what, "command %u", reply->request.command);
    }
    if (reply->nobody_there) {
        problem_set_device(problem, "no answer to %s: the server has no such device (status 0x84)",
                           what);
    } else if (reply->outcome == MASTER_SILENT && reply->hartip_status != HARTIP_STATUS_SUCCESS) {
        const char *name = hartip_status_name(reply->hartip_status);
        problem_set_device(problem, "no answer to %s, only the HART-IP status %u (%s)", what,
                           reply->hartip_status, name != NULL ? name : "unknown");
    } else if (reply->outcome == MASTER_SILENT) {
        problem_set_device(problem, "no answer to %s%s", what,
                           errand->carrier != NULL ? " through the gateway" : "");
    } else if (reply->outcome == MASTER_GARBLED) {
        problem_prefix(problem, "the answer to %s is unusable", what);
    } else if (reply->outcome == MASTER_LOST && reply->sent_ns != 0 && !errand->is_carrier) {
        problem_prefix(problem, "at %s", what);
    }
}

static master_outcome_t exchange(master_t *master, const errand_t *errand, master_reply_t *reply,
                                 problem_t *problem) {
    reply_begin(reply, errand->line);
    reply->exchanges = 1;
    reply->outcome = errand->carrier != NULL
                         ? exchange_through(master, errand->carrier, reply, problem)
                         : exchange_directly(master, errand->line, reply, problem);
    explain(errand, reply, problem);
    bool was_sent = reply->sent_ns != 0;
    if (was_sent && !errand->is_carrier && master->hooks.after != NULL) {
        master->hooks.after(master->hooks.context, reply);
    }
    return reply->outcome;
}

static bool is_worth_retrying(const errand_t *errand, const master_reply_t *reply) {
    if (reply->damaged) {
        return false;
    }
    if (reply->outcome == MASTER_ANSWERED) {
        return hart_frame_is_comm_error(&reply->frame);
    }
    /* A gateway has retried by itself. */
    if (reply->outcome == MASTER_SILENT) {
        return !errand->line->request.expect_silence && errand->carrier == NULL;
    }
    return reply->outcome == MASTER_GARBLED;
}

static bool pause_before_repeat(master_t *master, progress_t *progress, master_reply_t *reply,
                                problem_t *problem) {
    if (!master_wait(master, progress->pause_ns, problem)) {
        reply->outcome = link_is_interrupted(master->link) ? MASTER_STOPPED : MASTER_LOST;
        return false;
    }
    progress->pause_ns =
        progress->pause_ns < LONGEST_PAUSE_NS / 2 ? 2 * progress->pause_ns : LONGEST_PAUSE_NS;
    return true;
}

static bool waits_out_busy(master_t *master, progress_t *progress, master_reply_t *reply,
                           problem_t *problem) {
    if (++progress->busy_answers <= progress->limits.busy_retries) {
        return pause_before_repeat(master, progress, reply, problem);
    }
    reply->outcome = MASTER_BUSY;
    return problem_set_device(
        problem, "command %u was answered with %s %u times", reply->request.command,
        reply->frame.code == HART_CODE_BUSY ? "Busy" : "DR Conflict", progress->busy_answers);
}

static bool follows_delay(master_t *master, progress_t *progress, master_reply_t *reply,
                          problem_t *problem) {
    int64_t now_ns = link_now(master->link);
    if (!progress->delayed) {
        progress->delayed = true;
        progress->delayed_until_ns = now_ns + progress->limits.delayed_ns;
        progress->held_interrupt = link_set_interrupt(master->link, NULL);
    }
    bool is_interrupted = progress->held_interrupt != NULL && *progress->held_interrupt != 0;
    if (is_interrupted && progress->delayed_until_ns > now_ns + DELAYED_AFTER_INTERRUPT_NS) {
        progress->delayed_until_ns = now_ns + DELAYED_AFTER_INTERRUPT_NS;
    }
    if (now_ns < progress->delayed_until_ns) {
        return pause_before_repeat(master, progress, reply, problem);
    }
    reply->outcome = is_interrupted ? MASTER_STOPPED : MASTER_UNFINISHED;
    if (is_interrupted) {
        return problem_set_device(problem, "interrupted");
    }
    return problem_set_device(problem, "the delayed response to command %u did not end within %g s",
                              reply->request.command,
                              (double)progress->limits.delayed_ns / NS_PER_SECOND);
}

/* A server may end a session just as a request is on its way. One that does so again has been
 * upset by the request; and a write or a reset may have been carried out. */
static bool opens_new_session(master_t *master, const errand_t *errand, progress_t *progress,
                              const master_reply_t *reply) {
    if (!link_abilities(master->link)->hartip || reply->sent_ns == 0 || reply->damaged ||
        !errand->only_reads || progress->reconnected || progress->limits.retries == 0) {
        return false;
    }
    progress->reconnected = link_reconnect(master->link, NULL);
    progress->retries += progress->reconnected;
    return progress->reconnected;
}

/* Decides whether to send the request again, and waits first if that is called for. */
static bool repeats(master_t *master, const errand_t *errand, progress_t *progress,
                    master_reply_t *reply, problem_t *problem) {
    if (reply->outcome == MASTER_LOST) {
        return opens_new_session(master, errand, progress, reply);
    }
    if (is_worth_retrying(errand, reply)) {
        bool may_retry = progress->failures_in_a_row + reply->retries < progress->limits.retries;
        progress->failures_in_a_row += reply->retries + 1;
        progress->retries += may_retry;
        return may_retry;
    }
    if (reply->outcome != MASTER_ANSWERED) {
        return false;
    }
    progress->failures_in_a_row = 0;
    switch (reply->frame.code) {
    case HART_CODE_BUSY:
    case HART_CODE_DR_CONFLICT:
        return waits_out_busy(master, progress, reply, problem);
    case HART_CODE_DR_INITIATED:
    case HART_CODE_DR_RUNNING:
        return follows_delay(master, progress, reply, problem);
    default:
        return false;
    }
}

static master_outcome_t converse(master_t *master, const errand_t *errand, master_reply_t *reply,
                                 problem_t *problem) {
    progress_t progress = {.limits = errand->limits, .pause_ns = FIRST_PAUSE_NS};
    do {
        exchange(master, errand, reply, problem);
        progress.exchanges++;
        progress.retries += reply->retries;
    } while (repeats(master, errand, &progress, reply, problem));
    if (progress.delayed) {
        link_set_interrupt(master->link, progress.held_interrupt);
    }
    reply->exchanges = progress.exchanges;
    reply->retries = progress.retries;
    reply->busy_answers = progress.busy_answers;
    reply->delayed = progress.delayed;
    reply->reconnected = progress.reconnected;
    return reply->outcome;
}

static bool goes_through_gateway(const master_t *master, const master_request_t *request) {
    bool is_for_gateway =
        request->to == MASTER_TO_LONG && request->address == master->route.gateway;
    return master->route.through_gateway && !is_for_gateway;
}

static bool wrap(line_t *outer, const master_t *master, const line_t *inner, problem_t *problem) {
    if (inner->damaged ||
        inner->characters.length > inner->request.frame_at + inner->request.frame.length) {
        problem_set(problem, "a damaged request cannot pass through a gateway");
        return false;
    }
    uint8_t data[MASTER_MAX_REQUEST];
    hart_writer_t writer = hart_writer_on(data, sizeof data);
    hart_put_u8(&writer, master->route.card);
    hart_put_u8(&writer, master->route.channel);
    hart_put_u8(&writer, (uint8_t)inner->request.preambles);
    hart_put_bytes(&writer,
                   hart_bytes_slice(inner->request.frame, 0, inner->request.frame.length - 1));
    master_request_t request = {.command = COMMAND_TO_SUB_DEVICE,
                                .data = hart_writer_bytes(&writer),
                                .to = MASTER_TO_LONG,
                                .address = master->route.gateway};
    return line_build(outer, master, &request, link_abilities(master->link), problem);
}

static access_need_t judge_line(const master_t *master, const line_t *line) {
    access_need_t need = {0};
    access_judge_frame(&master->access, hart_bytes_from(line->characters, line->request.frame_at),
                       &need);
    if (line->request.frame_at > line->request.preambles) {
        access_judge_noise(&master->access, line->characters, &need);
    }
    return need;
}

typedef master_outcome_t runner_t(master_t *master, const errand_t *errand, master_reply_t *reply,
                                  problem_t *problem);

/* The only way from a request to the link. */
static master_outcome_t run(runner_t *runner, master_t *master, const master_request_t *request,
                            master_reply_t *reply, problem_t *problem) {
    bool is_routed = goes_through_gateway(master, request);
    link_abilities_t abilities =
        is_routed ? master_abilities(master) : *link_abilities(master->link);
    line_t line;
    line_t outer;
    master_request_t adapted = *request;
    master_limits_t limits = patience_for(master, &adapted);
    if (!line_build(&line, master, &adapted, &abilities, problem) ||
        (is_routed && !wrap(&outer, master, &line, problem))) {
        *reply = (master_reply_t){.outcome = MASTER_UNSUPPORTED};
        return reply->outcome;
    }
    access_need_t need = judge_line(master, is_routed ? &outer : &line);
    master_outcome_t outcome = master_admit(master, &need, problem);
    if (outcome != MASTER_ANSWERED) {
        reply_begin(reply, &line);
        return reply->outcome = outcome;
    }
    errand_t carrier = {.line = &outer, .is_carrier = true, .limits = master->limits};
    errand_t errand = {.line = &line,
                       .carrier = is_routed ? &carrier : NULL,
                       .only_reads = need.level == ACCESS_READ,
                       .limits = limits};
    return runner(master, &errand, reply, problem);
}

master_outcome_t master_exchange(master_t *master, const master_request_t *request,
                                 master_reply_t *reply, problem_t *problem) {
    return run(exchange, master, request, reply, problem);
}

master_outcome_t master_transact(master_t *master, const master_request_t *request,
                                 master_reply_t *reply, problem_t *problem) {
    master_outcome_t outcome = run(converse, master, request, reply, problem);
    patience_note(master, request, reply);
    return outcome;
}
