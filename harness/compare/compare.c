#include "compare/compare.h"

#include "changes.h"
#include "support/files.h"

#include <stdarg.h>
#include <stdlib.h>

#define MAX_REPORT_BYTES ((size_t)128 << 20)

static const char *const severity_names[] = {
    [CHANGE_BREAK] = "break", [CHANGE_FIXED] = "fixed", [CHANGE_NOTE] = "note"};

void changes_add(json_t *changes, change_kind_t kind, const char *format, ...) {
    va_list values;
    va_start(values, format);
    json_t *message = json_vsprintf(format, values);
    va_end(values);
    json_array_append_new(changes, json_pack("{ss ss so ss*}", "change", kind.id, "severity",
                                             severity_names[kind.severity], "message", message,
                                             "spec", kind.spec));
}

static bool check_report(const json_t *report, const char *path, problem_t *problem) {
    if (doc_integer(report, "format") > REPORT_FORMAT_VERSION) {
        return problem_set(problem, "%s has format %lld, which needs a newer hartcheck", path,
                           doc_integer(report, "format"));
    }
    if (doc_integer(report, "format") < 1 || !json_is_array(json_object_get(report, "tests"))) {
        return problem_set(problem, "%s is not a report written by 'hartcheck test --json'", path);
    }
    return doc_has(json_object_get(report, "device"), "device_type") ||
           problem_set(problem, "%s is from a run that never reached its device", path);
}

static json_t *load_report(const char *path, problem_t *problem) {
    size_t length = 0;
    char *content = file_read(path, MAX_REPORT_BYTES, &length, problem);
    if (!content) {
        return NULL;
    }
    json_error_t error;
    json_t *report = json_loadb(content, length, JSON_ALLOW_NUL, &error);
    free(content);
    if (!report) {
        problem_set(problem, "%s:%d: not a JSON report: %s", path, error.line, error.text);
    } else if (!check_report(report, path, problem)) {
        json_decref(report);
        return NULL;
    }
    /* The frames are most of a report, and play no part here. */
    json_t *test = NULL;
    DOC_FOREACH(test, report, "tests") {
        json_object_del(test, "exchanges");
    }
    return report;
}

static void note_if_incomplete(json_t *changes, const json_t *report, const char *which) {
    if (doc_has(report, "incomplete_reason")) {
        changes_add(changes, (change_kind_t){"incomplete", CHANGE_NOTE, NULL},
                    "the %s run is incomplete: %s", which, doc_text(report, "incomplete_reason"));
    }
}

static json_t *compare_reports(const json_t *older, const json_t *newer) {
    json_t *found = json_array();
    changes_find_in_device(found, older, newer);
    changes_find_in_tests(found, older, newer);
    note_if_incomplete(found, older, "old");
    note_if_incomplete(found, newer, "new");

    json_t *changes = json_array();
    json_t *summary = json_object();
    for (size_t severity = 0; severity < COUNT_OF(severity_names); severity++) {
        size_t before = json_array_size(changes);
        for (size_t i = 0; i < json_array_size(found); i++) {
            if (doc_is(json_array_get(found, i), "severity", severity_names[severity])) {
                json_array_append(changes, json_array_get(found, i));
            }
        }
        json_object_set_new(summary, severity_names[severity],
                            json_integer((json_int_t)(json_array_size(changes) - before)));
    }
    json_decref(found);
    json_t *report = report_new("compare");
    json_object_set(report, "old", json_object_get(older, "device"));
    json_object_set(report, "new", json_object_get(newer, "device"));
    json_object_set_new(report, "summary", summary);
    json_object_set_new(report, "changes", changes);
    return report;
}

json_t *compare_files(const char *old_path, const char *new_path, problem_t *problem) {
    json_t *older = load_report(old_path, problem);
    json_t *newer = older ? load_report(new_path, problem) : NULL;
    long long old_type = doc_integer(json_object_get(older, "device"), "device_type");
    long long new_type = doc_integer(json_object_get(newer, "device"), "device_type");
    json_t *report = NULL;
    if (newer && old_type != new_type) {
        problem_set(problem,
                    "%s is of device type 0x%04llX and %s of 0x%04llX; the revision rules hold "
                    "only within one type",
                    old_path, old_type, new_path, new_type);
    } else if (newer) {
        report = compare_reports(older, newer);
    }
    json_decref(older);
    json_decref(newer);
    return report;
}
