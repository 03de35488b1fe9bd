/* Standard output, standard error and signals. */
#include "frontend.h"

#include "support/clock.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define PROGRESS_INTERVAL_NS (200 * NS_PER_MS)
#define DEFAULT_COLUMNS 80
#define ERASE_LINE "\r\033[K"

static int output_errno;
static bool progress_shown;
static volatile sig_atomic_t interrupted;

static bool is_capable_terminal(int stream) {
    const char *terminal = getenv("TERM");
    return isatty(stream) && !(terminal && strcmp(terminal, "dumb") == 0);
}

bool cli_use_colour(void) {
    const char *no_colour = getenv("NO_COLOR");
    return is_capable_terminal(STDOUT_FILENO) && !(no_colour && *no_colour);
}

void cli_progress_clear(void) {
    if (progress_shown) {
        fputs(ERASE_LINE, stderr);
        progress_shown = false;
    }
}

void cli_progress(const char *format, ...) {
    static int64_t next_ns;
    int64_t now = clock_monotonic_ns();
    if (now < next_ns) {
        return;
    }
    bool first_call = next_ns == 0;
    next_ns = now + PROGRESS_INTERVAL_NS;
    /* A job that ends within the first interval shows nothing. */
    if (first_call || !is_capable_terminal(STDERR_FILENO)) {
        return;
    }
    char message[256];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);

    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    text_t line = {0};
    text_add_for_terminal(&line, message, strlen(message));
    fprintf(stderr, ERASE_LINE "%.*s", (window.ws_col ? window.ws_col : DEFAULT_COLUMNS) - 1,
            text_string(&line));
    text_free(&line);
    progress_shown = true;
}

void cli_warn(const char *format, ...) {
    char message[2048];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);

    text_t line = {0};
    text_add_for_terminal(&line, message, strlen(message));
    cli_progress_clear();
    fprintf(stderr, "hartcheck: %s\n", text_string(&line));
    text_free(&line);
}

int cli_fail(const problem_t *problem) {
    cli_warn("%s", problem->message);
    return problem->kind == PROBLEM_DEVICE ? CLI_EXIT_DEVICE : CLI_EXIT_USAGE;
}

bool cli_print(text_t *text) {
    if (progress_shown && text->length > 0 && isatty(STDOUT_FILENO)) {
        cli_progress_clear();
    }
    for (size_t done = 0; done < text->length && output_errno == 0;) {
        ssize_t written = write(STDOUT_FILENO, text->data + done, text->length - done);
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno != EINTR) {
            output_errno = errno;
        }
    }
    if (text->failed && output_errno == 0) {
        output_errno = ENOMEM;
    }
    text->length = 0;
    return output_errno == 0;
}

int cli_finish_output(int exit_code) {
    cli_progress_clear();
    if (output_errno == 0) {
        return exit_code;
    }
    cli_warn("cannot write to standard output: %s", strerror(output_errno));
    return exit_code == CLI_EXIT_DEVICE ? exit_code : CLI_EXIT_USAGE;
}

static void note_interrupt(int signal_number) {
    interrupted = signal_number;
}

const volatile sig_atomic_t *cli_catch_interrupts(void) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = note_interrupt};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        sigaction(signals[i], &action, NULL);
    }
    return &interrupted;
}
