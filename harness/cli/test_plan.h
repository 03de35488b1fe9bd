/* The --suite, --test, --param and --profile options of `test` and `list tests`. */
#ifndef CLI_TEST_PLAN_H
#define CLI_TEST_PLAN_H

#include "cli.h"
#include "runner/plan.h"

#define TEST_PLAN_MAX_VALUES 4096

typedef struct {
    const char *suites[TEST_PLAN_MAX_VALUES];
    const char *globs[TEST_PLAN_MAX_VALUES];
    const char *parameters[TEST_PLAN_MAX_VALUES];
} test_plan_values_t;

/* `values` has to outlive the plan. */
plan_t *test_plan_load(const cli_args_t *args, bool with_opt_in, test_plan_values_t *values,
                       problem_t *problem);

#endif
