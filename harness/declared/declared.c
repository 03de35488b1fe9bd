/* Loads a profile, and takes from it what bears on decoding and testing. The emulator's own reading
 * of the other keys is separate, so they are not checked here. */
#include "declared/declared.h"

#include "reading.h"
#include "support/files.h"

#include <stdlib.h>

#define PROFILE_FORMAT 1
#define MAX_PROFILE_BYTES ((size_t)1 << 20)
#define MAX_COMMANDS 1024
#define MAX_VARIABLES 250

static const sandbox_limits_t limits = {.memory_bytes = (size_t)32 << 20, .instructions = 10000000};

struct declared {
    block_t *blocks;
    hart_extension_t extension;
    hart_command_t *commands;
    const char *variable_names[UINT8_MAX + 1];
    unsigned revision;
    bool lists_commands;
    bool implemented[UINT16_MAX + 1];
    uint16_t *numbers;
    size_t number_count;
};

static bool read_identity(reading_t *reading, size_t unused, void *context) {
    (void)unused;
    declared_t *declared = context;
    lua_Integer revision = 7;
    lua_Integer manufacturer = -1;
    lua_Integer type = -1;
    if (!reading_integer(reading, "revision", 5, 7, &revision)) {
        return false;
    }
    lua_Integer most = revision >= 7 ? UINT16_MAX : UINT8_MAX;
    if (!reading_integer(reading, "manufacturer", 0, most, &manufacturer) ||
        !reading_integer(reading, "device_type", 0, most, &type)) {
        return false;
    }
    declared->revision = (unsigned)revision;
    declared->extension.has_device_type = type >= 0 && (revision >= 7 || manufacturer >= 0);
    declared->extension.device_type = (uint16_t)(revision >= 7 ? type : manufacturer * 256 + type);
    return true;
}

static bool read_variable(reading_t *reading, size_t index, void *context) {
    declared_t *declared = context;
    lua_Integer code = (lua_Integer)index;
    lua_Integer classification = 0;
    if (!reading_integer(reading, "code", 0, MAX_VARIABLES - 1, &code) ||
        !reading_integer(reading, "classification", 0, UINT8_MAX, &classification)) {
        return false;
    }
    declared->extension.classifications[code] = (uint8_t)classification;
    return reading_text(reading, "name", &declared->variable_names[code]);
}

static bool read_variables(reading_t *reading, declared_t *declared) {
    hart_name_t *names = reading_allocate(reading, MAX_VARIABLES, sizeof *names);
    if (!names || !reading_list(reading, "variables", MAX_VARIABLES, read_variable, declared)) {
        return false;
    }
    size_t count = 0;
    for (uint32_t code = 0; code < MAX_VARIABLES; code++) {
        if (declared->variable_names[code]) {
            names[count++] = (hart_name_t){.code = code, .name = declared->variable_names[code]};
        }
    }
    declared->extension.variables = (hart_table_t){names, count};
    return true;
}

static bool read_command(reading_t *reading, size_t index, void *context) {
    declared_t *declared = context;
    hart_command_t *command = &declared->commands[index];
    if (!declared_read_command(reading, command)) {
        return false;
    }
    if (declared->implemented[command->number]) {
        return reading_fail(reading, "number", "is %d for the second time", command->number);
    }
    declared->implemented[command->number] = true;
    declared->extension.command_count++;
    return true;
}

static int compare_commands(const void *a, const void *b) {
    return ((const hart_command_t *)a)->number - ((const hart_command_t *)b)->number;
}

static bool read_commands(reading_t *reading, declared_t *declared) {
    declared->commands = reading_allocate(reading, MAX_COMMANDS, sizeof *declared->commands);
    if (!declared->commands ||
        !reading_list(reading, "commands", MAX_COMMANDS, read_command, declared)) {
        return false;
    }
    qsort(declared->commands, declared->extension.command_count, sizeof *declared->commands,
          compare_commands);
    declared->extension.commands = declared->commands;
    return true;
}

typedef struct {
    bool *implemented;
    bool value;
} marking_t;

static bool mark_numbers(reading_t *reading, size_t unused, void *context) {
    (void)unused;
    const marking_t *marking = context;
    lua_State *lua = reading->lua;
    for (lua_Integer i = 1; i <= (lua_Integer)lua_rawlen(lua, -1); i++) {
        lua_rawgeti(lua, -1, i);
        lua_Integer number = lua_isinteger(lua, -1) ? lua_tointeger(lua, -1) : -1;
        lua_pop(lua, 1);
        if (number < 0 || number > UINT16_MAX) {
            return reading_fail(reading, NULL, "must be a list of command numbers");
        }
        marking->implemented[number] = marking->value;
    }
    return true;
}

