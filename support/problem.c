#include "support/problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void describe(problem_t *problem, problem_kind_t kind, const char *format, va_list values) {
    /* Built apart, since one of the values may be the old message. */
    problem_t described = {.kind = kind};
    vsnprintf(described.message, sizeof described.message, format, values);
    if (problem) {
        *problem = described;
    }
}

bool problem_set(problem_t *problem, const char *format, ...) {
    va_list values;
    va_start(values, format);
    describe(problem, PROBLEM_INPUT, format, values);
    va_end(values);
    return false;
}

bool problem_set_device(problem_t *problem, const char *format, ...) {
    va_list values;
    va_start(values, format);
    describe(problem, PROBLEM_DEVICE, format, values);
    va_end(values);
    return false;
}

bool problem_prefix(problem_t *problem, const char *format, ...) {
    if (!problem) {
        return false;
    }
    problem_t context;
    va_list values;
    va_start(values, format);
    describe(&context, problem->kind, format, values);
    va_end(values);
    problem_set(problem, "%s: %s", context.message, problem->message);
    problem->kind = context.kind;
    return false;
}
