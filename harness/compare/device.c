/* The field device revision rules (HCF_SPEC-99 section 6). */
#include "changes.h"

#define RULE(number) "HCF_SPEC-99 6, rule " #number
#define REVISION_NUMBERS "HCF_SPEC-99 9.2"
#define UNCLASSIFIED 0

typedef struct {
    json_t *changes;
    const json_t *older;
    const json_t *newer;
    bool revision_raised;
} comparison_t;

static const json_t *find_entry(const json_t *device, const char *list, const char *key,
                                const json_t *like) {
    const json_t *entry = NULL;
    DOC_FOREACH(entry, device, list) {
        if (doc_integer(entry, key) == doc_integer(like, key)) {
            break;
        }
    }
    return entry;
}

static void add_break(const comparison_t *comparison, const char *id, const char *spec,
                      text_t *what) {
    changes_add(comparison->changes, (change_kind_t){id, CHANGE_BREAK, spec}, "%s",
                text_string(what));
}

/* Something new is allowed, but only under a new device revision. */
static void add_addition(const comparison_t *comparison, const char *spec, text_t *what) {
    if (comparison->revision_raised) {
        changes_add(comparison->changes, (change_kind_t){"added", CHANGE_NOTE, spec}, "%s",
                    text_string(what));
    } else {
        text_add(what, ", without a new device revision");
        add_break(comparison, "added-without-revision", spec, what);
    }
}

static void compare_command(const comparison_t *comparison, const json_t *older,
                            const json_t *newer) {
    bool had = json_is_true(json_object_get(older, "implemented"));
    bool has = json_is_true(json_object_get(newer, "implemented"));
    long long old_length = doc_integer(older, "response_length");
    long long new_length = doc_integer(newer, "response_length");
    text_t what = {0};
    text_add_format(&what, "command %lld ", doc_integer(newer, "command"));
    if (had && !has) {
        text_add(&what, "was removed");
        add_break(comparison, "command-removed", RULE(3), &what);
    } else if (has && !had) {
        text_add(&what, "was added");
        add_addition(comparison, REVISION_NUMBERS, &what);
    } else if (doc_has(older, "response_length") && doc_has(newer, "response_length")) {
        text_add_format(&what, "answers with %lld data bytes in place of %lld", new_length,
                        old_length);
        if (new_length < old_length) {
            add_break(comparison, "answer-shortened", RULE(5), &what);
        } else if (new_length > old_length) {
            add_addition(comparison, RULE(5), &what);
        }
    }
    text_free(&what);
}

/* A property may be given a value once, and then never changes. */
static void compare_property(const comparison_t *comparison, const json_t *older,
                             const json_t *newer, const char *key, long long unset,
                             const char *spec) {
    if (!doc_has(older, key) || !doc_has(newer, key) ||
        doc_integer(older, key) == doc_integer(newer, key)) {
        return;
    }
    text_t what = {0};
    text_add_format(&what, "the %s of device variable %lld changed from %lld to %lld", key,
                    doc_integer(newer, "code"), doc_integer(older, key), doc_integer(newer, key));
    if (doc_integer(older, key) == unset) {
        add_addition(comparison, spec, &what);
    } else {
        add_break(comparison, "variable-reclassified", spec, &what);
    }
    text_free(&what);
}

static void compare_variables(const comparison_t *comparison) {
    if (doc_count(comparison->older, "variables") == 0 ||
        doc_count(comparison->newer, "variables") == 0) {
        return;
    }
    text_t what = {0};
    const json_t *variable = NULL;
    DOC_FOREACH(variable, comparison->older, "variables") {
        const json_t *newer = find_entry(comparison->newer, "variables", "code", variable);
        if (!newer) {
            what.length = 0;
            text_add_format(&what, "device variable %lld was removed",
                            doc_integer(variable, "code"));
            add_break(comparison, "variable-removed", RULE(7), &what);
        }
        compare_property(comparison, variable, newer, "classification", UNCLASSIFIED, RULE(9));
        compare_property(comparison, variable, newer, "family", HART_NOT_USED, RULE(8));
    }
    DOC_FOREACH(variable, comparison->newer, "variables") {
        if (!find_entry(comparison->older, "variables", "code", variable)) {
            what.length = 0;
            text_add_format(&what, "device variable %lld was added", doc_integer(variable, "code"));
            add_addition(comparison, RULE(7), &what);
        }
    }
    text_free(&what);
}

static void compare_commands(const comparison_t *comparison) {
    text_t unmatched = {0};
    const json_t *command = NULL;
    DOC_FOREACH(command, comparison->older, "commands") {
        const json_t *newer = find_entry(comparison->newer, "commands", "command", command);
        if (newer) {
            compare_command(comparison, command, newer);
        } else if (json_is_true(json_object_get(command, "implemented"))) {
            text_add_format(&unmatched, "%s%lld", unmatched.length ? ", " : "",
                            doc_integer(command, "command"));
        }
    }
    if (unmatched.length > 0) {
        changes_add(comparison->changes, (change_kind_t){"not-compared", CHANGE_NOTE, NULL},
                    "the new run did not try these commands: %s", text_string(&unmatched));
    }
    text_free(&unmatched);
}

void changes_find_in_device(json_t *changes, const json_t *older, const json_t *newer) {
    comparison_t comparison = {changes, json_object_get(older, "device"),
                               json_object_get(newer, "device"), false};
    long long old_revision = doc_integer(comparison.older, "device_revision");
    long long new_revision = doc_integer(comparison.newer, "device_revision");
    comparison.revision_raised = new_revision > old_revision;
    if (new_revision < old_revision) {
        changes_add(
            changes, (change_kind_t){"revision-lowered", CHANGE_BREAK, REVISION_NUMBERS},
            "the device revision went down from %lld to %lld; are the reports the wrong way round?",
            old_revision, new_revision);
    }
    compare_commands(&comparison);
    compare_variables(&comparison);
}
