#include "runner/fixture.h"

#include "lab_file.h"
#include "support/text.h"

#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>

#define MAX_MEMORY_BYTES ((size_t)16 << 20)
#define MAX_INSTRUCTIONS 100000000
#define LINE_CAPACITY 160

struct fixture {
    lua_State *lua; /* with the file's table at index 1; or NULL */
    const char *path;
    bool in_file[SCRIPT_STEP_COUNT];
    bool declined[SCRIPT_STEP_COUNT];
    fixture_prompt_t *prompt;
};

static const struct {
    const char *purpose;
    const char *control[2]; /* of the emulator, to undo the step and to do it */
    const char *instruction[2];
} steps[] = {
    [SCRIPT_STEP_POWER_CYCLE] = {"cycle the power",
                                 {NULL, "power-cycle"},
                                 {NULL, "Turn the device off, and on again"}},
    [SCRIPT_STEP_WRITE_PROTECT] = {"set write protection",
                                   {"write-protect off", "write-protect on"},
                                   {"Turn write protection off", "Turn write protection on"}},
    [SCRIPT_STEP_FIND_BUTTON] = {"press the find-device button",
                                 {NULL, "press-button"},
                                 {NULL, "Press the button that arms Find Device"}},
    [SCRIPT_STEP_PROCESS_VALUE] = {"apply a process value",
                                   {NULL, "process-value"},
                                   {NULL, "Apply a process value, in the PV's units, of"}},
    [SCRIPT_STEP_DIAGNOSTIC] = {"raise a diagnostic",
                                {"diagnostic 0 0 off", "diagnostic 0 0 on"},
                                {"Clear the condition that you caused",
                                 "Cause a condition that the device reports in command 48"}},
};

static bool read_steps(fixture_t *fixture, problem_t *problem) {
    lua_State *lua = fixture->lua;
    for (lua_pushnil(lua); lua_next(lua, 1); lua_pop(lua, 1)) {
        const char *key = lua_type(lua, -2) == LUA_TSTRING ? lua_tostring(lua, -2) : "?";
        size_t step = 0;
        while (step < SCRIPT_STEP_COUNT && strcmp(script_step_names[step], key) != 0) {
            step++;
        }
        if (step < SCRIPT_STEP_COUNT && lua_isfunction(lua, -1)) {
            fixture->in_file[step] = true;
        } else if (strcmp(key, "format") != 0) {
            return problem_set(problem,
                               "%s: '%s' is not a step: those are the functions power_cycle, "
                               "write_protect, find_button, process_value and diagnostic",
                               fixture->path, key);
        }
    }
    return true;
}

static bool load_file(fixture_t *fixture, problem_t *problem) {
    fixture->lua = sandbox_open((sandbox_limits_t){MAX_MEMORY_BYTES, MAX_INSTRUCTIONS}, problem);
    if (fixture->lua == NULL) {
        return false;
    }
    luaL_openlibs(fixture->lua);
    luaopen_base(fixture->lua); /* again, for what the sandbox took out of it */
    lua_settop(fixture->lua, 0);
    char *source = lab_file_run(fixture->lua, fixture->path, problem);
    bool loaded = source != NULL && read_steps(fixture, problem);
    free(source);
    return loaded;
}

fixture_t *fixture_open(const char *path, fixture_prompt_t *prompt, problem_t *problem) {
    fixture_t *fixture = calloc(1, sizeof *fixture);
    if (fixture == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    fixture->path = path;
    fixture->prompt = prompt;
    if (path != NULL && !load_file(fixture, problem)) {
        fixture_close(fixture);
        return NULL;
    }
    return fixture;
}

void fixture_close(fixture_t *fixture) {
    if (fixture != NULL) {
        sandbox_close(fixture->lua);
        free(fixture);
    }
}

static bool explain_lack(script_step_t step, problem_t *problem) {
    return problem_set(problem, "needs a fixture or a person at the terminal to %s (%s)",
                       steps[step].purpose, script_step_names[step]);
}

bool fixture_can_do(const fixture_t *fixture, const master_t *master, script_step_t step,
                    problem_t *problem) {
    return fixture->in_file[step] || master_abilities(master).emulator ||
           (fixture->prompt != NULL && !fixture->declined[step]) || explain_lack(step, problem);
}

/* A function may also give false or nil and a message, as os.execute and io.open do. */
static bool call_file(fixture_t *fixture, script_step_t step, double value, problem_t *problem) {
    lua_State *lua = fixture->lua;
    lua_settop(lua, 1);
    lua_pushstring(lua, script_step_names[step]);
    lua_rawget(lua, 1);
    if (step == SCRIPT_STEP_PROCESS_VALUE) {
        lua_pushnumber(lua, value);
    } else {
        lua_pushboolean(lua, value != 0);
    }
    if (!sandbox_call(lua, 1, LUA_MULTRET, problem)) {
        return problem_prefix(problem, "the fixture step %s broke", script_step_names[step]);
    }
    if (lua_gettop(lua) > 1 && !lua_toboolean(lua, 2)) {
        return problem_set(problem, "the step %s of %s failed: %s", script_step_names[step],
                           fixture->path,
                           lua_isstring(lua, 3) ? lua_tostring(lua, 3) : "it gave no reason");
    }
    return true;
}

static const char *word(const char *const choices[2], script_step_t step, double value,
                        char line[LINE_CAPACITY]) {
    if (step == SCRIPT_STEP_PROCESS_VALUE) {
        snprintf(line, LINE_CAPACITY, "%s %.9g", choices[1], value);
        return line;
    }
    return choices[value != 0 || choices[0] == NULL];
}

master_outcome_t fixture_do(fixture_t *fixture, const master_t *master, script_step_t step,
                            double value, problem_t *problem) {
    char line[LINE_CAPACITY];
    if (fixture->in_file[step]) {
        return call_file(fixture, step, value, problem) ? MASTER_ANSWERED : MASTER_STOPPED;
    }
    if (master_abilities(master).emulator) {
        bool done = link_control(master_link(master), master_device(master)->address,
                                 word(steps[step].control, step, value, line), problem);
        return done ? MASTER_ANSWERED : MASTER_UNSUPPORTED;
    }
    if (fixture->prompt != NULL &&
        fixture->prompt(word(steps[step].instruction, step, value, line))) {
        return MASTER_ANSWERED;
    }
    fixture->declined[step] = true;
    explain_lack(step, problem);
    return MASTER_UNSUPPORTED;
}
