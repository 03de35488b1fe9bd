/* Known deviations, each with a reason, that do not fail a run. */
#ifndef RUNNER_WAIVERS_H
#define RUNNER_WAIVERS_H

#include "runner/plan.h"

#include <jansson.h>

typedef struct waivers waivers_t;

waivers_t *waivers_load(const char *path, problem_t *problem);
void waivers_free(waivers_t *waivers);

/* Marks the failures of a test that are waived. If all are, its verdict becomes "warn" and it gets
 * a "waiver". `waivers` may be NULL, here and below. */
void waivers_apply(waivers_t *waivers, json_t *test);

/* After a complete run: those that had their chance to apply and did not. */
json_t *waivers_stale(const waivers_t *waivers, const plan_t *plan);

#endif
