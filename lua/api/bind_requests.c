/* Requests, replies and time. */
#include "native.h"
#include "support/clock.h"

#define REPLY_MEMBERS 32

static void set_frame_members(lua_State *lua, const hart_frame_t *frame) {
    native_set_integer(lua, "delimiter", hart_get_u8(frame->bytes, 0));
    native_set_integer(lua, "address", (lua_Integer)frame->address);
    native_set_boolean(lua, "long_address", frame->long_address);
    native_set_string(lua, "master", frame->primary ? "primary" : "secondary");
    native_set_boolean(lua, "burst_mode", frame->burst_mode);
    native_set_boolean(lua, "extended", frame->extended);
    native_set_integer(lua, "byte_count", frame->byte_count);
    native_set_boolean(lua, "checksum_ok", frame->checksum_ok);
}

static void set_answer_members(lua_State *lua, const hart_frame_t *frame) {
    native_set_integer(lua, "status", frame->device_status);
    native_set_bytes(lua, "data", frame->data);
    if (hart_frame_is_comm_error(frame)) {
        native_set_integer(lua, "communication_error", frame->code);
        return;
    }
    hart_code_class_t code_class = hart_code_class(frame->code);
    native_set_integer(lua, "command", frame->command);
    native_set_integer(lua, "code", frame->code);
    native_set_boolean(lua, "ok", code_class != HART_CLASS_ERROR);
    native_set_boolean(lua, "warning", code_class == HART_CLASS_WARNING);
}

static void set_times(lua_State *lua, const master_reply_t *reply, int64_t started_ns) {
    bool is_burst = reply->sent.length == 0;
    native_set_seconds(lua, "end_time", reply->ended_ns - started_ns);
    if (!is_burst) {
        native_set_seconds(lua, "request_time", reply->sent_ns - started_ns);
        native_set_seconds(lua, "response_time", reply->response_ns);
    }
    bool on_wire = master_abilities(native_host(lua)->master).times_the_device;
    int64_t characters = on_wire ? (int64_t)(reply->preambles + reply->received.length) : 0;
    native_set_seconds(lua, "time", reply->ended_ns - characters * HART_CHARACTER_NS - started_ns);
}

void native_push_reply(lua_State *lua, const master_reply_t *reply) {
    const script_host_t *host = native_host(lua);
    bool garbled = reply->outcome == MASTER_GARBLED;
    lua_createtable(lua, 0, REPLY_MEMBERS);
    native_set_integer(lua, "exchange", (lua_Integer)host->operations->exchanges(host->context));
    native_set_integer(lua, "command", reply->request.command);
    native_set_integer(lua, "asked",
                       reply->sent.length > 0 ? reply->request.command : reply->frame.command);
    native_set_bytes(lua, "request", reply->request.data);
    native_set_boolean(lua, "silent", reply->outcome == MASTER_SILENT);
    native_set_boolean(lua, "garbled", garbled);
    native_set_boolean(lua, "ok", false);
    native_set_string(lua, "data", "");
    native_set_bytes(lua, "frame", reply->received);
    native_set_integer(lua, "preambles", reply->preambles);
    native_set_integer(lua, "dribble", reply->dribble);
    native_set_integer(lua, "character_errors", reply->character_errors);
    native_set_integer(lua, "retries", reply->retries);
    native_set_integer(lua, "busy", reply->busy_answers);
    native_set_boolean(lua, "delayed", reply->delayed);
    set_times(lua, reply, host->started_ns);
    if (reply->has_frame) {
        set_frame_members(lua, &reply->frame);
    }
    if (reply->has_frame && reply->frame.has_status && !garbled) {
        set_answer_members(lua, &reply->frame);
    }
}

static int push_result(lua_State *lua, master_outcome_t outcome, const master_reply_t *reply,
                       const problem_t *problem) {
    int count = native_push_outcome(lua, outcome, problem);
    if (outcome <= MASTER_UNFINISHED) {
        native_push_reply(lua, reply);
        count++;
    }
    return count;
}

