/* Declaring tests and commands, recording findings, and what the run knows about the device. */
#include "native.h"

#include <stdlib.h>

static script_t *loading_script(lua_State *lua) {
    script_t *script = native_script(lua);
    if (script->loading_suite == NULL) {
        luaL_error(lua, "tests and commands are declared while their file loads");
    }
    return script;
}

static access_level_t level_argument(lua_State *lua, int index) {
    access_level_t level = ACCESS_READ;
    if (!lua_isstring(lua, index) || !access_parse_level(lua_tostring(lua, index), &level)) {
        luaL_error(lua, "an effect is \"read\", \"write\", \"disrupt\" or \"calibrate\"");
    }
    return level;
}

static bool make_room_for_test(script_t *script) {
    if (script->test_count < script->test_capacity) {
        return true;
    }
    size_t capacity = script->test_capacity * 2 + 64;
    script_test_t *tests = realloc(script->tests, capacity * sizeof *tests);
    if (tests != NULL) {
        script->tests = tests;
        script->test_capacity = capacity;
    }
    return tests != NULL;
}

static int add_test(lua_State *lua) {
    script_t *script = loading_script(lua);
    const char *id = luaL_checkstring(lua, 1);
    const char *title = luaL_checkstring(lua, 2);
    const char *spec = luaL_checkstring(lua, 3);
    access_level_t level = level_argument(lua, 4);
    if (script->test_count == SCRIPT_MAX_TESTS || !make_room_for_test(script)) {
        return luaL_error(lua, "too many tests (the limit is %d)", SCRIPT_MAX_TESTS);
    }
    script_test_t *test = &script->tests[script->test_count++];
    *test = (script_test_t){
        .id = strdup(id),
        .title = strdup(title),
        .spec = strdup(spec),
        .suite = strdup(script->loading_suite),
        .level = level,
        .opt_in = lua_toboolean(lua, 5),
        .shipped = script->loading_shipped,
    };
    bool copied = test->id && test->title && test->spec && test->suite;
    return copied ? 0 : luaL_error(lua, "out of memory");
}

static int declare(lua_State *lua) {
    script_t *script = loading_script(lua);
    script_declaration_t declaration = {native_command(lua, 1), level_argument(lua, 2),
                                        (int)native_integer(lua, 3, -1, UINT16_MAX)};
    if (hart_command_find(NULL, declaration.command) != NULL) {
        return luaL_error(lua, "command %d is a standard one, and cannot be declared",
                          (int)declaration.command);
    }
    if (script->declaration_count == ACCESS_MAX_DECLARED) {
        return luaL_error(lua, "more than %d commands are declared", ACCESS_MAX_DECLARED);
    }
    script->declarations[script->declaration_count++] = declaration;
    return 0;
}

/* The string stays on the stack. */
static const char *string_member(lua_State *lua, int table, const char *name) {
    lua_getfield(lua, table, name);
    return lua_tostring(lua, -1);
}

static int record(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    script_finding_t finding = {.fails = lua_toboolean(lua, 1)};
    finding.message = string_member(lua, 2, "message");
    finding.spec = string_member(lua, 2, "spec");
    finding.expected = string_member(lua, 2, "expected");
    finding.actual = string_member(lua, 2, "actual");
    lua_getfield(lua, 2, "exchange");
    finding.exchange = (uint64_t)lua_tointeger(lua, -1);
    luaL_argcheck(lua, finding.message != NULL, 2, "a finding needs a message");
    host->operations->record(host->context, &finding);
    return 0;
}

static int progress(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    double fraction = luaL_checknumber(lua, 1);
    if (fraction > 0 && fraction <= 1) {
        host->operations->progress(host->context, fraction);
    }
    return 0;
}

static int failures(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    lua_pushinteger(lua, (lua_Integer)host->operations->failures(host->context));
    return 1;
}

static int implements(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    script_knowledge_t known = host->operations->implements(host->context, native_command(lua, 1));
    lua_pushboolean(lua, known == SCRIPT_COMMAND_IMPLEMENTED);
    return known == SCRIPT_COMMAND_UNKNOWN ? 0 : 1;
}

static int note_implemented(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    host->operations->note_implemented(host->context, native_command(lua, 1));
    return 0;
}

static int report_variable(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    host->operations->note_variable(host->context, (uint8_t)native_integer(lua, 1, 0, UINT8_MAX),
                                    (uint8_t)native_integer(lua, 2, 0, UINT8_MAX),
                                    (int)native_integer(lua, 3, -1, UINT8_MAX));
    return 0;
}

static script_step_t step_argument(lua_State *lua) {
    return (script_step_t)luaL_checkoption(lua, 1, NULL, script_step_names);
}

static int has_fixture(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    problem_t problem;
    bool possible = host->operations->can_do_step(host->context, step_argument(lua), &problem);
    lua_pushboolean(lua, possible);
    lua_pushstring(lua, possible ? NULL : problem.message);
    return 2;
}

static int fixture(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    problem_t problem;
    master_outcome_t outcome = host->operations->do_step(host->context, step_argument(lua),
                                                         luaL_checknumber(lua, 2), &problem);
    return native_push_outcome(lua, outcome, &problem);
}

static int restore(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    problem_t problem;
    return native_push_outcome(lua, host->operations->restore(host->context, &problem), &problem);
}

static void push_link(lua_State *lua, const master_t *master) {
    link_abilities_t can = master_abilities(master);
    lua_newtable(lua);
    native_set_boolean(lua, "wire", can.preambles);
    native_set_boolean(lua, "parity_errors", can.parity_errors);
    native_set_boolean(lua, "character_errors", can.parity_errors && can.framing_errors);
    native_set_boolean(lua, "gaps", can.gaps);
    native_set_boolean(lua, "timing", can.times_the_device);
    native_set_boolean(lua, "both_masters", can.other_master);
    native_set_boolean(lua, "bursts", !master_device(master)->route.through_gateway);
    native_set_boolean(lua, "hart_ip", can.hartip);
    native_set_boolean(lua, "tcp", can.hartip && can.tcp);
    native_set_boolean(lua, "secure", can.secure);
    native_set_boolean(lua, "simulated", link_abilities(master_link(master))->emulator);
    native_set_boolean(lua, "through_gateway", master_device(master)->route.through_gateway);
    native_set_seconds(lua, "resolution", can.time_resolution_ns);
}

static int device(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    const master_device_t *found = master_device(host->master);
    lua_newtable(lua);
    native_set_integer(lua, "revision", found->revision);
    native_set_integer(lua, "address", (lua_Integer)found->address);
    if (found->polling_address >= 0) {
        native_set_integer(lua, "polling_address", found->polling_address);
    }
    native_set_string(lua, "master", master_is_primary(host->master) ? "primary" : "secondary");
    native_set_string(lua, "level", access_level_name(master_access(host->master)->level));
    native_push_reply(lua, host->identity);
    lua_setfield(lua, -2, "identity");
    push_link(lua, host->master);
    lua_setfield(lua, -2, "link");
    return 1;
}

const luaL_Reg native_test_functions[] = {
    {"add_test", add_test},
    {"declare", declare},
    {"record", record},
    {"progress", progress},
    {"failures", failures},
    {"implements", implements},
    {"note_implemented", note_implemented},
    {"report_variable", report_variable},
    {"has_fixture", has_fixture},
    {"fixture", fixture},
    {"restore", restore},
    {"device", device},
    {NULL, NULL},
};
