#include "test_plan.h"

static bool collect(const cli_args_t *args, const char *option, const char **values, size_t *count,
                    problem_t *problem) {
    for (const char *value; (value = cli_value_at(args, option, *count)) != NULL; ++*count) {
        if (*count == TEST_PLAN_MAX_VALUES) {
            return problem_set(problem, "--%s is given more than %d times", option,
                               TEST_PLAN_MAX_VALUES);
        }
        values[*count] = value;
    }
    return true;
}

plan_t *test_plan_load(const cli_args_t *args, bool with_opt_in, test_plan_values_t *values,
                       problem_t *problem) {
    plan_options_t options = {
        .suites = values->suites,
        .globs = values->globs,
        .parameters = values->parameters,
        .profile = cli_value(args, "profile"),
        .with_opt_in = with_opt_in,
    };
    bool collected = collect(args, "suite", values->suites, &options.suite_count, problem) &&
                     collect(args, "test", values->globs, &options.glob_count, problem) &&
                     collect(args, "param", values->parameters, &options.parameter_count, problem);
    return collected ? plan_load(&options, problem) : NULL;
}
