#include "runner/plan.h"

#include "declared/declared.h"
#include "support/files.h"
#include "support/text.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <sys/stat.h>

#define LUA_SUFFIX ".lua"

/* In the order of a full run. */
static const char *const shipped_suites[] = {
    "data-link",  "universal",        "common-practice", "response-codes", "byte-counts",
    "truncation", "delayed-response", "burst",           "io-system",      "hart-ip",
};

struct plan {
    plan_options_t options;
    declared_t *declared;
    script_t *script;
    size_t count;
};

static bool is_shipped(const char *suite) {
    for (size_t i = 0; i < COUNT_OF(shipped_suites); i++) {
        if (strcmp(shipped_suites[i], suite) == 0) {
            return true;
        }
    }
    return false;
}

static bool load_folder(plan_t *plan, const char *folder, const char *suite, bool shipped,
                        problem_t *problem) {
    char **paths = file_list(folder, LUA_SUFFIX, problem);
    bool loaded = paths != NULL;
    if (loaded && paths[0] == NULL) {
        loaded = problem_set(problem, "%s holds no " LUA_SUFFIX " file", folder);
    }
    for (size_t i = 0; loaded && paths[i] != NULL; i++) {
        loaded = script_load(plan->script, paths[i], suite, shipped, problem);
    }
    file_list_free(paths);
    return loaded;
}

static bool load_shipped(plan_t *plan, const char *suite, problem_t *problem) {
    text_t name = {0};
    text_add_format(&name, "suites/%s", suite);
    char *folder = data_path(text_string(&name), problem);
    bool loaded = folder != NULL && load_folder(plan, folder, suite, true, problem);
    free(folder);
    text_free(&name);
    return loaded;
}

/* A user's suite is named after its file or folder. */
static void add_suite_name(text_t *name, const char *path) {
    size_t end = strlen(path);
    while (end > 1 && path[end - 1] == '/') {
        end--;
    }
    size_t start = end;
    while (start > 0 && path[start - 1] != '/') {
        start--;
    }
    size_t suffix = strlen(LUA_SUFFIX);
    if (end - start > suffix && strncmp(path + end - suffix, LUA_SUFFIX, suffix) == 0) {
        end -= suffix;
    }
    text_add_span(name, path + start, end - start);
}

static bool refuse_unknown_suite(const char *suite, problem_t *problem) {
    text_t names = {0};
    for (size_t i = 0; i < COUNT_OF(shipped_suites); i++) {
        text_add_format(&names, "%s%s", i > 0 ? ", " : "", shipped_suites[i]);
    }
    problem_set(problem, "there is no suite '%s': give a file, a folder, or one of %s", suite,
                text_string(&names));
    text_free(&names);
    return false;
}

static bool load_suite(plan_t *plan, const char *suite, problem_t *problem) {
    if (is_shipped(suite)) {
        return load_shipped(plan, suite, problem);
    }
    struct stat status;
    bool exists = stat(suite, &status) == 0;
    if (!exists && strpbrk(suite, "/.") == NULL) {
        return refuse_unknown_suite(suite, problem);
    }
    text_t name = {0};
    add_suite_name(&name, suite);
    bool loaded = exists && S_ISDIR(status.st_mode)
                      ? load_folder(plan, suite, text_string(&name), false, problem)
                      : script_load(plan->script, suite, text_string(&name), false, problem);
    text_free(&name);
    return loaded;
}

static bool is_repeated(const char *const *suites, size_t index) {
    for (size_t i = 0; i < index; i++) {
        if (strcmp(suites[i], suites[index]) == 0) {
            return true;
        }
    }
    return false;
}

static bool load_suites(plan_t *plan, problem_t *problem) {
    bool all = plan->options.suite_count == 0;
    const char *const *suites = all ? shipped_suites : plan->options.suites;
    size_t count = all ? COUNT_OF(shipped_suites) : plan->options.suite_count;
    for (size_t i = 0; i < count; i++) {
        if (!is_repeated(suites, i) && !load_suite(plan, suites[i], problem)) {
            return false;
        }
    }
    return true;
}

static bool chooses(const plan_t *plan, const char *glob, const script_test_t *test) {
    if (test->opt_in && !plan->options.with_opt_in) {
        return strcmp(glob, test->id) == 0;
    }
    return fnmatch(glob, test->id, 0) == 0;
}

bool plan_includes(const plan_t *plan, size_t index) {
    const script_test_t *test = script_test_at(plan->script, index);
    for (size_t i = 0; i < plan->options.glob_count; i++) {
        if (chooses(plan, plan->options.globs[i], test)) {
            return true;
        }
    }
    return plan->options.glob_count == 0 && chooses(plan, "*", test);
}

static bool chooses_any(const plan_t *plan, const char *glob) {
    const script_test_t *test = NULL;
    for (size_t i = 0; (test = script_test_at(plan->script, i)) != NULL; i++) {
        if (chooses(plan, glob, test)) {
            return true;
        }
    }
    return false;
}

static bool choose_tests(plan_t *plan, problem_t *problem) {
    for (size_t i = 0; i < plan->options.glob_count; i++) {
        if (!chooses_any(plan, plan->options.globs[i])) {
            return problem_set(problem, "no test matches '%s'; 'hartcheck list tests' shows them",
                               plan->options.globs[i]);
        }
    }
    for (size_t i = 0; script_test_at(plan->script, i) != NULL; i++) {
        plan->count += plan_includes(plan, i);
    }
    return plan->count > 0 || problem_set(problem, "the suites hold no test to run");
}

static bool open_script(plan_t *plan, problem_t *problem) {
    const char *profile = plan->options.profile;
    if (profile != NULL && (plan->declared = declared_load(profile, problem)) == NULL) {
        return false;
    }
    plan->script = script_open(profile, plan_extension(plan), problem);
    bool opened = plan->script != NULL;
    for (size_t i = 0; opened && i < plan->options.parameter_count; i++) {
        opened = script_set_parameter(plan->script, plan->options.parameters[i], problem);
    }
    return opened;
}

plan_t *plan_load(const plan_options_t *options, problem_t *problem) {
    plan_t *plan = calloc(1, sizeof *plan);
    if (plan == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    plan->options = *options;
    if (!open_script(plan, problem) || !load_suites(plan, problem) ||
        !choose_tests(plan, problem)) {
        plan_free(plan);
        return NULL;
    }
    return plan;
}

void plan_free(plan_t *plan) {
    if (plan != NULL) {
        script_close(plan->script);
        declared_free(plan->declared);
        free(plan);
    }
}

const plan_options_t *plan_options(const plan_t *plan) {
    return &plan->options;
}

script_t *plan_script(const plan_t *plan) {
    return plan->script;
}

const hart_extension_t *plan_extension(const plan_t *plan) {
    return declared_extension(plan->declared);
}

size_t plan_count(const plan_t *plan) {
    return plan->count;
}
