#include "emulated/emulated.h"

#include "emu/faults.h"
#include "emu/profile.h"
#include "support/files.h"

#include <stdlib.h>

#define MAX_FAULT_FILE (4 << 20)
#define MAX_TARGET_ITEMS 128

emu_profile_t *emulated_read_profile(const char *name, problem_t *problem) {
    size_t length = 0;
    char *path = data_profile_path(name, problem);
    char *text = path != NULL ? file_read(path, EMU_PROFILE_MAX_TEXT, &length, problem) : NULL;
    emu_profile_t *profile = text != NULL ? emu_profile_load(path, text, length, problem) : NULL;
    free(text);
    free(path);
    return profile;
}

/* The caller frees its text, which is NULL after a failure. */
static emu_script_t read_script(const char *path, problem_t *problem) {
    emu_script_t script = {.name = path};
    script.text = path != NULL ? file_read(path, MAX_FAULT_FILE, &script.length, problem) : NULL;
    return script;
}

static emu_faults_t *start_faults(problem_t *problem) {
    emu_script_t scripts[] = {
        read_script(data_path("faults/runtime/messages.lua", problem), problem),
        read_script(data_path("faults/runtime/engine.lua", problem), problem),
    };
    emu_faults_t *faults = scripts[0].text != NULL && scripts[1].text != NULL
                               ? emu_faults_create(&scripts[0], &scripts[1], problem)
                               : NULL;
    for (size_t i = 0; i < 2; i++) {
        free((void *)scripts[i].name);
        free((void *)scripts[i].text);
    }
    return faults;
}

static bool load_fault_file(emu_faults_t *faults, const char *path, bool activate,
                            problem_t *problem) {
    emu_script_t script = read_script(path, problem);
    bool loaded = script.text != NULL && emu_faults_load(faults, &script, activate, problem);
    free((void *)script.text);
    return loaded;
}

emu_faults_t *emulated_read_faults(problem_t *problem) {
    char *folder = data_path("faults", problem);
    char **paths = folder != NULL ? file_list(folder, ".lua", problem) : NULL;
    free(folder);
    if (paths == NULL) {
        return NULL;
    }
    emu_faults_t *faults = start_faults(problem);
    for (char **path = paths; faults != NULL && *path != NULL; path++) {
        if (!load_fault_file(faults, *path, false, problem)) {
            emu_faults_free(faults);
            faults = NULL;
        }
    }
    file_list_free(paths);
    return faults;
}

static bool activate_fault(emu_faults_t *faults, const char *name, problem_t *problem) {
    const char *suffix = strrchr(name, '.');
    return suffix != NULL && strcmp(suffix, ".lua") == 0
               ? load_fault_file(faults, name, true, problem)
               : emu_faults_activate(faults, name, problem);
}

static bool add_device(emu_loop_t *loop, const char *profile_name,
                       const emulated_options_t *options, problem_t *problem) {
    emu_profile_t *profile = emulated_read_profile(profile_name, problem);
    emu_faults_t *faults = NULL;
    bool ready = profile != NULL;
    if (ready && options->fault_count > 0) {
        faults = emulated_read_faults(problem);
        ready = faults != NULL;
    }
    for (size_t i = 0; ready && i < options->fault_count; i++) {
        ready = activate_fault(faults, options->faults[i], problem);
    }
    if (!ready) {
        emu_profile_free(profile);
        emu_faults_free(faults);
        return false;
    }
    return emu_loop_add(loop, profile, faults, problem);
}

emu_loop_t *emulated_open(const emulated_options_t *options, problem_t *problem) {
    emu_loop_t *loop = emu_loop_create(problem);
    for (size_t i = 0; loop != NULL && (i == 0 || i < options->profile_count); i++) {
        const char *name = options->profile_count > 0 ? options->profiles[i] : "hart7";
        if (!add_device(loop, name, options, problem)) {
            emu_loop_free(loop);
            loop = NULL;
        }
    }
    return loop;
}

/* What follows `key`, or NULL if the item does not start with it. */
static const char *value_of(const char *item, const char *key) {
    return strncmp(item, key, strlen(key)) == 0 ? item + strlen(key) : NULL;
}

static emu_loop_t *open_items(char *items, problem_t *problem) {
    const char *profiles[MAX_TARGET_ITEMS];
    const char *faults[MAX_TARGET_ITEMS];
    emulated_options_t options = {profiles, 0, faults, 0};
    char *rest = NULL;
    for (char *item = strtok_r(items, ",", &rest); item != NULL;
         item = strtok_r(NULL, ",", &rest)) {
        if (options.profile_count + options.fault_count == MAX_TARGET_ITEMS) {
            problem_set(problem, "an emu: target has at most %d parts", MAX_TARGET_ITEMS);
            return NULL;
        }
        if (value_of(item, "fault=") != NULL) {
            faults[options.fault_count++] = value_of(item, "fault=");
        } else if (value_of(item, "profile=") != NULL) {
            profiles[options.profile_count++] = value_of(item, "profile=");
        } else if (item == items) {
            profiles[options.profile_count++] = item;
        } else {
            problem_set(problem, "'%s' in an emu: target should be fault=NAME or profile=NAME",
                        item);
            return NULL;
        }
    }
    return emulated_open(&options, problem);
}

emu_loop_t *emulated_open_target(const char *target, problem_t *problem) {
    char *items = strdup(target);
    if (items == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    emu_loop_t *loop = open_items(items, problem);
    free(items);
    return loop;
}
