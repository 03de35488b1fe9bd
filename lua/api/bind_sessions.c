/* Further HART-IP connections, and their messages. */
#include "native.h"

static unsigned session_argument(lua_State *lua) {
    return (unsigned)native_integer(lua, 1, 1, MASTER_MAX_SESSIONS);
}

static int open_session(lua_State *lua) {
    master_t *master = native_host(lua)->master;
    unsigned session = 0;
    problem_t problem;
    if (!master_session_open(master, &session, &problem)) {
        lua_pushnil(lua);
        lua_pushstring(lua, problem.message);
        return 2;
    }
    lua_pushinteger(lua, session);
    lua_pushinteger(lua, master_session_version(master));
    return 2;
}

static int close_session(lua_State *lua) {
    master_session_close(native_host(lua)->master, session_argument(lua), lua_toboolean(lua, 2));
    return 0;
}

static int send_message(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    problem_t problem;
    master_outcome_t outcome = host->operations->send_message(host->context, session_argument(lua),
                                                              native_bytes(lua, 2), &problem);
    return native_push_outcome(lua, outcome, &problem);
}

static void set_header_members(lua_State *lua, const hartip_message_t *message) {
    native_set_integer(lua, "version", message->version);
    native_set_integer(lua, "type", message->type);
    native_set_integer(lua, "reserved", message->reserved);
    native_set_integer(lua, "id", message->id);
    native_set_integer(lua, "status", message->status);
    native_set_integer(lua, "sequence", message->sequence);
    native_set_integer(lua, "length", message->length);
}

static int receive_message(lua_State *lua) {
    const script_host_t *host = native_host(lua);
    hartip_message_t message;
    problem_t problem;
    master_outcome_t outcome = host->operations->receive_message(
        host->context, session_argument(lua), native_duration_ns(lua, 2), &message, &problem);
    int count = native_push_outcome(lua, outcome, &problem);
    if (outcome != MASTER_ANSWERED && outcome != MASTER_GARBLED) {
        return count;
    }
    lua_newtable(lua);
    native_set_bytes(lua, "body", message.body);
    native_set_boolean(lua, "garbled", outcome == MASTER_GARBLED);
    if (outcome == MASTER_ANSWERED) {
        set_header_members(lua, &message);
    }
    return count + 1;
}

const luaL_Reg native_session_functions[] = {
    {"open_session", open_session},
    {"close_session", close_session},
    {"send_message", send_message},
    {"receive_message", receive_message},
    {NULL, NULL},
};
