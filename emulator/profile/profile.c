#include "parts.h"

#include <stdlib.h>

static const sandbox_limits_t limits = {.memory_bytes = 32 << 20, .instructions = 10000000};

static void read_format(reader_t *reader, void *target) {
    (void)target;
    int64_t format = read_integer(reader, 1, INT32_MAX);
    if (format > EMU_PROFILE_FORMAT) {
        reader_fail(reader, "%d is newer than this hartcheck, which reads format %d", (int)format,
                    EMU_PROFILE_FORMAT);
    }
}

/* Its arguments are the profile, and the function that the file compiled to. */
static int run_and_read(lua_State *lua) {
    emu_profile_t *profile = lua_touserdata(lua, 1);
    reader_t *reader = &profile->reader;
    lua_call(lua, 0, 1);
    if (!lua_istable(lua, -1)) {
        reader_fail(reader, "a profile must end with return { format = 1, ... }");
    }
    if (!read_key(reader, "format", read_format, NULL)) {
        reader_fail(reader, "the key 'format' is missing: write format = %d", EMU_PROFILE_FORMAT);
    }
    read_device(reader, &profile->device, false);
    read_key(reader, "description", read_name, (void *)&profile->description);
    read_key(reader, "answers", read_fixed_answers, profile);
    read_key(reader, "fixed_status", read_u8, &profile->fixed_status);
    return 0;
}

static bool load(emu_profile_t *profile, const char *name, const char *text, size_t length,
                 problem_t *problem) {
    /* The text is kept to find the lines of mistakes that handlers make later. */
    char *copy = malloc(length + 1);
    profile->reader =
        (reader_t){.file = strdup(name), .text = copy, .text_length = length, .profile = profile};
    if (copy == NULL || profile->reader.file == NULL) {
        return problem_set(problem, "%s: out of memory", name);
    }
    memcpy(copy, text, length);

    lua_State *lua = profile->reader.lua = sandbox_open(limits, problem);
    if (lua == NULL) {
        return false;
    }
    lua_pushcfunction(lua, run_and_read);
    lua_pushlightuserdata(lua, profile);
    if (!sandbox_load(lua, name, text, length, problem)) {
        return false;
    }
    if (sandbox_call(lua, 2, 0, problem)) {
        return true;
    }
    if (problem != NULL && strstr(problem->message, name) == NULL) {
        problem_prefix(problem, "%s", name);
    }
    return false;
}

emu_profile_t *emu_profile_load(const char *name, const char *text, size_t length,
                                problem_t *problem) {
    emu_profile_t *profile = calloc(1, sizeof *profile);
    if (profile == NULL) {
        problem_set(problem, "%s: out of memory", name);
        return NULL;
    }
    profile->description = "";
    if (!load(profile, name, text, length, problem)) {
        emu_profile_free(profile);
        return NULL;
    }
    return profile;
}

void emu_profile_free(emu_profile_t *profile) {
    if (profile == NULL) {
        return;
    }
    if (profile->reader.lua != NULL) {
        sandbox_close(profile->reader.lua);
    }
    free((void *)profile->reader.file);
    free((void *)profile->reader.text);
    free(profile);
}

const char *emu_profile_description(const emu_profile_t *profile) {
    return profile->description;
}

emu_config_t *emu_profile_config(emu_profile_t *profile) {
    return &profile->device.config;
}

emu_stored_t *emu_profile_stored(emu_profile_t *profile) {
    return &profile->stored;
}

bool emu_profile_check(emu_profile_t *profile, problem_t *problem) {
    if (!profile->broken) {
        return true;
    }
    profile->broken = false;
    return problem_set(problem, "%s", profile->problem.message);
}
