/* Tests whose verdict differs. */
#include "changes.h"

static const change_kind_t newly_failing = {"newly-failing", CHANGE_BREAK, NULL};
static const change_kind_t fixed = {"fixed", CHANGE_FIXED, NULL};
static const change_kind_t newly_warning = {"newly-warning", CHANGE_NOTE, NULL};
static const change_kind_t still_failing = {"still-failing", CHANGE_NOTE, NULL};
static const change_kind_t not_tested = {"no-longer-tested", CHANGE_NOTE, NULL};

static bool was_judged(const json_t *test) {
    return doc_is(test, "verdict", "pass") || doc_is(test, "verdict", "warn") ||
           doc_is(test, "verdict", "fail");
}

/* A waiver hides a failure from the verdict, and neither causes nor mends it. */
static bool deviates(const json_t *test) {
    return doc_is(test, "verdict", "fail") ||
           (doc_is(test, "verdict", "warn") && doc_has(test, "waiver"));
}

/* `older` is NULL for a test that the old run lacks. */
static void compare_test(json_t *changes, const json_t *older, const json_t *newer) {
    const char *id = doc_text(newer, "id");
    const char *reason = doc_text(newer, "reason");
    change_kind_t kind = deviates(older) ? still_failing : newly_failing;
    kind.spec = doc_has(newer, "spec") ? doc_text(newer, "spec") : NULL;
    if (doc_is(newer, "verdict", "fail")) {
        changes_add(changes, kind, "%s %s: %s", id,
                    deviates(older)     ? "still fails"
                    : was_judged(older) ? "now fails"
                                        : "fails, and was not run before",
                    reason);
    } else if (deviates(older) && !deviates(newer)) {
        changes_add(changes, fixed, "%s no longer fails", id);
    } else if (doc_is(older, "verdict", "warn") && doc_is(newer, "verdict", "pass")) {
        changes_add(changes, fixed, "%s no longer warns", id);
    } else if (doc_is(older, "verdict", "pass") && doc_is(newer, "verdict", "warn")) {
        changes_add(changes, newly_warning, "%s now warns: %s", id, reason);
    }
}

void changes_find_in_tests(json_t *changes, const json_t *older, const json_t *newer) {
    json_t *unmatched = json_object();
    json_t *test = NULL;
    DOC_FOREACH(test, older, "tests") {
        if (was_judged(test)) {
            json_object_set(unmatched, doc_text(test, "id"), test);
        }
    }
    DOC_FOREACH(test, newer, "tests") {
        if (was_judged(test)) {
            compare_test(changes, json_object_get(unmatched, doc_text(test, "id")), test);
            json_object_del(unmatched, doc_text(test, "id"));
        }
    }
    if (json_object_size(unmatched) > 0) {
        changes_add(changes, not_tested, "tests that only the old run judged: %zu, such as %s",
                    json_object_size(unmatched), json_object_iter_key(json_object_iter(unmatched)));
    }
    json_decref(unmatched);
}
