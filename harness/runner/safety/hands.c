#include "hands.h"

#include "reports/report.h"

#include <math.h>

#define READ_PV 1
#define READ_DEVICE_INFORMATION 15
#define WRITE_PROTECT_AT 15
#define WRITE_PROTECTED 1

static const access_level_t step_levels[] = {
    [SCRIPT_STEP_POWER_CYCLE] = ACCESS_DISRUPT, [SCRIPT_STEP_WRITE_PROTECT] = ACCESS_WRITE,
    [SCRIPT_STEP_FIND_BUTTON] = ACCESS_READ,    [SCRIPT_STEP_PROCESS_VALUE] = ACCESS_DISRUPT,
    [SCRIPT_STEP_DIAGNOSTIC] = ACCESS_DISRUPT,
};

bool hands_can_do(const hands_t *hands, script_step_t step, problem_t *problem) {
    if (master_access(hands->master)->level < step_levels[step]) {
        return problem_set(problem, "needs --allow %s for the fixture step %s",
                           access_level_name(step_levels[step]), script_step_names[step]);
    }
    return fixture_can_do(hands->fixture, hands->master, step, problem);
}

static bool read_for_step(hands_t *hands, script_step_t step, uint16_t command,
                          master_reply_t *reply) {
    problem_t ignored; /* the tests will report a device that does not answer */
    master_request_t request = {.command = command};
    return hands_can_do(hands, step, &ignored) &&
           master_transact(hands->master, &request, reply, &ignored) == MASTER_ANSWERED;
}

void hands_begin(hands_t *hands) {
    master_reply_t reply;
    if (read_for_step(hands, SCRIPT_STEP_WRITE_PROTECT, READ_DEVICE_INFORMATION, &reply)) {
        hands->before[SCRIPT_STEP_WRITE_PROTECT] =
            hart_get_u8(reply.frame.data, WRITE_PROTECT_AT) == WRITE_PROTECTED;
    }
    if (read_for_step(hands, SCRIPT_STEP_PROCESS_VALUE, READ_PV, &reply)) {
        float value = hart_get_float(reply.frame.data, 1);
        hands->before[SCRIPT_STEP_PROCESS_VALUE] = isfinite(value) ? value : 0;
    }
}

master_outcome_t hands_do(hands_t *hands, script_step_t step, double value, problem_t *problem) {
    if (!hands_can_do(hands, step, problem)) {
        return MASTER_UNSUPPORTED;
    }
    master_outcome_t outcome = fixture_do(hands->fixture, hands->master, step, value, problem);
    /* A fixture that broke may have done half of it. */
    if (outcome != MASTER_UNSUPPORTED) {
        hands->changed[step] = value != hands->before[step] || outcome != MASTER_ANSWERED;
    }
    return outcome;
}

static void undo(hands_t *hands, script_step_t step, json_t *failed) {
    problem_t problem;
    if (hands->changed[step] && fixture_do(hands->fixture, hands->master, step, hands->before[step],
                                           &problem) != MASTER_ANSWERED) {
        problem_prefix(&problem, "the fixture step %s was not undone", script_step_names[step]);
        json_array_append_new(failed, report_string(problem.message));
    }
    hands->changed[step] = false;
}

void hands_undo_before_settings(hands_t *hands, json_t *failed) {
    if (hands->before[SCRIPT_STEP_WRITE_PROTECT] == 0) {
        undo(hands, SCRIPT_STEP_WRITE_PROTECT, failed);
    }
    undo(hands, SCRIPT_STEP_DIAGNOSTIC, failed);
}

void hands_undo_after_settings(hands_t *hands, json_t *failed) {
    undo(hands, SCRIPT_STEP_PROCESS_VALUE, failed);
    undo(hands, SCRIPT_STEP_WRITE_PROTECT, failed);
}
