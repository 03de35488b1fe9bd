#include "lab_file.h"

#include "support/files.h"

#include <stdlib.h>

static bool check_format(lua_State *lua, const char *path, problem_t *problem) {
    lua_Integer format = 0;
    if (lua_istable(lua, -1)) {
        lua_pushliteral(lua, "format");
        lua_rawget(lua, -2);
        format = lua_tointeger(lua, -1);
        lua_pop(lua, 1);
    }
    if (format > LAB_FILE_FORMAT_VERSION) {
        return problem_set(problem, "%s: its format %lld is newer than this hartcheck reads (%d)",
                           path, format, LAB_FILE_FORMAT_VERSION);
    }
    return format == LAB_FILE_FORMAT_VERSION ||
           problem_set(problem, "%s: it has to return a table with format = %d", path,
                       LAB_FILE_FORMAT_VERSION);
}

char *lab_file_run(lua_State *lua, const char *path, problem_t *problem) {
    size_t length = 0;
    char *source = file_read(path, LAB_FILE_MAX_BYTES, &length, problem);
    if (source != NULL && sandbox_load(lua, path, source, length, problem) &&
        sandbox_call(lua, 0, 1, problem) && check_format(lua, path, problem)) {
        return source;
    }
    free(source);
    return NULL;
}
