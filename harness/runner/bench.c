#include "bench.h"

#include "safety/settings.h"

void bench_start_budget(bench_t *bench, bool is_bounded) {
    bench->is_bounded = is_bounded;
    bench->operations = 0;
    bench->deadline_ns = clock_monotonic_ns() + BENCH_MAX_REAL_NS;
}

/* `duration_ns` is how long the operation is known to take on the link's clock. */
static bool may_go_on(bench_t *bench, int64_t duration_ns, problem_t *problem) {
    if (bench->is_broken) {
        return problem_set(problem, "%s", bench->breakage.message);
    }
    if (bench->interrupted != NULL && *bench->interrupted) {
        return problem_set(problem, "interrupted");
    }
    if (!bench->is_bounded) {
        return true;
    }
    if (++bench->operations > BENCH_MAX_OPERATIONS) {
        return problem_set(problem, "the script was stopped at the limit of %d requests and waits",
                           BENCH_MAX_OPERATIONS);
    }
    int64_t real_ns = link_abilities(master_link(bench->master))->emulator ? 0 : duration_ns;
    return clock_monotonic_ns() + real_ns < bench->deadline_ns ||
           problem_set(problem, "the script was stopped at the limit of %d minutes",
                       (int)(BENCH_MAX_REAL_NS / NS_PER_SECOND / 60));
}

static master_outcome_t break_off(bench_t *bench, const problem_t *problem) {
    bench->is_broken = true;
    bench->breakage = *problem;
    return MASTER_STOPPED;
}

/* A HART-IP server that drops the session has failed. A port that goes away is no device's fault.
 */
static master_outcome_t blame_loss(bench_t *bench, problem_t *problem) {
    bench->is_doubtful = true;
    if (link_abilities(master_link(bench->master))->hartip) {
        problem_prefix(problem, "the device dropped the session");
        return MASTER_LOST;
    }
    return problem->kind == PROBLEM_INPUT ? break_off(bench, problem) : MASTER_STOPPED;
}

static bool before_sending(void *context, const access_need_t *need, problem_t *problem) {
    bench_t *bench = context;
    if (need->level == ACCESS_READ || keeper_is_working(bench->keeper)) {
        return true;
    }
    if (bench->request != NULL) {
        bench->permission = keeper_prepare_request(bench->keeper, bench->request, need, problem);
    } else if (bench->message.length > 0) {
        bench->permission = keeper_prepare_message(bench->keeper, bench->message, need, problem);
    }
    if (bench->permission == MASTER_STOPPED) {
        break_off(bench, problem);
    } else if (bench->permission == MASTER_LOST) {
        bench->is_doubtful = true;
        bench->permission = may_go_on(bench, 0, problem) ? MASTER_LOST : MASTER_STOPPED;
    }
    return bench->permission == MASTER_ANSWERED;
}

static void after_exchange(void *context, const master_reply_t *reply) {
    bench_t *bench = context;
    if (bench->request == NULL || keeper_is_working(bench->keeper)) {
        return;
    }
    journal_add_reply(bench->journal, reply);
    bench_judge_reply(bench, reply);
}

const master_hooks_t bench_hooks = {before_sending, after_exchange, NULL};

static bool leaves_doubt(const bench_t *bench, const master_reply_t *reply) {
    if (reply->outcome != MASTER_ANSWERED) {
        return true;
    }
    return bench_is_for_device(bench, &reply->request) ? reply->request.command == RESET_DEVICE
                                                       : bench->is_doubtful;
}

static master_outcome_t send_request(void *context, const master_request_t *request, bool follow,
                                     master_reply_t *reply, problem_t *problem) {
    bench_t *bench = context;
    if (!may_go_on(bench, request->timeout_ns, problem)) {
        return MASTER_STOPPED;
    }
    bench->request = request;
    bench->permission = MASTER_ANSWERED;
    master_outcome_t outcome = follow ? master_transact(bench->master, request, reply, problem)
                                      : master_exchange(bench->master, request, reply, problem);
    bench->request = NULL;
    if (bench->permission != MASTER_ANSWERED) {
        return bench->permission;
    }
    keeper_observe(bench->keeper, request, reply);
    if (outcome != MASTER_REFUSED && outcome != MASTER_UNSUPPORTED) {
        bench->is_doubtful = leaves_doubt(bench, reply);
    }
    return outcome == MASTER_LOST ? blame_loss(bench, problem) : outcome;
}

static master_outcome_t begin_listening(void *context, problem_t *problem) {
    bench_t *bench = context;
    if (!may_go_on(bench, 0, problem)) {
        return MASTER_STOPPED;
    }
    if (!bench->subscribed) {
        /* A server without command 533 may publish to every session. */
        master_subscribe(bench->master, true, problem);
        bench->subscribed = true;
    }
    master_forget_bursts(bench->master);
    return MASTER_ANSWERED;
}

static master_outcome_t listen_for_burst(void *context, int64_t timeout_ns, master_reply_t *reply,
                                         problem_t *problem) {
    bench_t *bench = context;
    if (!may_go_on(bench, 0, problem)) {
        return MASTER_STOPPED;
    }
    bool is_real = !link_abilities(master_link(bench->master))->emulator;
    if (is_real && bench->is_bounded && timeout_ns > BENCH_MAX_REAL_NS) {
        timeout_ns = BENCH_MAX_REAL_NS;
    }
    master_outcome_t outcome = master_listen(bench->master, timeout_ns, reply, problem);
    if (outcome == MASTER_ANSWERED || outcome == MASTER_GARBLED) {
        journal_add_reply(bench->journal, reply);
        bench_judge_reply(bench, reply);
    }
    return outcome == MASTER_LOST ? blame_loss(bench, problem) : outcome;
}

