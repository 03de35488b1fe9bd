/* The honest instrument, as the Lua engine sees it. */
#include "parts.h"

#include "support/clock.h"

#include <stdlib.h>

#define SAVED_STATE "hartcheck.state"

static emu_instrument_t *get_instrument(lua_State *lua) {
    const emu_faults_t *faults = lua_touserdata(lua, lua_upvalueindex(1));
    return faults->instrument;
}

static int honest_run(lua_State *lua) {
    emu_request_t request = {0};
    emu_answer_t answer;
    shape_read(lua, 1, request_shape, &request);
    bool answered = emu_instrument_run(get_instrument(lua), &request, &answer);
    shape_push(lua, answer_shape, answered ? &answer : NULL);
    return 1;
}

/* The device status for a master, and the burst mode bit. */
static int honest_status(lua_State *lua) {
    const emu_device_t *device = emu_instrument_device(get_instrument(lua));
    lua_pushinteger(lua, emu_device_status(device, lua_toboolean(lua, 1)));
    lua_pushboolean(lua, emu_device_is_bursting(device));
    return 2;
}

static int honest_time(lua_State *lua) {
    lua_pushnumber(lua, (double)emu_instrument_now(get_instrument(lua)) / NS_PER_SECOND);
    return 1;
}

static int honest_hurry(lua_State *lua) {
    emu_instrument_hurry(get_instrument(lua), luaL_checkinteger(lua, 1) * NS_PER_MS);
    return 0;
}

/* Nothing, or why it could not be done. */
static int honest_control(lua_State *lua) {
    problem_t problem;
    if (emu_instrument_control(get_instrument(lua), luaL_checkstring(lua, 1), &problem)) {
        return 0;
    }
    lua_pushstring(lua, problem.message);
    return 1;
}

static int release_state(lua_State *lua) {
    emu_instrument_state_t *state = luaL_checkudata(lua, 1, SAVED_STATE);
    free(state->device);
    state->device = NULL;
    return 0;
}

static int honest_save(lua_State *lua) {
    emu_instrument_state_t *state = lua_newuserdatauv(lua, sizeof *state, 0);
    emu_instrument_save(get_instrument(lua), state);
    luaL_setmetatable(lua, SAVED_STATE);
    return state->device != NULL ? 1 : luaL_error(lua, "out of memory");
}

static int honest_restore(lua_State *lua) {
    const emu_instrument_state_t *state = luaL_checkudata(lua, 1, SAVED_STATE);
    luaL_argcheck(lua, state->device != NULL, 1, "this state has been released");
    emu_instrument_restore(get_instrument(lua), state);
    return 0;
}

void honest_push(emu_faults_t *faults) {
    static const luaL_Reg state_methods[] = {
        {"__gc", release_state}, {"__close", release_state}, {NULL, NULL}};
    static const luaL_Reg functions[] = {
        {"run", honest_run},         {"status", honest_status},
        {"time", honest_time},       {"hurry", honest_hurry},
        {"control", honest_control}, {"save", honest_save},
        {"restore", honest_restore}, {NULL, NULL},
    };
    lua_State *lua = faults->lua;
    luaL_newmetatable(lua, SAVED_STATE);
    luaL_setfuncs(lua, state_methods, 0);
    lua_pushboolean(lua, false);
    lua_setfield(lua, -2, "__metatable");
    lua_pop(lua, 1);

    lua_newtable(lua);
    lua_pushlightuserdata(lua, faults);
    luaL_setfuncs(lua, functions, 1);
}