/* "all" means whatever the emulator can do with this profile, which names no particular command. */
static bool read_implemented(reading_t *reading, declared_t *declared) {
    declared->lists_commands = reading_type(reading, "implements") == LUA_TTABLE;
    if (!declared->lists_commands) {
        return true;
    }
    for (const hart_command_t *command = hart_command_next(NULL, NULL); command;
         command = hart_command_next(NULL, command)) {
        declared->implemented[command->number] = command->required & HART_REQUIRED_ALWAYS &&
                                                 command->required_since <= declared->revision;
    }
    if (!reading_table(reading, "implements", mark_numbers,
                       &(marking_t){declared->implemented, true}) ||
        !reading_table(reading, "omits", mark_numbers,
                       &(marking_t){declared->implemented, false})) {
        return false;
    }
    declared->numbers = reading_allocate(reading, UINT16_MAX + 1, sizeof *declared->numbers);
    for (size_t number = 0; declared->numbers && number <= UINT16_MAX; number++) {
        if (declared->implemented[number]) {
            declared->numbers[declared->number_count++] = (uint16_t)number;
        }
    }
    return declared->numbers != NULL;
}

static bool read_profile(reading_t *reading, declared_t *declared) {
    lua_Integer format = 0;
    if (!lua_istable(reading->lua, -1)) {
        return problem_set(reading->problem, "%s: a profile must return a table", reading->file);
    }
    if (!reading_require(reading, "format") ||
        !reading_integer(reading, "format", 1, INT32_MAX, &format)) {
        return false;
    }
    if (format > PROFILE_FORMAT) {
        return reading_fail(reading, "format", "is %lld, but this hartcheck reads only format %d",
                            format, PROFILE_FORMAT);
    }
    declared->revision = 7;
    return reading_table(reading, "identity", read_identity, declared) &&
           read_variables(reading, declared) && read_commands(reading, declared) &&
           read_implemented(reading, declared);
}

/* Runs as a Lua function, so that running out of Lua memory is an error and not an abort. */
static int read_protected(lua_State *lua) {
    reading_t *reading = lua_touserdata(lua, 1);
    lua_pushboolean(lua, read_profile(reading, lua_touserdata(lua, 2)));
    return 1;
}

static bool run_and_read(reading_t *reading, declared_t *declared) {
    lua_State *lua = reading->lua;
    lua_pushcfunction(lua, read_protected);
    lua_pushlightuserdata(lua, reading);
    lua_pushlightuserdata(lua, declared);
    return sandbox_load(lua, reading->file, reading->source, reading->source_length,
                        reading->problem) &&
           sandbox_call(lua, 0, 1, reading->problem) && sandbox_call(lua, 3, 1, reading->problem) &&
           lua_toboolean(lua, -1);
}

static declared_t *load_source(reading_t *reading) {
    reading->lua = sandbox_open(limits, reading->problem);
    if (!reading->lua) {
        return NULL;
    }
    declared_t *declared = reading_allocate(reading, 1, sizeof *declared);
    bool ok = declared && run_and_read(reading, declared);
    sandbox_close(reading->lua);
    if (!ok) {
        blocks_free(reading->blocks);
        return NULL;
    }
    declared->blocks = reading->blocks;
    return declared;
}

declared_t *declared_load(const char *profile, problem_t *problem) {
    char *path = data_profile_path(profile, problem);
    reading_t reading = {.file = path, .problem = problem};
    char *source =
        path ? file_read(path, MAX_PROFILE_BYTES, &reading.source_length, problem) : NULL;
    reading.source = source;
    declared_t *declared = source ? load_source(&reading) : NULL;
    free(source);
    free(path);
    return declared;
}

void declared_free(declared_t *declared) {
    if (declared) {
        blocks_free(declared->blocks);
    }
}

const hart_extension_t *declared_extension(const declared_t *declared) {
    return declared ? &declared->extension : NULL;
}

const uint16_t *declared_commands(const declared_t *declared, size_t *count) {
    *count = declared ? declared->number_count : 0;
    return declared ? declared->numbers : NULL;
}
