/* What a person sees of a test run: results, progress, and requests for a hand. */
#ifndef CLI_TEST_CONSOLE_H
#define CLI_TEST_CONSOLE_H

#include "reports/report.h"
#include "runner/runner.h"

typedef struct {
    const char *target;
    report_style_t style;
    int64_t started_ns;
} test_console_t;

runner_events_t test_console_events(test_console_t *console);
void test_console_end(const test_console_t *console, const json_t *report);

/* NULL unless a person is at the terminal. */
fixture_prompt_t *test_console_prompt(void);

#endif
