/* The module "hartcheck.native", on which the Lua helpers build the API of docs/lua.md. */
#ifndef SCRIPT_NATIVE_H
#define SCRIPT_NATIVE_H

#include "sandbox/sandbox.h"
#include "script/script.h"

struct script {
    lua_State *lua;
    const hart_extension_t *extension;
    const script_host_t *host; /* NULL until the first test runs */
    char *helper_folder;

    const char *loading_suite; /* NULL between files */
    bool loading_shipped;
    script_test_t *tests;
    size_t test_count;
    size_t test_capacity;
    script_declaration_t declarations[ACCESS_MAX_DECLARED];
    size_t declaration_count;
};

/* Each has the script as its first upvalue. */
extern const luaL_Reg native_catalogue_functions[];
extern const luaL_Reg native_codec_functions[];
extern const luaL_Reg native_error_functions[];
extern const luaL_Reg native_request_functions[];
extern const luaL_Reg native_session_functions[];
extern const luaL_Reg native_test_functions[];

script_t *native_script(lua_State *lua);
/* Raises an error unless a test is running. */
const script_host_t *native_host(lua_State *lua);

/* Checked arguments. */
lua_Integer native_integer(lua_State *lua, int index, lua_Integer min, lua_Integer max);
uint16_t native_command(lua_State *lua, int index);
hart_bytes_t native_bytes(lua_State *lua, int index);
int64_t native_duration_ns(lua_State *lua, int index);

/* Set a member of the table on top of the stack. A NULL string sets nothing. */
void native_set_integer(lua_State *lua, const char *name, lua_Integer value);
void native_set_boolean(lua_State *lua, const char *name, bool value);
void native_set_string(lua_State *lua, const char *name, const char *value);
void native_set_bytes(lua_State *lua, const char *name, hart_bytes_t value);
void native_set_seconds(lua_State *lua, const char *name, int64_t duration_ns);

/* Pushes the outcome's name and the reason, and returns 2. */
int native_push_outcome(lua_State *lua, master_outcome_t outcome, const problem_t *problem);
void native_push_reply(lua_State *lua, const master_reply_t *reply);

/* Reads the options table at `index` into the request, which then points into that table. */
void native_read_options(lua_State *lua, int index, master_request_t *request);

/* Compiles a file and pushes it as a function with globals of its own, among them a `require`
 * that tries `library` (which may be NULL) before the shipped helpers. Raises on failure. */
void modules_push_file(lua_State *lua, script_t *script, const char *path, const char *library);
/* Pushes what a module returns. */
void modules_require(lua_State *lua, script_t *script, const char *name, const char *library);
/* Pops a value, which `require name` gives from now on. */
void modules_provide(lua_State *lua, const char *name);

#endif
