/* The result of `test` or `analyze` is one JSON document (docs/reports.md); these format it. */
#ifndef REPORTS_REPORT_H
#define REPORTS_REPORT_H

#include "reports/frames.h"

#define REPORT_FORMAT_VERSION 1
#define HARTCHECK_NOTICE \
    "hartcheck prepares a device for registration; it is not FieldComm Group's official test."

/* The keys that every report starts with. `kind` is "test", "analyze" or "compare". */
json_t *report_new(const char *kind);
void report_mark_incomplete(json_t *report, const char *reason);

/* Unlike json_string, this takes any bytes: those that are not UTF-8 become U+FFFD. */
json_t *report_string(const char *text);

typedef struct {
    bool colour;
    bool verbose; /* leave nothing out, passed and skipped tests included */
} report_style_t;

/* For the terminal. A test run is written as it goes: the head once the device is known, each test
 * as it ends, and then the end. */
void report_add_test_head(text_t *out, const json_t *report, report_style_t style);
void report_add_test(text_t *out, const json_t *test, report_style_t style);
void report_add_test_end(text_t *out, const json_t *report, report_style_t style);
void report_add_analysis(text_t *out, const json_t *report, report_style_t style);
void report_add_comparison(text_t *out, const json_t *report, report_style_t style);

/* For files. A comparison has only the first. */
typedef void report_writer_t(text_t *out, const json_t *report);
report_writer_t report_add_json;
report_writer_t report_add_junit;
report_writer_t report_add_html;

#endif
