/* What main needs beside the subcommands: parsing their arguments and describing them. */
#ifndef CLI_FRONTEND_H
#define CLI_FRONTEND_H

#include "cli.h"

#define CLI_ABOUT "conformance tests and traffic analysis for HART field devices"

/* Ends with NULL. */
extern const cli_command_t *const cli_commands[];

/* The options of all its lists in turn; NULL past the last. */
const cli_option_t *cli_option_at(const cli_command_t *command, size_t index);
/* Lower-case words with bars between them are a closed choice. */
bool cli_is_choice(const char *values);

cli_args_t *cli_args_parse(const cli_command_t *command, int count, char **words,
                           problem_t *problem);
void cli_args_free(cli_args_t *args);

void cli_help_option(text_t *text, const cli_option_t *option);
void cli_help_overview(text_t *text);
void cli_help_command(text_t *text, const cli_command_t *command);
void cli_help_manual(text_t *text);
void cli_help_completion(text_t *text);

/* Flushes standard output, and returns the exit code, which a failed write overrides. */
int cli_finish_output(int exit_code);

#endif
