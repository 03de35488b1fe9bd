/* Runs the tests of a plan against one device, and builds the report. */
#ifndef RUNNER_RUNNER_H
#define RUNNER_RUNNER_H

#include "runner/fixture.h"
#include "runner/plan.h"
#include "runner/waivers.h"

/* Each may be NULL. */
typedef struct {
    /* The report has its head, with the device. */
    void (*started)(void *context, const json_t *report);
    /* As each test starts, and during a long one, when `done` has a fraction. */
    void (*progress)(void *context, const script_test_t *test, double done, size_t total);
    /* False stops the run. */
    bool (*test_ended)(void *context, const json_t *test);
    /* The snapshot file exists, and the first write is about to be sent. */
    void (*snapshot_saved)(void *context, const char *path);
    void *context;
} runner_events_t;

typedef struct {
    plan_t *plan;
    master_t *master; /* with its device chosen and its level set */
    fixture_t *fixture;
    waivers_t *waivers;        /* or NULL */
    const char *snapshot_path; /* NULL keeps the snapshot in memory */
    bool fail_fast;
    bool all_exchanges; /* list those of tests that passed too */
    const volatile sig_atomic_t *interrupted;
    runner_events_t events;
} runner_options_t;

/* From the best to the worst. */
typedef enum {
    RUNNER_PASSED,
    RUNNER_INTERRUPTED,
    RUNNER_BROKEN, /* a script or a fixture */
    RUNNER_FAILED,
    RUNNER_DEVICE_TROUBLE, /* it was lost, or is not as it was */
} runner_result_t;

/* Fills in a report from report_new("test"). A run that cannot start or end says why in the
 * report's "incomplete_reason". */
runner_result_t runner_run(const runner_options_t *options, json_t *report);

/* The keys of a report in which no test has run. */
void runner_start_report(json_t *report);

#endif
