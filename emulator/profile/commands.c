/* The declarations of device-specific commands. */
#include "parts.h"

static command_t *latest_command(description_t *description) {
    return &description->commands[description->config.custom_command_count - 1];
}

static void read_number(reader_t *reader, void *description) {
    command_t *command = latest_command(description);
    read_u16(reader, &command->declared.number);
    for (command_t *other = ((description_t *)description)->commands; other < command; other++) {
        if (other->declared.number == command->declared.number) {
            reader_fail(reader, "command %u is declared twice", command->declared.number);
        }
    }
}

static void read_effect(reader_t *reader, void *description) {
    static const char *const names[] = {"read", "write", "disrupt", "calibrate", NULL};
    latest_command(description)->declared.writes = read_choice(reader, names) > 0;
}

static void read_request(reader_t *reader, void *description) {
    command_t *command = latest_command(description);
    read_fields(reader, description, &command->request);
    for (size_t i = 0; i < command->request.count && !command->request.fields[i].optional; i++) {
        command->declared.request_length += command->request.fields[i].length;
    }
}

static void read_response(reader_t *reader, void *description) {
    read_fields(reader, description, &latest_command(description)->response);
}

static void read_meaning(reader_t *reader, uint32_t code, void *target) {
    if (code == 0) {
        reader_fail(reader, "code 0 always means success");
    }
    read_label(reader, target);
}

static void read_codes(reader_t *reader, void *description) {
    read_map(reader, 127, read_meaning, description);
}

static void read_delay(reader_t *reader, void *description) {
    read_u32(reader, &latest_command(description)->declared.delay_ms);
}

static void read_handler(reader_t *reader, void *description) {
    if (!lua_isfunction(reader->lua, -1)) {
        reader_fail(reader, "expected a function");
    }
    lua_pushvalue(reader->lua, -1);
    latest_command(description)->handler = luaL_ref(reader->lua, LUA_REGISTRYINDEX);
}

static void read_next_command(reader_t *reader, void *target) {
    static const reader_key_t keys[] = {
        {"number", read_number, 0, true},    {"name", read_label, 0, true},
        {"effect", read_effect, 0, true},    KEY_WITH("request", read_request),
        KEY_WITH("response", read_response), KEY_WITH("errors", read_codes),
        KEY_WITH("warnings", read_codes),    KEY_WITH("delay_ms", read_delay),
        KEY_WITH("handler", read_handler),   {0},
    };
    description_t *description = target;
    size_t index = description->config.custom_command_count++;
    read_table(reader, keys, description);
    description->config.custom_commands[index] = description->commands[index].declared;
}

void read_commands(reader_t *reader, void *target) {
    description_t *description = target;
    size_t count = read_list_length(reader, EMU_MAX_CUSTOM_COMMANDS);
    description->commands = reader_allocate(reader, count * sizeof(command_t));
    read_list(reader, count, read_next_command, description, 0);
    description->config.custom_handler = description_handle_command;
    description->config.custom_context = description;
}
