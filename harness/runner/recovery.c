/* After a test: getting the device to answer again, and putting it back. */
#include "bench.h"

/* How long a device may take to come back, as from a reset. */
#define PATIENCE_NS (30 * NS_PER_SECOND)
/* The same for a link that cannot even be opened. */
#define LINK_PATIENCE_NS (10 * NS_PER_SECOND)
#define PAUSE_NS (50 * NS_PER_MS)

static bool await_device(bench_t *bench, problem_t *problem) {
    master_t *master = bench->master;
    int64_t deadline_ns = link_now(master_link(master)) + PATIENCE_NS;
    master_request_t identify = {.command = 0, .expect_silence = true};
    master_reply_t reply;
    do {
        master_outcome_t outcome = master_exchange(master, &identify, &reply, problem);
        /* Even a wrong answer shows that the next test can run. */
        if (outcome == MASTER_ANSWERED || outcome == MASTER_GARBLED) {
            return true;
        }
        if (outcome == MASTER_LOST && !master_reconnect(master, LINK_PATIENCE_NS, problem)) {
            return false;
        }
        master_wait(master, PAUSE_NS, problem);
        identify.expect_silence = !identify.expect_silence;
    } while (link_now(master_link(master)) < deadline_ns);
    return problem_set_device(problem, "it has not answered command 0 for %d s",
                              (int)(PATIENCE_NS / NS_PER_SECOND));
}

static bool revive(bench_t *bench, problem_t *problem) {
    if (await_device(bench, problem)) {
        return true;
    }
    script_finding_t finding = {.fails = true, .message = "the device no longer answers"};
    problem_t step_problem;
    bool link_is_sound = link_abilities(master_link(bench->master))->hartip ||
                         master_wait(bench->master, PAUSE_NS, &step_problem);
    if (link_is_sound) {
        journal_add_finding(bench->journal, &finding);
    }
    if (!link_is_sound ||
        hands_do(&bench->hands, SCRIPT_STEP_POWER_CYCLE, 1, &step_problem) != MASTER_ANSWERED) {
        return false;
    }
    keeper_note_reset(bench->keeper);
    return await_device(bench, problem);
}

static void warn_of(bench_t *bench, const json_t *sentences, size_t first) {
    for (size_t i = first; i < json_array_size(sentences); i++) {
        problem_t warning;
        problem_set(&warning, "not put back: %s", json_string_value(json_array_get(sentences, i)));
        journal_add_finding(bench->journal, &(script_finding_t){.message = warning.message,
                                                                .exchange = UINT64_MAX});
    }
}

bool bench_put_back(bench_t *bench, problem_t *problem) {
    size_t steps_before = json_array_size(bench->not_undone);
    json_t *failed = json_array();
    hands_undo_before_settings(&bench->hands, bench->not_undone);
    bool answers = !bench->is_doubtful || revive(bench, problem);
    if (answers) {
        bench->is_doubtful = false;
        keeper_restore(bench->keeper, failed);
    }
    hands_undo_after_settings(&bench->hands, bench->not_undone);
    warn_of(bench, failed, 0);
    warn_of(bench, bench->not_undone, steps_before);
    json_decref(failed);
    return answers;
}
