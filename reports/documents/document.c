#include "wording.h"

#include <time.h>

json_t *report_new(const char *kind) {
    char started[32] = "";
    time_t now = time(NULL);
    struct tm utc;
    strftime(started, sizeof started, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &utc));
    return json_pack("{si ss s{ss ss} ss ss sb}", "format", REPORT_FORMAT_VERSION, "kind", kind,
                     "tool", "name", "hartcheck", "version", HARTCHECK_VERSION, "notice",
                     HARTCHECK_NOTICE, "started", started, "complete", true);
}

void report_mark_incomplete(json_t *report, const char *reason) {
    json_object_set_new(report, "complete", json_false());
    json_object_set_new(report, "incomplete_reason", report_string(reason));
}

json_t *report_string(const char *text) {
    json_t *string = json_string(text);
    if (string || !text) {
        return string;
    }
    text_t quoted = {0};
    text_add_json_string(&quoted, text, strlen(text));
    string = json_loads(text_string(&quoted), JSON_DECODE_ANY, NULL);
    text_free(&quoted);
    return string;
}

static int add_dumped(const char *buffer, size_t size, void *out) {
    text_add_span(out, buffer, size);
    return 0;
}

void report_add_json(text_t *out, const json_t *report) {
    /* 16 digits keep the microseconds of a time, and do not turn 0.1 into 0.10000000000000001. */
    if (json_dump_callback(report, add_dumped, out, JSON_INDENT(1) | JSON_REAL_PRECISION(16))) {
        out->failed = true;
    }
    text_add_char(out, '\n');
}

const char *doc_string(const json_t *string) {
    return json_is_string(string) ? json_string_value(string) : "";
}

const char *doc_text(const json_t *object, const char *key) {
    return doc_string(json_object_get(object, key));
}

double doc_number(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

long long doc_integer(const json_t *object, const char *key) {
    return json_integer_value(json_object_get(object, key));
}

size_t doc_count(const json_t *object, const char *key) {
    return json_array_size(json_object_get(object, key));
}

bool doc_has(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return value && !json_is_null(value) && !(json_is_string(value) && !json_string_length(value));
}

bool doc_is(const json_t *object, const char *key, const char *value) {
    return strcmp(doc_text(object, key), value) == 0;
}

size_t doc_count_where(const json_t *array, const char *key, const char *value) {
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(array); i++) {
        count += doc_is(json_array_get(array, i), key, value);
    }
    return count;
}

doc_tone_t doc_tone(const char *word) {
    if (strcmp(word, "fail") == 0 || strcmp(word, "error") == 0) {
        return DOC_BAD;
    }
    return strncmp(word, "warn", strlen("warn")) == 0 ? DOC_DOUBTFUL : DOC_GOOD;
}

const char *doc_verdict(const json_t *report, doc_tone_t *tone) {
    const json_t *summary = json_object_get(report, "summary");
    bool is_test = doc_is(report, "kind", "test");
    *tone = DOC_BAD;
    if (doc_integer(summary, is_test ? "fail" : "error") > 0) {
        return is_test ? "FAILED" : "ERRORS FOUND";
    }
    if (doc_count(report, "not_restored") > 0) {
        return "NOT RESTORED";
    }
    if (json_is_false(json_object_get(report, "complete")) || doc_integer(summary, "error") > 0) {
        return "INCOMPLETE";
    }
    *tone = DOC_DOUBTFUL;
    if (doc_integer(summary, is_test ? "warn" : "warning") > 0) {
        return is_test ? "PASSED WITH WARNINGS" : "WARNINGS ONLY";
    }
    if (is_test && doc_integer(summary, "pass") == 0) {
        return "NOTHING TESTED";
    }
    *tone = DOC_GOOD;
    return is_test ? "PASSED" : "NO ERRORS";
}

const json_t *doc_new_evidence(const json_t *test, const json_t *finding, const json_t *previous) {
    const json_t *index = json_object_get(finding, "exchange");
    if (!json_is_integer(index) || json_equal(index, json_object_get(previous, "exchange"))) {
        return NULL;
    }
    return json_array_get(json_object_get(test, "exchanges"), (size_t)json_integer_value(index));
}
