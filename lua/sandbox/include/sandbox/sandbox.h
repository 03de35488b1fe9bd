/* A Lua state that cannot reach files or programs, with bounded memory and running time. */
#ifndef SANDBOX_SANDBOX_H
#define SANDBOX_SANDBOX_H

#include "support/problem.h"

#include <lauxlib.h>
#include <lua.h>
#include <stdint.h>

/* For one call of string.rep or table.move; and for one pattern, at its worst. */
#define SANDBOX_MAX_COUNT 1e8
#define SANDBOX_MAX_PATTERN_STEPS 1e10

typedef struct {
    size_t memory_bytes;
    uint64_t instructions; /* for each outermost sandbox_call */
} sandbox_limits_t;

/* It has the string, table, math and utf8 libraries, and the base one without load, dofile,
 * loadfile, print and xpcall. A script cannot catch its way past the instruction limit. */
lua_State *sandbox_open(sandbox_limits_t limits, problem_t *problem);
void sandbox_close(lua_State *lua);

/* Compiles source text (never bytecode) and pushes it as a function. Errors read "NAME:LINE: ...".
 */
bool sandbox_load(lua_State *lua, const char *name, const char *source, size_t length,
                  problem_t *problem);

/* As lua_pcall. On failure the error value is popped and described in `problem`. */
bool sandbox_call(lua_State *lua, int arguments, int results, problem_t *problem);

/* Starts the instruction count again, for a script that has shown progress. */
void sandbox_renew_budget(lua_State *lua);

#endif
