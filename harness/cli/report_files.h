/* The --json, --junit and --html options of `test` and `analyze`. */
#ifndef CLI_REPORT_FILES_H
#define CLI_REPORT_FILES_H

#include "cli.h"
#include "reports/report.h"

extern const cli_option_t cli_report_options[];

bool cli_reports_wanted(const cli_args_t *args);
/* Before the work starts: whether each file could be written, and is no other file of this run. */
bool cli_reports_check(const cli_args_t *args, problem_t *problem);
/* Writes each file that it can, and says why for the others. */
bool cli_reports_write(const cli_args_t *args, const json_t *report);

#endif
