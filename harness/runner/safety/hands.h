/* Does fixture steps for a test, and undoes them afterwards. */
#ifndef RUNNER_HANDS_H
#define RUNNER_HANDS_H

#include "runner/fixture.h"

#include <jansson.h>

/* Start from all zeros, a master and a fixture. */
typedef struct {
    master_t *master;
    fixture_t *fixture;
    bool changed[SCRIPT_STEP_COUNT];
    double before[SCRIPT_STEP_COUNT];
} hands_t;

/* Reads the jumper and the process value while the device is untouched. */
void hands_begin(hands_t *hands);

/* A step obeys the access level, as a request does. */
bool hands_can_do(const hands_t *hands, script_step_t step, problem_t *problem);
master_outcome_t hands_do(hands_t *hands, script_step_t step, double value, problem_t *problem);

/* The first clears what would hinder restoring the settings. The second needs them restored, for
 * the units. Each adds a sentence to `failed` for a step that it could not undo. */
void hands_undo_before_settings(hands_t *hands, json_t *failed);
void hands_undo_after_settings(hands_t *hands, json_t *failed);

#endif
