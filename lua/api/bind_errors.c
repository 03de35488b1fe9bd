/* Finds the line of a script that a mistake was made in, which may lie many calls up. */
#include "native.h"

#define PLACE "hartcheck.place"

/* In C, because a handler in Lua would run uncounted after the instruction limit. */
static int note_place(lua_State *lua) {
    const char *api = lua_pushfstring(lua, "@%s/hartcheck/", native_script(lua)->helper_folder);
    lua_Debug frame;
    for (int level = 1; lua_getstack(lua, level, &frame); level++) {
        lua_getinfo(lua, "Sl", &frame);
        if (frame.currentline > 0 && strncmp(frame.source, api, strlen(api)) != 0) {
            lua_pushfstring(lua, "%s:%d: ", frame.short_src, frame.currentline);
            lua_setfield(lua, LUA_REGISTRYINDEX, PLACE);
            break;
        }
    }
    lua_settop(lua, 1);
    return 1;
}

/* try(function, ...) gives whether it ran to its end; if not, the error and "FILE:LINE: ". */
static int try_function(lua_State *lua) {
    luaL_checkany(lua, 1);
    lua_pushlightuserdata(lua, native_script(lua));
    lua_pushcclosure(lua, note_place, 1);
    lua_insert(lua, 1);
    bool finished = lua_pcall(lua, lua_gettop(lua) - 2, 1, 1) == LUA_OK;
    lua_pushboolean(lua, finished);
    lua_insert(lua, -2);
    lua_getfield(lua, LUA_REGISTRYINDEX, PLACE);
    lua_pushnil(lua);
    lua_setfield(lua, LUA_REGISTRYINDEX, PLACE);
    return 3;
}

const luaL_Reg native_error_functions[] = {
    {"try", try_function},
    {NULL, NULL},
};
