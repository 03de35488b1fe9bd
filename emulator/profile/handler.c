/* Runs a device-specific command: its stored fields, and its Lua handler if it has one. */
#include "parts.h"

#include <stdio.h>

typedef struct call {
    description_t *description;
    const command_t *command;
    emu_device_t *device;
    bool primary;
    hart_bytes_t request;
    hart_writer_t *answer;
    uint8_t code;
} call_t;

/* A script could keep the functions of `device` beyond the call, so they ask the profile for it. */
static call_t *get_call(lua_State *lua) {
    call_t *call = ((emu_profile_t *)lua_touserdata(lua, lua_upvalueindex(1)))->running_call;
    luaL_argcheck(lua, call != NULL, 1, "the device can be used only inside a handler");
    return call;
}

static int device_variable(lua_State *lua) {
    lua_Integer code = luaL_checkinteger(lua, 1);
    uint8_t units;
    double value;
    if (code < 0 || code > UINT8_MAX ||
        !emu_device_read_variable(get_call(lua)->device, (uint8_t)code, &units, &value)) {
        return 0;
    }
    lua_pushnumber(lua, value);
    lua_pushinteger(lua, units);
    return 2;
}

static const field_t *check_field(lua_State *lua) {
    const char *name = luaL_checkstring(lua, 1);
    const field_t *field = description_find_field(get_call(lua)->description, name);
    if (field == NULL) {
        reader_fail(&get_call(lua)->description->profile->reader, "no command has a field '%.64s'",
                    name);
    }
    return field;
}

static int device_get(lua_State *lua) {
    const field_t *field = check_field(lua);
    field_push(lua, field, field->stored);
    return 1;
}

static int device_set(lua_State *lua) {
    const field_t *field = check_field(lua);
    lua_settop(lua, 2);
    field_encode(&get_call(lua)->description->profile->reader, field, field->stored);
    return 0;
}

static void push_device(lua_State *lua, const call_t *call) {
    static const luaL_Reg functions[] = {
        {"variable", device_variable}, {"get", device_get}, {"set", device_set}, {NULL, NULL}};
    lua_newtable(lua);
    lua_pushlightuserdata(lua, call->description->profile);
    luaL_setfuncs(lua, functions, 1);
    lua_pushboolean(lua, call->primary);
    lua_setfield(lua, -2, "primary");
}

static bool is_listed(lua_State *lua, const field_t *field, const uint8_t *bytes) {
    if (!field->is_enum || field->values == 0) {
        return true;
    }
    lua_rawgeti(lua, LUA_REGISTRYINDEX, field->values);
    field_push(lua, field, bytes);
    bool listed = lua_rawget(lua, -2) != LUA_TNIL;
    lua_pop(lua, 2);
    return listed;
}

/* The request's bytes for the stored value of `wanted`, or NULL if it has none. */
static const uint8_t *find_in_request(const call_t *call, const field_t *wanted) {
    size_t offset = 0;
    for (size_t i = 0; i < call->command->request.count; i++) {
        const field_t *field = &call->command->request.fields[i];
        if (field->stored == wanted->stored &&
            hart_bytes_has(call->request, offset, field->length)) {
            return call->request.data + offset;
        }
        offset += field->length;
    }
    return NULL;
}

/* False if an enum has a value that is not listed. */
static bool push_request(lua_State *lua, const call_t *call) {
    lua_newtable(lua);
    for (size_t i = 0; i < call->command->request.count; i++) {
        const field_t *field = &call->command->request.fields[i];
        const uint8_t *bytes = find_in_request(call, field);
        if (bytes == NULL) {
            break;
        }
        if (!is_listed(lua, field, bytes)) {
            return false;
        }
        field_push(lua, field, bytes);
        lua_setfield(lua, -2, field->name);
    }
    return true;
}

static void store_request(const call_t *call) {
    for (size_t i = 0; i < call->command->request.count; i++) {
        const field_t *field = &call->command->request.fields[i];
        const uint8_t *bytes = find_in_request(call, field);
        if (bytes != NULL) {
            memcpy(field->stored, bytes, field->length);
        }
    }
}

typedef struct {
    const field_t *field;
    uint8_t bytes[HART_MAX_DATA];
} encoded_t;

static void read_result_field(reader_t *reader, void *target) {
    encoded_t *encoded = target;
    field_encode(reader, encoded->field, encoded->bytes);
}

static void check_result_names(reader_t *reader, const field_list_t *response) {
    for (lua_pushnil(reader->lua); lua_next(reader->lua, -2) != 0;) {
        lua_pop(reader->lua, 1);
        const char *name = read_string(reader);
        size_t i = 0;
        while (i < response->count && strcmp(response->fields[i].name, name) != 0) {
            i++;
        }
        if (i == response->count) {
            reader_fail(reader, "the response has no field '%.64s'", name);
        }
    }
}

/* The table that the handler returned is on top of the stack. */
static void write_answer(reader_t *reader, const call_t *call) {
    const command_t *command = call->command;
    check_result_names(reader, &command->response);
    if (command->declared.writes) {
        store_request(call);
    }
    for (size_t i = 0; i < command->response.count; i++) {
        const field_t *field = &command->response.fields[i];
        encoded_t encoded = {.field = field};
        if (!read_key(reader, field->name, read_result_field, &encoded)) {
            const uint8_t *echo = find_in_request(call, field);
            memcpy(encoded.bytes, echo != NULL ? echo : field->stored, field->length);
        }
        hart_put_bytes(call->answer, (hart_bytes_t){encoded.bytes, field->length});
        if (command->declared.writes) {
            memcpy(field->stored, encoded.bytes, field->length);
        }
    }
}

static int run_call(lua_State *lua) {
    call_t *call = lua_touserdata(lua, 1);
    reader_t *reader = &call->description->profile->reader;
    lua_rawgeti(lua, LUA_REGISTRYINDEX, call->command->handler);
    if (!push_request(lua, call)) {
        call->code = HART_CODE_INVALID_SELECTION;
        return 0;
    }
    if (call->command->handler == 0) {
        lua_newtable(lua);
        write_answer(reader, call);
        return 0;
    }
    push_device(lua, call);
    lua_call(lua, 2, 2);
    if (!lua_istable(lua, -2)) {
        lua_pop(lua, 1);
        if (!lua_isinteger(lua, -1)) {
            reader_fail(reader, "a handler returns a table of response fields, or an error code");
        }
        call->code = (uint8_t)read_integer(reader, 1, 127);
        return 0;
    }
    call->code = lua_isnil(lua, -1) ? 0 : (uint8_t)read_integer(reader, 0, 127);
    lua_pop(lua, 1);
    write_answer(reader, call);
    return 0;
}

uint8_t description_handle_command(void *context, emu_device_t *device, bool primary,
                                   uint16_t command, hart_bytes_t request, hart_writer_t *answer) {
    description_t *description = context;
    emu_profile_t *profile = description->profile;
    size_t index = 0;
    while (description->commands[index].declared.number != command) {
        index++;
    }
    call_t call = {description, &description->commands[index], device, primary, request, answer, 0};
    snprintf(profile->reader.path, sizeof profile->reader.path, "commands[%zu].handler", index + 1);

    lua_State *lua = profile->reader.lua;
    profile->running_call = &call;
    lua_pushcfunction(lua, run_call);
    lua_pushlightuserdata(lua, &call);
    if (!sandbox_call(lua, 1, 0, &profile->problem)) {
        profile->broken = true;
        call.code = HART_CODE_DEVICE_ERROR;
    }
    profile->running_call = NULL;
    return call.code;
}
