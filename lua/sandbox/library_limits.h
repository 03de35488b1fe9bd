#ifndef SANDBOX_LIBRARY_LIMITS_H
#define SANDBOX_LIBRARY_LIMITS_H

#include <lua.h>

/* Wraps the string and table functions that the instruction count cannot stop. */
void library_limits_install(lua_State *lua);

#endif
