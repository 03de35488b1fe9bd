#include "parts.h"

#define COMMAND_DEVICE_RESET 42

/* One call of the engine, which gets up to two messages and returns one, or nothing to drop it. */
typedef struct {
    const char *name;
    const member_t *shape;
    const void *message;
    const member_t *second_shape;
    const void *second;
    const member_t *result_shape;
    void *result;
    bool kept;
} call_t;

static int run_call(lua_State *lua) {
    call_t *call = lua_touserdata(lua, 1);
    engine_push_function(lua, call->name);
    shape_push(lua, call->shape, call->message);
    shape_push(lua, call->second_shape, call->second);
    lua_call(lua, 2, 1);
    if (lua_toboolean(lua, -1)) {
        shape_read(lua, -1, call->result_shape, call->result);
        call->kept = true;
    }
    return 0;
}

/* Calls the function on the stack, and remembers the first that breaks. */
static bool call_noting_breakage(emu_faults_t *faults, int arguments, int results) {
    problem_t problem;
    if (sandbox_call(faults->lua, arguments, results, &problem)) {
        return true;
    }
    if (!faults->broken) {
        faults->broken = true;
        problem_set(&faults->problem, "a fault is broken: %s", problem.message);
    }
    return false;
}

static bool call_engine(emu_faults_t *faults, call_t call) {
    lua_pushcfunction(faults->lua, run_call);
    lua_pushlightuserdata(faults->lua, &call);
    return call_noting_breakage(faults, 1, 0) && call.kept;
}

static bool filter(emu_faults_t *faults, const char *name, const member_t *shape, void *message,
                   const member_t *request_as, const void *request) {
    if (faults == NULL) {
        return true;
    }
    /* The engine has only the filters that an active fault uses. */
    engine_push_function(faults->lua, name);
    bool unused = lua_isnil(faults->lua, -1);
    lua_pop(faults->lua, 1);
    return unused || call_engine(faults, (call_t){name, shape, message, request_as, request, shape,
                                                  message, false});
}

bool emu_faults_attach(emu_faults_t *faults, emu_instrument_t *instrument, emu_settings_t *settings,
                       problem_t *problem) {
    if (faults != NULL) {
        faults->instrument = instrument;
    }
    filter(faults, "settings", settings_shape, settings, NULL, NULL);
    return emu_faults_check(faults, problem);
}

bool emu_faults_exchange(emu_faults_t *faults, const emu_request_t *request, emu_answer_t *answer) {
    *answer = (emu_answer_t){.command = request->command, .extended = request->extended};
    bool answered = call_engine(faults, (call_t){.name = "exchange",
                                                 .shape = request_shape,
                                                 .message = request,
                                                 .result_shape = answer_shape,
                                                 .result = answer});
    if (answered && request->command == COMMAND_DEVICE_RESET && answer->code == HART_CODE_SUCCESS) {
        faults->pending_reset = "reset";
    }
    return answered;
}

bool emu_faults_control(emu_faults_t *faults, const char *line, problem_t *problem) {
    lua_State *lua = faults->lua;
    engine_push_function(lua, "control");
    lua_pushstring(lua, line);
    if (!call_noting_breakage(faults, 1, 2)) {
        return emu_faults_check(faults, problem);
    }
    bool done = lua_isnil(lua, -2) || problem_set(problem, "%s", lua_tostring(lua, -2));
    if (lua_toboolean(lua, -1)) {
        faults->pending_reset = "power";
    }
    lua_pop(lua, 2);
    return done;
}

void emu_faults_settle(emu_faults_t *faults) {
    if (faults == NULL || faults->pending_reset == NULL) {
        return;
    }
    uint64_t address = emu_device_long_address(emu_instrument_device(faults->instrument));
    if (emu_instrument_find(faults->instrument, true, address) != NULL) {
        engine_push_function(faults->lua, "reset");
        lua_pushstring(faults->lua, faults->pending_reset);
        faults->pending_reset = NULL;
        call_noting_breakage(faults, 1, 0);
    }
}

bool emu_faults_burst(emu_faults_t *faults, emu_answer_t *message) {
    return filter(faults, "burst", answer_shape, message, NULL, NULL);
}

void emu_faults_receive(emu_faults_t *faults, emu_heard_t *heard) {
    if (!filter(faults, "receive", heard_shape, heard, NULL, NULL)) {
        heard->ignored |= EMU_IGNORE_NOT_REQUEST;
    }
}

bool emu_faults_transmit(emu_faults_t *faults, emu_outgoing_t *outgoing,
                         const emu_heard_t *request) {
    return filter(faults, "transmit", outgoing_shape, outgoing, heard_shape, request);
}

bool emu_faults_hartip_request(emu_faults_t *faults, emu_hartip_t *message) {
    return filter(faults, "hartip_request", hartip_shape, message, NULL, NULL);
}

bool emu_faults_hartip_answer(emu_faults_t *faults, emu_hartip_t *message,
                              const emu_hartip_t *request) {
    return filter(faults, "hartip_answer", hartip_shape, message, hartip_shape, request);
}

bool emu_faults_check(emu_faults_t *faults, problem_t *problem) {
    if (faults == NULL || !faults->broken) {
        return true;
    }
    faults->broken = false;
    return problem_set(problem, "%s", faults->problem.message);
}
