#include "sandbox/sandbox.h"

#include "library_limits.h"
#include "support/text.h"

#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>

#define HOOK_INTERVAL 1000
/* So that a loop which builds long strings reaches the limit in time too. */
#define BYTES_PER_INSTRUCTION 64
#define BYTES_PER_MIB (1024 * 1024)

typedef struct {
    sandbox_limits_t limits;
    size_t memory_used;
    uint64_t instructions_used;
    unsigned call_depth;
} usage_t;

static usage_t *usage_of(lua_State *lua) {
    void *usage = NULL;
    lua_getallocf(lua, &usage);
    return usage;
}

static void *allocate(void *context, void *block, size_t old_size, size_t size) {
    usage_t *usage = context;
    /* For a new block, Lua passes a type tag as the old size. */
    size_t others = usage->memory_used - (block ? old_size : 0);
    if (size == 0) {
        free(block);
        usage->memory_used = others;
        return NULL;
    }
    void *resized = size <= usage->limits.memory_bytes - others ? realloc(block, size) : NULL;
    if (resized) {
        usage->memory_used = others + size;
        usage->instructions_used += size / BYTES_PER_INSTRUCTION;
    }
    return resized;
}

static void count_instructions(lua_State *lua, lua_Debug *place) {
    usage_t *usage = usage_of(lua);
    usage->instructions_used += HOOK_INTERVAL;
    if (usage->instructions_used <= usage->limits.instructions) {
        return;
    }
    /* Every further instruction fails as well, so pcall does not help a runaway script. */
    lua_sethook(lua, count_instructions, LUA_MASKCOUNT, 1);
    lua_getinfo(lua, "Sl", place);
    lua_pushfstring(lua, "%s:%d: the script was stopped at the limit of %I instructions",
                    place->short_src, place->currentline, (lua_Integer)usage->limits.instructions);
    lua_error(lua);
}

void sandbox_renew_budget(lua_State *lua) {
    usage_of(lua)->instructions_used = 0;
    lua_sethook(lua, count_instructions, LUA_MASKCOUNT, HOOK_INTERVAL);
}

/* Finalizers run with the instruction count switched off. */
static int setmetatable_without_finalizer(lua_State *lua) {
    luaL_checktype(lua, 1, LUA_TTABLE);
    lua_settop(lua, 2);
    if (!lua_isnil(lua, 2)) {
        luaL_checktype(lua, 2, LUA_TTABLE);
        lua_pushliteral(lua, "__gc");
        luaL_argcheck(lua, lua_rawget(lua, 2) == LUA_TNIL, 2, "__gc is not allowed");
        lua_pop(lua, 1);
    }
    luaL_argcheck(lua, luaL_getmetafield(lua, 1, "__metatable") == LUA_TNIL, 1,
                  "its metatable is protected");
    lua_setmetatable(lua, 1);
    return 1;
}

static int open_libraries(lua_State *lua) {
    static const luaL_Reg libraries[] = {
        {LUA_GNAME, luaopen_base},       {LUA_STRLIBNAME, luaopen_string},
        {LUA_TABLIBNAME, luaopen_table}, {LUA_MATHLIBNAME, luaopen_math},
        {LUA_UTF8LIBNAME, luaopen_utf8},
    };
    /* The handler of xpcall would run uncounted after an error raised by the count hook. */
    static const char *const removed[] = {"dofile", "load", "loadfile", "print", "warn", "xpcall"};
    for (size_t i = 0; i < COUNT_OF(libraries); i++) {
        luaL_requiref(lua, libraries[i].name, libraries[i].func, true);
    }
    for (size_t i = 0; i < COUNT_OF(removed); i++) {
        lua_pushnil(lua);
        lua_setglobal(lua, removed[i]);
    }
    lua_register(lua, "setmetatable", setmetatable_without_finalizer);
    library_limits_install(lua);
    /* A run can be repeated only if its random numbers can. */
    lua_getglobal(lua, LUA_MATHLIBNAME);
    lua_getfield(lua, -1, "randomseed");
    lua_pushinteger(lua, 0);
    lua_call(lua, 1, 0);
    return 0;
}

lua_State *sandbox_open(sandbox_limits_t limits, problem_t *problem) {
    usage_t *usage = malloc(sizeof *usage);
    lua_State *lua = NULL;
    if (usage) {
        *usage = (usage_t){.limits = limits};
        lua = lua_newstate(allocate, usage);
    }
    if (!lua) {
        free(usage);
        problem_set(problem, "out of memory while starting Lua");
        return NULL;
    }
    lua_pushcfunction(lua, open_libraries);
    if (!sandbox_call(lua, 0, 0, problem)) {
        sandbox_close(lua);
        return NULL;
    }
    return lua;
}

void sandbox_close(lua_State *lua) {
    if (lua) {
        usage_t *usage = usage_of(lua);
        lua_close(lua);
        free(usage);
    }
}

static bool pop_error(lua_State *lua, int status, problem_t *problem) {
    if (status == LUA_ERRMEM) {
        problem_set(problem, "the script was stopped at the limit of %zu MiB of memory",
                    usage_of(lua)->limits.memory_bytes / BYTES_PER_MIB);
    } else if (lua_type(lua, -1) == LUA_TSTRING) {
        problem_set(problem, "%s", lua_tostring(lua, -1));
    } else {
        problem_set(problem, "the script raised a %s as an error", luaL_typename(lua, -1));
    }
    lua_pop(lua, 1);
    return false;
}

bool sandbox_load(lua_State *lua, const char *name, const char *source, size_t length,
                  problem_t *problem) {
    text_t chunk_name = {0};
    text_add_format(&chunk_name, "@%s", name);
    int status = luaL_loadbufferx(lua, source, length, text_string(&chunk_name), "t");
    text_free(&chunk_name);
    return status == LUA_OK || pop_error(lua, status, problem);
}

bool sandbox_call(lua_State *lua, int arguments, int results, problem_t *problem) {
    usage_t *usage = usage_of(lua);
    if (usage->call_depth++ == 0) {
        sandbox_renew_budget(lua);
    }
    int status = lua_pcall(lua, arguments, results, 0);
    usage->call_depth--;
    return status == LUA_OK || pop_error(lua, status, problem);
}
