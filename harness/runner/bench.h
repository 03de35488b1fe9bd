/* The device on the bench: every request of a test is guarded, judged and recorded here. */
#ifndef RUNNER_BENCH_H
#define RUNNER_BENCH_H

#include "journal.h"
#include "knowledge.h"
#include "safety/hands.h"
#include "safety/keeper.h"
#include "support/clock.h"

/* What one test may use, unless it is an opt-in one. Its cleanup gets the same again. */
#define BENCH_MAX_OPERATIONS 20000
#define BENCH_MAX_REAL_NS (30 * 60 * NS_PER_SECOND)

typedef struct {
    master_t *master;
    const hart_extension_t *extension;
    keeper_t *keeper;
    journal_t *journal;
    hands_t hands;
    knowledge_t knowledge;
    master_reply_t identity;
    script_host_t host;
    const volatile sig_atomic_t *interrupted; /* NULL while cleaning up */
    void (*progress)(void *context, double fraction);
    void *progress_context;

    bool is_bounded;
    uint64_t operations;
    int64_t deadline_ns; /* on the machine's monotonic clock */

    /* What is being sent: one of these, and the keeper's word on it. */
    const master_request_t *request;
    hart_bytes_t message;
    master_outcome_t permission;

    bool subscribed;
    bool is_doubtful;   /* the device may be resetting, hung or gone */
    json_t *not_undone; /* sentences about fixture steps */
    bool is_broken;     /* no test can run any more, and the device is not to blame */
    problem_t breakage;
} bench_t;

extern const script_operations_t bench_operations;
/* Their context is the bench. */
extern const master_hooks_t bench_hooks;

void bench_meet_device(bench_t *bench);

/* Gives a test or its cleanup a fresh budget. */
void bench_start_budget(bench_t *bench, bool is_bounded);

bool bench_is_for_device(const bench_t *bench, const hart_frame_t *frame);
/* For the exchange that the journal got last. `asked` is the request of a raw message, if any. */
void bench_judge_reply(bench_t *bench, const master_reply_t *reply);
void bench_judge_message(bench_t *bench, hart_bytes_t asked, const hartip_message_t *answer);

/* Undoes the fixture steps and writes of a test, and warns in its journal of what it could not.
 * False if the device no longer answers. */
bool bench_put_back(bench_t *bench, problem_t *problem);

#endif
