/* Loading Lua files, and `require`. */
#include "native.h"
#include "support/files.h"

#include <stdlib.h>
#include <unistd.h>

#define LOADED "hartcheck.loaded"
#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."

static int require_from_script(lua_State *lua) {
    const char *library = lua_tostring(lua, lua_upvalueindex(2));
    modules_require(lua, native_script(lua), luaL_checkstring(lua, 1), library);
    return 1;
}

static void push_environment(lua_State *lua, script_t *script, const char *library) {
    lua_newtable(lua);
    lua_pushlightuserdata(lua, script);
    lua_pushstring(lua, library);
    lua_pushcclosure(lua, require_from_script, 2);
    lua_setfield(lua, -2, "require");

    lua_newtable(lua);
    lua_pushglobaltable(lua);
    lua_setfield(lua, -2, "__index");
    lua_setmetatable(lua, -2);
}

void modules_push_file(lua_State *lua, script_t *script, const char *path, const char *library) {
    problem_t problem;
    size_t length = 0;
    char *source = file_read(path, SCRIPT_MAX_FILE_BYTES, &length, &problem);
    bool loaded = source != NULL && sandbox_load(lua, path, source, length, &problem);
    free(source);
    if (!loaded) {
        lua_pushstring(lua, problem.message);
        lua_error(lua);
    }
    push_environment(lua, script, library);
    lua_setupvalue(lua, -2, 1);
}

/* Pushes the module's path in the folder, and gives it if the file exists. */
static const char *find_module(lua_State *lua, const char *folder, const char *name) {
    const char *relative = luaL_gsub(lua, name, ".", "/");
    const char *path = lua_pushfstring(lua, "%s/%s.lua", folder, relative);
    return access(path, F_OK) == 0 ? path : NULL;
}

void modules_require(lua_State *lua, script_t *script, const char *name, const char *library) {
    if (name[strspn(name, NAME_CHARACTERS)] != '\0') {
        luaL_error(lua, "'%s' is not the name of a helper", name);
    }
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, LOADED);
    int loaded = lua_gettop(lua);
    if (lua_getfield(lua, loaded, name) != LUA_TNIL) {
        return;
    }
    const char *path = library != NULL ? find_module(lua, library, name) : NULL;
    if (path == NULL) {
        library = NULL;
        path = find_module(lua, script->helper_folder, name);
    }
    if (path == NULL) {
        luaL_error(lua, "there is no helper '%s' in lib/ beside the test file, nor in %s", name,
                   script->helper_folder);
    }
    if (lua_getfield(lua, loaded, path) == LUA_TNIL) {
        modules_push_file(lua, script, path, library);
        lua_call(lua, 0, 1);
        if (lua_isnil(lua, -1)) {
            lua_pushboolean(lua, true);
        }
        lua_pushvalue(lua, -1);
        lua_setfield(lua, loaded, path);
    }
}

void modules_provide(lua_State *lua, const char *name) {
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, LOADED);
    lua_insert(lua, -2);
    lua_setfield(lua, -2, name);
    lua_pop(lua, 1);
}
