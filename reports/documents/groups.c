/* A report's tests, gathered for its summaries. */
#include "wording.h"

#include <ctype.h>

static json_t *member_or_new(json_t *object, const char *key, json_t *(*make)(void)) {
    if (!json_object_get(object, key)) {
        json_object_set_new(object, key, make());
    }
    return json_object_get(object, key);
}

json_t *doc_tests_by_suite(const json_t *report) {
    json_t *suites = json_object();
    json_t *test = NULL;
    DOC_FOREACH(test, report, "tests") {
        json_array_append(member_or_new(suites, doc_text(test, "suite"), json_array), test);
    }
    return suites;
}

/* Reasons that differ only in a closing number, as for absent commands, make one group. */
static void add_skip(json_t *by_stem, const char *reason) {
    size_t length = strlen(reason);
    while (length > 0 && isdigit((unsigned char)reason[length - 1])) {
        length--;
    }
    text_t stem = {0};
    text_add_span(&stem, reason, length);
    json_t *group = member_or_new(by_stem, text_string(&stem), json_object);
    text_free(&stem);
    json_object_set_new(group, "count", json_integer(doc_integer(group, "count") + 1));
    json_object_set_new(member_or_new(group, "numbers", json_object), reason + length, json_true());
}

static json_t *whole_reason(const char *stem, json_t *numbers) {
    text_t reason = {0};
    const char *number = NULL;
    json_t *present = NULL;
    json_object_foreach(numbers, number, present) {
        text_add_format(&reason, "%s%s", reason.length == 0 ? stem : ", ", number);
    }
    json_t *string = json_string(text_string(&reason));
    text_free(&reason);
    return string;
}

json_t *doc_skips_by_reason(const json_t *report) {
    json_t *by_stem = json_object();
    const json_t *test = NULL;
    DOC_FOREACH(test, report, "tests") {
        if (doc_is(test, "verdict", "skip")) {
            add_skip(by_stem, doc_text(test, "reason"));
        }
    }
    json_t *groups = json_array();
    const char *stem = NULL;
    json_t *group = NULL;
    json_object_foreach(by_stem, stem, group) {
        size_t place = 0;
        while (doc_integer(json_array_get(groups, place), "count") >= doc_integer(group, "count")) {
            place++;
        }
        json_object_set_new(group, "reason", whole_reason(stem, json_object_get(group, "numbers")));
        json_array_insert(groups, place, group);
    }
    json_decref(by_stem);
    return groups;
}