static int perform(lua_State *lua, const master_request_t *request, bool follow) {
    const script_host_t *host = native_host(lua);
    master_reply_t reply;
    problem_t problem;
    master_outcome_t outcome =
        host->operations->request(host->context, request, follow, &reply, &problem);
    if (outcome <= MASTER_UNFINISHED && reply.damaged && request->raw.length == 0) {
        reply.request.command = request->command;
        reply.request.data = request->data;
    }
    return push_result(lua, outcome, &reply, &problem);
}

/* From the arguments: command, data, options. */
static master_request_t read_request(lua_State *lua) {
    master_request_t request = {.command = native_command(lua, 1), .data = native_bytes(lua, 2)};
    native_read_options(lua, 3, &request);
    return request;
}

static int transact(lua_State *lua) {
    master_request_t request = read_request(lua);
    return perform(lua, &request, true);
}

static int exchange(lua_State *lua) {
    master_request_t request = read_request(lua);
    return perform(lua, &request, false);
}

static int raw(lua_State *lua) {
    master_request_t request = {.raw = native_bytes(lua, 1)};
    if (request.raw.length == 0) {
        return luaL_error(lua, "a raw frame needs at least one byte");
    }
    native_read_options(lua, 2, &request);
    return perform(lua, &request, false);
}

static int frame(lua_State *lua) {
    const master_t *master = native_host(lua)->master;
    master_request_t request = read_request(lua);
    hart_frame_t parts = {
        .type = HART_FRAME_REQUEST,
        .long_address = request.to != MASTER_TO_POLLING,
        .primary = master_is_primary(master) != request.other_master,
        .burst_mode = request.damage.burst_bit,
        .address =
            request.to == MASTER_TO_DEVICE ? master_device(master)->address : request.address,
        .expansion = request.damage.expansion,
        .command = request.command,
        .extended = request.extended,
        .data = request.data,
    };
    uint8_t bytes[HART_MAX_FRAME];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    if (!hart_frame_build(&writer, &parts)) {
        return luaL_error(lua, "the request does not fit in a frame");
    }
    bytes[writer.length - 1] ^= request.damage.check_byte_xor;
    lua_pushlstring(lua, (const char *)bytes, writer.length);
    return 1;
}

static int allows(lua_State *lua) {
    const access_t *access = master_access(native_host(lua)->master);
    access_need_t need = {0};
    problem_t problem;
    access_judge_command(access, native_command(lua, 1), native_bytes(lua, 2), &need);
    bool allowed = access_allows(access, &need, &problem);
    lua_pushboolean(lua, allowed);
    lua_pushstring(lua, allowed ? NULL : problem.message);
    return 2;
}

static int listen_for_burst(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    master_reply_t reply;
    problem_t problem;
    master_outcome_t outcome =
        host->operations->listen(host->context, native_duration_ns(lua, 1), &reply, &problem);
    return outcome == MASTER_ANSWERED ? push_result(lua, outcome, &reply, &problem)
                                      : native_push_outcome(lua, outcome, &problem);
}

static int begin_listening(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    problem_t problem;
    master_outcome_t outcome = host->operations->begin_listening(host->context, &problem);
    return native_push_outcome(lua, outcome, &problem);
}

static int now(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    int64_t elapsed_ns = link_now(master_link(host->master)) - host->started_ns;
    lua_pushnumber(lua, (double)elapsed_ns / (double)NS_PER_SECOND);
    return 1;
}

static int let_time_pass(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    problem_t problem;
    master_outcome_t outcome =
        host->operations->wait(host->context, native_duration_ns(lua, 1), &problem);
    return native_push_outcome(lua, outcome, &problem);
}

static int reconnect(lua_State *lua) {
    lua_pushboolean(lua, master_reconnect(native_host(lua)->master, 0, &(problem_t){0}));
    return 1;
}

const luaL_Reg native_request_functions[] = {
    {"transact", transact},
    {"exchange", exchange},
    {"raw", raw},
    {"frame", frame},
    {"allows", allows},
    {"listen", listen_for_burst},
    {"begin_listening", begin_listening},
    {"now", now},
    {"wait", let_time_pass},
    {"reconnect", reconnect},
    {NULL, NULL},
};
