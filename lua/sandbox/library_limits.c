/* One call of a library function counts as one instruction, however long it takes. Those that can
 * take years are refused beforehand. */
#include "library_limits.h"

#include "sandbox/sandbox.h"
#include "support/text.h"

#include <lualib.h>

static int call_original(lua_State *lua) {
    return lua_tocfunction(lua, lua_upvalueindex(1))(lua);
}

static int call_unless_over(lua_State *lua, double steps, double limit) {
    if (steps > limit) {
        return luaL_error(lua, "the script was stopped, as this call could take more than %I steps",
                          (lua_Integer)limit);
    }
    return call_original(lua);
}

/* Memory bounds any result but an empty one. */
static int bounded_rep(lua_State *lua) {
    return call_unless_over(lua, (double)luaL_checkinteger(lua, 2), SANDBOX_MAX_COUNT);
}

static int bounded_move(lua_State *lua) {
    double count = (double)luaL_checkinteger(lua, 3) - (double)luaL_checkinteger(lua, 2);
    return call_unless_over(lua, count, SANDBOX_MAX_COUNT);
}

/* The place after one character, escape or set of a pattern. */
static size_t skip_item(const char *pattern, size_t length, size_t at) {
    if (pattern[at] != '[') {
        return at + (pattern[at] == '%' ? 2 : 1);
    }
    at += pattern[at + 1] == '^' ? 2 : 1;
    do {
        at += pattern[at] == '%' ? 2 : 1;
    } while (at < length && pattern[at] != ']');
    return at + 1;
}

/* The ways to share the subject out among the repeated items and an open start. */
static double worst_case_steps(size_t subject_length, const char *pattern, size_t length) {
    bool is_anchored = pattern[0] == '^';
    double repeats = is_anchored ? 0 : 1;
    double steps = is_anchored ? 1 : (double)subject_length + 1;
    for (size_t at = is_anchored; at < length && (at = skip_item(pattern, length, at)) < length;) {
        if (pattern[at] == '?') {
            steps *= 2;
        } else if (pattern[at] == '*' || pattern[at] == '+' || pattern[at] == '-') {
            repeats++;
            steps *= ((double)subject_length + repeats) / repeats;
        }
    }
    return steps;
}

static int bounded_match(lua_State *lua) {
    size_t subject_length = 0;
    size_t length = 0;
    luaL_checklstring(lua, 1, &subject_length);
    const char *pattern = luaL_checklstring(lua, 2, &length);
    return call_unless_over(lua, worst_case_steps(subject_length, pattern, length),
                            SANDBOX_MAX_PATTERN_STEPS);
}

static int bounded_find(lua_State *lua) {
    bool is_plain = lua_toboolean(lua, 4);
    return is_plain ? call_original(lua) : bounded_match(lua);
}

void library_limits_install(lua_State *lua) {
    static const struct {
        const char *library;
        const char *name;
        lua_CFunction bounded;
    } functions[] = {
        {LUA_STRLIBNAME, "find", bounded_find},  {LUA_STRLIBNAME, "gmatch", bounded_match},
        {LUA_STRLIBNAME, "gsub", bounded_match}, {LUA_STRLIBNAME, "match", bounded_match},
        {LUA_STRLIBNAME, "rep", bounded_rep},    {LUA_TABLIBNAME, "move", bounded_move},
    };
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        lua_getglobal(lua, functions[i].library);
        lua_getfield(lua, -1, functions[i].name);
        lua_pushcclosure(lua, functions[i].bounded, 1);
        lua_setfield(lua, -2, functions[i].name);
        lua_pop(lua, 1);
    }
}
