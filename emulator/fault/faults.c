#include "parts.h"

#include <stdlib.h>

static const sandbox_limits_t limits = {.memory_bytes = 64 << 20, .instructions = 10000000};

void engine_push_function(lua_State *lua, const char *name) {
    lua_getfield(lua, LUA_REGISTRYINDEX, ENGINE);
    lua_getfield(lua, -1, name);
    lua_remove(lua, -2);
}

static bool push_script(lua_State *lua, const emu_script_t *script, problem_t *problem) {
    return sandbox_load(lua, script->name, script->text, script->length, problem);
}

static bool start_engine(emu_faults_t *faults, const emu_script_t *messages,
                         const emu_script_t *engine, problem_t *problem) {
    lua_State *lua = faults->lua;
    if (!push_script(lua, engine, problem) || !push_script(lua, messages, problem) ||
        !sandbox_call(lua, 0, 1, problem)) {
        return false;
    }
    lua_pushvalue(lua, -1);
    lua_setfield(lua, LUA_REGISTRYINDEX, MESSAGE_METHODS);
    honest_push(faults);
    if (!sandbox_call(lua, 2, 1, problem)) {
        return false;
    }
    lua_setfield(lua, LUA_REGISTRYINDEX, ENGINE);
    return true;
}

emu_faults_t *emu_faults_create(const emu_script_t *messages, const emu_script_t *engine,
                                problem_t *problem) {
    emu_faults_t *faults = calloc(1, sizeof *faults);
    if (faults == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    faults->lua = sandbox_open(limits, problem);
    if (faults->lua == NULL || !start_engine(faults, messages, engine, problem)) {
        emu_faults_free(faults);
        return NULL;
    }
    return faults;
}

void emu_faults_free(emu_faults_t *faults) {
    if (faults != NULL) {
        sandbox_close(faults->lua);
        free(faults);
    }
}

bool emu_faults_load(emu_faults_t *faults, const emu_script_t *file, bool activate,
                     problem_t *problem) {
    lua_State *lua = faults->lua;
    if (!push_script(lua, file, problem)) {
        return false;
    }
    engine_push_function(lua, "load");
    lua_insert(lua, -2);
    lua_pushstring(lua, file->name);
    lua_pushboolean(lua, activate);
    return sandbox_call(lua, 3, 0, problem);
}

bool emu_faults_activate(emu_faults_t *faults, const char *name, problem_t *problem) {
    engine_push_function(faults->lua, "activate");
    lua_pushstring(faults->lua, name);
    return sandbox_call(faults->lua, 1, 0, problem);
}

typedef struct {
    emu_fault_visitor_t *visit;
    void *context;
} listing_t;

/* The engine calls it with name, description, profile, link, warns, visible, and then the name and
 * default of each argument. */
static int visit_fault(lua_State *lua) {
    const listing_t *listing = lua_touserdata(lua, lua_upvalueindex(1));
    emu_fault_info_t info = {
        .name = luaL_checkstring(lua, 1),
        .description = luaL_checkstring(lua, 2),
        .profile = luaL_checkstring(lua, 3),
        .link = luaL_checkstring(lua, 4),
        .warns = lua_toboolean(lua, 5),
        .visible = lua_toboolean(lua, 6),
    };
    for (int i = 7; i < lua_gettop(lua) && info.argument_count < EMU_FAULT_MAX_ARGUMENTS; i += 2) {
        info.argument_names[info.argument_count] = luaL_checkstring(lua, i);
        info.argument_defaults[info.argument_count++] = luaL_checkstring(lua, i + 1);
    }
    listing->visit(listing->context, &info);
    return 0;
}

bool emu_faults_list(emu_faults_t *faults, emu_fault_visitor_t *visit, void *context,
                     problem_t *problem) {
    listing_t listing = {visit, context};
    engine_push_function(faults->lua, "list");
    lua_pushlightuserdata(faults->lua, &listing);
    lua_pushcclosure(faults->lua, visit_fault, 1);
    return sandbox_call(faults->lua, 1, 0, problem);
}
