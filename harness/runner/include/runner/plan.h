/* Loads suites, and chooses the tests of a run. */
#ifndef RUNNER_PLAN_H
#define RUNNER_PLAN_H

#include "script/script.h"

typedef struct {
    const char *const *suites; /* names or paths; none means all that ship */
    size_t suite_count;
    const char *const *globs; /* none means every test */
    size_t glob_count;
    const char *const *parameters; /* NAME=VALUE */
    size_t parameter_count;
    const char *profile; /* or NULL */
    bool with_opt_in;    /* also those that no glob names exactly, as for a listing */
} plan_options_t;

typedef struct plan plan_t;

/* A glob that matches no test is a problem, and so is a plan with no test. The options have to
 * outlive the plan. */
plan_t *plan_load(const plan_options_t *options, problem_t *problem);
void plan_free(plan_t *plan);

const plan_options_t *plan_options(const plan_t *plan);
script_t *plan_script(const plan_t *plan);
const hart_extension_t *plan_extension(const plan_t *plan);

size_t plan_count(const plan_t *plan);
/* `index` counts the tests of the script. */
bool plan_includes(const plan_t *plan, size_t index);

#endif
