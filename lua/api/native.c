#include "native.h"

#include "support/clock.h"

/* Ten years: no wait is longer, and it fits in nanoseconds. */
#define MAX_SECONDS 3.2e8

script_t *native_script(lua_State *lua) {
    return lua_touserdata(lua, lua_upvalueindex(1));
}

const script_host_t *native_host(lua_State *lua) {
    const script_host_t *host = native_script(lua)->host;
    if (host == NULL) {
        luaL_error(lua, "the device can be used only while a test runs");
    }
    return host;
}

lua_Integer native_integer(lua_State *lua, int index, lua_Integer min, lua_Integer max) {
    int is_integer = 0;
    lua_Integer value = lua_tointegerx(lua, index, &is_integer);
    if (!is_integer || value < min || value > max) {
        luaL_error(lua, "expected a whole number from %I to %I, got %s", min, max,
                   luaL_tolstring(lua, index, NULL));
    }
    return value;
}

uint16_t native_command(lua_State *lua, int index) {
    return (uint16_t)native_integer(lua, index, 0, UINT16_MAX);
}

hart_bytes_t native_bytes(lua_State *lua, int index) {
    if (lua_type(lua, index) != LUA_TSTRING) {
        luaL_error(lua, "expected a string of bytes, got %s", luaL_typename(lua, index));
    }
    hart_bytes_t bytes;
    bytes.data = (const uint8_t *)lua_tolstring(lua, index, &bytes.length);
    return bytes;
}

int64_t native_duration_ns(lua_State *lua, int index) {
    double seconds = luaL_checknumber(lua, index);
    if (!(seconds > 0)) {
        return 0;
    }
    return (int64_t)((seconds < MAX_SECONDS ? seconds : MAX_SECONDS) * (double)NS_PER_SECOND) + 1;
}

void native_set_integer(lua_State *lua, const char *name, lua_Integer value) {
    lua_pushinteger(lua, value);
    lua_setfield(lua, -2, name);
}

void native_set_boolean(lua_State *lua, const char *name, bool value) {
    lua_pushboolean(lua, value);
    lua_setfield(lua, -2, name);
}

void native_set_string(lua_State *lua, const char *name, const char *value) {
    lua_pushstring(lua, value);
    lua_setfield(lua, -2, name);
}

void native_set_bytes(lua_State *lua, const char *name, hart_bytes_t value) {
    lua_pushlstring(lua, (const char *)value.data, value.length);
    lua_setfield(lua, -2, name);
}

void native_set_seconds(lua_State *lua, const char *name, int64_t duration_ns) {
    lua_pushnumber(lua, (double)duration_ns / (double)NS_PER_SECOND);
    lua_setfield(lua, -2, name);
}

int native_push_outcome(lua_State *lua, master_outcome_t outcome, const problem_t *problem) {
    /* The host bounds how often a test gets this far. */
    if (outcome != MASTER_STOPPED) {
        sandbox_renew_budget(lua);
    }
    lua_pushstring(lua, master_outcome_name(outcome));
    lua_pushstring(lua, outcome == MASTER_ANSWERED ? NULL : problem->message);
    return 2;
}
