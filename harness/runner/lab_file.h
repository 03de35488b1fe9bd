/* What waiver and fixture files share: Lua that returns a table with a format version. */
#ifndef RUNNER_LAB_FILE_H
#define RUNNER_LAB_FILE_H

#include "sandbox/sandbox.h"

#define LAB_FILE_FORMAT_VERSION 1
#define LAB_FILE_MAX_BYTES ((size_t)1 << 20)

/* Runs the file and leaves its table on the stack. Gives the source, which the caller frees. */
char *lab_file_run(lua_State *lua, const char *path, problem_t *problem);

#endif
