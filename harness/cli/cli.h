/* What a subcommand declares, and what it is given. Help, the manual page and shell completion
 * are all made from these declarations. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "support/problem.h"
#include "support/text.h"

#include <signal.h>

enum {
    CLI_EXIT_OK = 0,
    CLI_EXIT_FAILED = 1,
    CLI_EXIT_USAGE = 2,
    CLI_EXIT_DEVICE = 3,
    CLI_EXIT_INTERRUPTED = 130,
};

/* A list of options ends with {0}. */
typedef struct {
    const char *name;  /* without the dashes */
    const char *value; /* such as "FILE" or "text|jsonl"; choices are enforced. NULL for a flag */
    const char *help;
    char letter; /* its short form, or 0 */
} cli_option_t;

typedef struct cli_args cli_args_t;

typedef struct {
    const char *name;
    const char *operands; /* as usage shows them */
    size_t min_operands;
    size_t max_operands; /* SIZE_MAX for any number */
    const char *summary;
    const char *description;
    const cli_option_t *options[8]; /* its own list, then shared ones */
    const char *examples;           /* one a line */
    int (*run)(const cli_args_t *args);
} cli_command_t;

/* A topic of `hartcheck list`. */
typedef int cli_list_t(const cli_args_t *args, bool jsonl);

/* These give NULL past the last one. */
const char *cli_operand(const cli_args_t *args, size_t index);
const char *cli_value_at(const cli_args_t *args, const char *option, size_t index);
/* The last value given, or NULL. */
const char *cli_value(const cli_args_t *args, const char *option);
bool cli_flag(const cli_args_t *args, const char *option);
/* These leave `*value` alone if the option is absent. Integers are decimal, or hex after 0x. */
bool cli_integer(const cli_args_t *args, const char *option, int64_t min, int64_t max,
                 int64_t *value, problem_t *problem);
bool cli_seconds(const cli_args_t *args, const char *option, int64_t *value_ns, problem_t *problem);
bool cli_parse_integer(const char *text, int64_t min, int64_t max, int64_t *value);

/* Prints the problem on standard error, and returns its exit code. */
int cli_fail(const problem_t *problem);
/* One line on standard error. */
void cli_warn(const char *format, ...) PRINTF_LIKE(1);
/* Writes and empties `text` on standard output. Once it returns false, stop: main reports why. */
bool cli_print(text_t *text);
bool cli_use_colour(void);
/* A status line on standard error, only on a terminal and a few times a second. */
void cli_progress(const char *format, ...) PRINTF_LIKE(1);
void cli_progress_clear(void);

/* From now on SIGINT, SIGTERM and SIGHUP set the flag, and interrupt blocking calls. */
const volatile sig_atomic_t *cli_catch_interrupts(void);

#endif
