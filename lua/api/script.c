#include "native.h"
#include "support/files.h"
#include "support/text.h"

#include <stdlib.h>

#define ENGINE "hartcheck.engine"

const char *const script_step_names[] = {
    [SCRIPT_STEP_POWER_CYCLE] = "power_cycle", [SCRIPT_STEP_WRITE_PROTECT] = "write_protect",
    [SCRIPT_STEP_FIND_BUTTON] = "find_button", [SCRIPT_STEP_PROCESS_VALUE] = "process_value",
    [SCRIPT_STEP_DIAGNOSTIC] = "diagnostic",   [SCRIPT_STEP_COUNT] = NULL,
};

static void provide_native_module(lua_State *lua, script_t *script) {
    const luaL_Reg *const groups[] = {native_catalogue_functions, native_codec_functions,
                                      native_error_functions,     native_request_functions,
                                      native_session_functions,   native_test_functions};
    lua_newtable(lua);
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        lua_pushlightuserdata(lua, script);
        luaL_setfuncs(lua, groups[i], 1);
    }
    modules_provide(lua, "hartcheck.native");
}

/* Its argument is the path of the profile, or nil. */
static int start_engine(lua_State *lua) {
    script_t *script = native_script(lua);
    if (!lua_isnil(lua, 1)) {
        modules_push_file(lua, script, lua_tostring(lua, 1), NULL);
        lua_call(lua, 0, 1);
        lua_setglobal(lua, "profile");
    }
    provide_native_module(lua, script);
    modules_require(lua, script, ENGINE, NULL);
    lua_getfield(lua, -1, "globals");
    for (lua_pushnil(lua); lua_next(lua, -2);) {
        lua_setglobal(lua, lua_tostring(lua, -2));
    }
    lua_pop(lua, 1);
    lua_setfield(lua, LUA_REGISTRYINDEX, ENGINE);
    return 0;
}

/* Its argument is the path of a test file. */
static int load_tests(lua_State *lua) {
    const char *path = lua_tostring(lua, 1);
    const char *slash = strrchr(path, '/');
    lua_pushlstring(lua, path, slash != NULL ? (size_t)(slash - path) + 1 : 0);
    lua_pushliteral(lua, "lib");
    lua_concat(lua, 2);
    modules_push_file(lua, native_script(lua), path, lua_tostring(lua, -1));
    lua_call(lua, 0, 0);

    lua_getfield(lua, LUA_REGISTRYINDEX, ENGINE);
    lua_getfield(lua, -1, "check_loaded");
    lua_call(lua, 0, 0);
    return 0;
}

/* Its argument is NAME=VALUE. */
static int set_parameter(lua_State *lua) {
    const char *assignment = lua_tostring(lua, 1);
    const char *equals = strchr(assignment, '=');
    if (equals == NULL || equals == assignment) {
        return luaL_error(lua, "--param takes NAME=VALUE, not '%s'", assignment);
    }
    lua_getglobal(lua, "parameters");
    lua_pushlstring(lua, assignment, (size_t)(equals - assignment));
    lua_pushstring(lua, equals + 1);
    lua_settable(lua, -3);
    return 0;
}

static bool call_with_text(script_t *script, lua_CFunction function, const char *text,
                           problem_t *problem) {
    lua_pushlightuserdata(script->lua, script);
    lua_pushcclosure(script->lua, function, 1);
    lua_pushstring(script->lua, text);
    return sandbox_call(script->lua, 1, 0, problem);
}

static bool start(script_t *script, const char *profile, problem_t *problem) {
    sandbox_limits_t limits = {SCRIPT_MAX_MEMORY_BYTES, SCRIPT_MAX_INSTRUCTIONS};
    script->lua = sandbox_open(limits, problem);
    script->helper_folder = data_path("lua", problem);
    if (script->lua == NULL || script->helper_folder == NULL) {
        return false;
    }
    char *path = profile != NULL ? data_profile_path(profile, problem) : NULL;
    bool started =
        (profile == NULL || path != NULL) && call_with_text(script, start_engine, path, problem);
    free(path);
    return started;
}

script_t *script_open(const char *profile, const hart_extension_t *extension, problem_t *problem) {
    script_t *script = calloc(1, sizeof *script);
    if (script == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    script->extension = extension;
    if (!start(script, profile, problem)) {
        script_close(script);
        return NULL;
    }
    return script;
}

void script_close(script_t *script) {
    if (script == NULL) {
        return;
    }
    script->host = NULL;
    if (script->lua != NULL) {
        sandbox_close(script->lua);
    }
    for (size_t i = 0; i < script->test_count; i++) {
        free(script->tests[i].id);
        free(script->tests[i].title);
        free(script->tests[i].spec);
        free(script->tests[i].suite);
    }
    free(script->tests);
    free(script->helper_folder);
    free(script);
}

bool script_set_parameter(script_t *script, const char *assignment, problem_t *problem) {
    return call_with_text(script, set_parameter, assignment, problem);
}

bool script_load(script_t *script, const char *path, const char *suite, bool shipped,
                 problem_t *problem) {
    script->loading_suite = suite;
    script->loading_shipped = shipped;
    bool loaded = call_with_text(script, load_tests, path, problem);
    script->loading_suite = NULL;
    if (!loaded && strstr(problem->message, path) == NULL) {
        problem_prefix(problem, "%s", path);
    }
    return loaded;
}

const script_test_t *script_test_at(const script_t *script, size_t index) {
    return index < script->test_count ? &script->tests[index] : NULL;
}

const script_declaration_t *script_declaration_at(const script_t *script, size_t index) {
    return index < script->declaration_count ? &script->declarations[index] : NULL;
}

/* Both `run` and `clean_up` give an ending and a reason. */
static script_ending_t call_engine(script_t *script, const char *function, size_t index,
                                   problem_t *reason) {
    static const char *const names[] = {
        [SCRIPT_DONE] = "done", [SCRIPT_SKIPPED] = "skip", [SCRIPT_RAISED] = "raised"};
    lua_State *lua = script->lua;
    lua_settop(lua, 0);
    lua_getfield(lua, LUA_REGISTRYINDEX, ENGINE);
    lua_pushstring(lua, function);
    lua_rawget(lua, 1);
    lua_pushinteger(lua, (lua_Integer)index + 1);
    if (!sandbox_call(lua, 1, 2, reason)) {
        return SCRIPT_BROKEN;
    }
    const char *ending = lua_isstring(lua, -2) ? lua_tostring(lua, -2) : "";
    problem_set(reason, "%s", lua_isstring(lua, -1) ? lua_tostring(lua, -1) : "");
    script_ending_t found = SCRIPT_DONE;
    while (found < SCRIPT_BROKEN && strcmp(names[found], ending) != 0) {
        found++;
    }
    return found;
}

script_ending_t script_run(script_t *script, size_t index, const script_host_t *host,
                           problem_t *reason) {
    script->host = host;
    return call_engine(script, "run", index, reason);
}

bool script_clean_up(script_t *script, problem_t *reason) {
    return call_engine(script, "clean_up", 0, reason) == SCRIPT_DONE;
}
