#include "test_console.h"

#include "cli.h"
#include "support/clock.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

/* Less time than this says little about the pace of the rest. */
#define SECONDS_BEFORE_ESTIMATE 1

typedef void writer_t(text_t *out, const json_t *document, report_style_t style);

static bool print(const test_console_t *console, writer_t *write, const json_t *document) {
    text_t out = {0};
    write(&out, document, console->style);
    if (out.length > 0) {
        cli_progress_clear();
    }
    bool printed = cli_print(&out);
    text_free(&out);
    return printed;
}

static void show_head(void *context, const json_t *report) {
    test_console_t *console = context;
    console->started_ns = clock_monotonic_ns();
    print(console, report_add_test_head, report);
}

static void show_progress(void *context, const script_test_t *test, double done, size_t total) {
    const test_console_t *console = context;
    double elapsed = (double)(clock_monotonic_ns() - console->started_ns) / (double)NS_PER_SECOND;
    size_t number = done < (double)total ? (size_t)done + 1 : total;
    if (done <= 0 || elapsed < SECONDS_BEFORE_ESTIMATE) {
        cli_progress("%zu/%zu  %s", number, total, test->id);
        return;
    }
    long left = (long)fmin(elapsed * ((double)total - done) / done, INT32_MAX);
    cli_progress("%zu/%zu  about %ld:%02ld:%02ld left  %s", number, total, left / 3600,
                 left / 60 % 60, left % 60, test->id);
}

static bool show_test(void *context, const json_t *test) {
    return print(context, report_add_test, test);
}

static void show_snapshot(void *context, const char *path) {
    const test_console_t *console = context;
    cli_warn("settings are saved; if this run is cut off, put them back with: "
             "hartcheck restore %s %s",
             console->target, path);
}

runner_events_t test_console_events(test_console_t *console) {
    return (runner_events_t){show_head, show_progress, show_test, show_snapshot, console};
}

void test_console_end(const test_console_t *console, const json_t *report) {
    cli_progress_clear();
    print(console, report_add_test_end, report);
    const char *snapshot = json_string_value(json_object_get(report, "snapshot"));
    if (snapshot != NULL) {
        cli_warn("the device is not as it was; to try again: hartcheck restore %s %s",
                 console->target, snapshot);
    }
}

static bool ask(const char *instruction) {
    cli_progress_clear();
    fprintf(stderr, "%s, then press Enter (or s and Enter to skip such steps): ", instruction);
    char line[64];
    clearerr(stdin);
    return fgets(line, sizeof line, stdin) != NULL && line[strspn(line, " \t\r")] == '\n';
}

fixture_prompt_t *test_console_prompt(void) {
    return isatty(STDIN_FILENO) && isatty(STDERR_FILENO) ? ask : NULL;
}