static master_outcome_t let_time_pass(void *context, int64_t duration_ns, problem_t *problem) {
    bench_t *bench = context;
    if (!may_go_on(bench, duration_ns, problem)) {
        return MASTER_STOPPED;
    }
    if (master_wait(bench->master, duration_ns, problem)) {
        return MASTER_ANSWERED;
    }
    return may_go_on(bench, 0, problem) ? blame_loss(bench, problem) : MASTER_STOPPED;
}

static int64_t now(const bench_t *bench) {
    return link_now(master_link(bench->master));
}

static master_outcome_t send_message(void *context, unsigned session, hart_bytes_t bytes,
                                     problem_t *problem) {
    bench_t *bench = context;
    if (!may_go_on(bench, 0, problem)) {
        return MASTER_STOPPED;
    }
    bench->message = bytes;
    bench->permission = MASTER_ANSWERED;
    master_outcome_t outcome = master_session_send(bench->master, session, bytes, problem);
    bench->message.length = 0;
    if (bench->permission != MASTER_ANSWERED) {
        return bench->permission;
    }
    keeper_observe(bench->keeper, NULL, NULL);
    if (outcome == MASTER_ANSWERED) {
        journal_add_request_message(bench->journal, bytes, now(bench));
        bench->is_doubtful = true;
    }
    return outcome;
}

static master_outcome_t receive_message(void *context, unsigned session, int64_t timeout_ns,
                                        hartip_message_t *message, problem_t *problem) {
    bench_t *bench = context;
    if (!may_go_on(bench, timeout_ns, problem)) {
        return MASTER_STOPPED;
    }
    master_outcome_t outcome =
        master_session_receive(bench->master, session, timeout_ns, message, problem);
    if (outcome == MASTER_ANSWERED) {
        bench_judge_message(bench, journal_add_answer_message(bench->journal, message, now(bench)),
                            message);
    }
    return outcome;
}

static master_outcome_t restore(void *context, problem_t *problem) {
    bench_t *bench = context;
    if (!may_go_on(bench, 0, problem)) {
        return MASTER_STOPPED;
    }
    master_set_interrupt(bench->master, NULL);
    bool answers = bench_put_back(bench, problem);
    master_set_interrupt(bench->master, bench->interrupted);
    if (!answers) {
        problem_prefix(problem, "the device could not be put back");
    }
    return answers ? MASTER_ANSWERED : MASTER_LOST;
}

static master_outcome_t do_step(void *context, script_step_t step, double value,
                                problem_t *problem) {
    bench_t *bench = context;
    if (!may_go_on(bench, 0, problem)) {
        return MASTER_STOPPED;
    }
    if (step == SCRIPT_STEP_POWER_CYCLE && hands_can_do(&bench->hands, step, problem)) {
        master_outcome_t permission = keeper_prepare_power_cycle(bench->keeper, problem);
        if (permission != MASTER_ANSWERED) {
            return permission == MASTER_STOPPED ? break_off(bench, problem) : permission;
        }
    }
    /* The time that a person takes is not the script's. */
    int64_t started_ns = clock_monotonic_ns();
    master_outcome_t outcome = hands_do(&bench->hands, step, value, problem);
    bench->deadline_ns += clock_monotonic_ns() - started_ns;
    if (step == SCRIPT_STEP_POWER_CYCLE && outcome != MASTER_UNSUPPORTED) {
        keeper_note_reset(bench->keeper);
        bench->is_doubtful = true;
    }
    return outcome;
}

static bool can_do_step(void *context, script_step_t step, problem_t *problem) {
    return hands_can_do(&((bench_t *)context)->hands, step, problem);
}

static void record(void *context, const script_finding_t *finding) {
    journal_add_finding(((bench_t *)context)->journal, finding);
}

static void progress(void *context, double fraction) {
    const bench_t *bench = context;
    bench->progress(bench->progress_context, fraction);
}

static uint64_t failures(void *context) {
    return journal_failures(((bench_t *)context)->journal);
}

static uint64_t exchanges(void *context) {
    return journal_exchanges(((bench_t *)context)->journal);
}

static script_knowledge_t implements(void *context, uint16_t command) {
    return ((bench_t *)context)->knowledge.commands[command].state;
}

static void note_implemented(void *context, uint16_t command) {
    ((bench_t *)context)->knowledge.commands[command].state = SCRIPT_COMMAND_IMPLEMENTED;
}

static void note_variable(void *context, uint8_t code, uint8_t classification, int family) {
    known_variable_t *known = &((bench_t *)context)->knowledge.variables[code];
    *known = (known_variable_t){true, classification,
                                family < 0 && known->exists ? known->family : family};
}

const script_operations_t bench_operations = {
    .request = send_request,
    .begin_listening = begin_listening,
    .listen = listen_for_burst,
    .wait = let_time_pass,
    .send_message = send_message,
    .receive_message = receive_message,
    .restore = restore,
    .do_step = do_step,
    .can_do_step = can_do_step,
    .record = record,
    .progress = progress,
    .failures = failures,
    .exchanges = exchanges,
    .implements = implements,
    .note_implemented = note_implemented,
    .note_variable = note_variable,
};
