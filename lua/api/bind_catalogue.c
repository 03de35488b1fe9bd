/* The catalogue as Lua tables. */
#include "hartcheck/embedded.h"
#include "native.h"

#define NEWEST_REVISION 7

static const hart_command_t *command_argument(lua_State *lua) {
    return hart_command_find(native_script(lua)->extension, native_command(lua, 1));
}

static bool acts_at_once(const hart_extension_t *extension, const hart_command_t *command) {
    hart_frame_t empty = {.type = HART_FRAME_REQUEST, .command = command->number};
    empty.has_header = true;
    empty.extended = command->number > UINT8_MAX;
    bool may_be_empty = command->request.count == 0 || hart_layout_exact(command->request, 0, 0);
    return may_be_empty && hart_request_impact(extension, &empty).effect != HART_EFFECT_READ;
}

static void push_codes(lua_State *lua, const hart_command_t *command) {
    lua_newtable(lua);
    for (size_t i = 0; i < command->code_count; i++) {
        const hart_code_t *code = &command->codes[i];
        lua_newtable(lua);
        native_set_string(lua, "meaning", hart_code_meaning(command, code->code));
        native_set_boolean(lua, "warning", hart_code_class(code->code) == HART_CLASS_WARNING);
        native_set_integer(lua, "since", code->since);
        lua_seti(lua, -2, code->code);
    }
}

static void push_required(lua_State *lua, const hart_command_t *command) {
    lua_newtable(lua);
    native_set_boolean(lua, "always", command->required & HART_REQUIRED_ALWAYS);
    native_set_boolean(lua, "with_burst", command->required & HART_REQUIRED_WITH_BURST);
    native_set_boolean(lua, "in_io_system", command->required & HART_REQUIRED_IN_IO_SYSTEM);
    native_set_boolean(lua, "with_delayed_response",
                       command->required & HART_REQUIRED_WITH_DELAYED_RESPONSE);
    native_set_integer(lua, "since", command->required_since);
}

static void push_entry(lua_State *lua, const hart_extension_t *extension,
                       const hart_command_t *command) {
    hart_number_class_t number_class = hart_number_class(command->number, NEWEST_REVISION);
    lua_newtable(lua);
    native_set_integer(lua, "number", command->number);
    native_set_string(lua, "name", command->name);
    native_set_string(lua, "spec", command->spec);
    native_set_integer(lua, "since", command->since);
    native_set_string(lua, "class", hart_number_class_name(number_class));
    native_set_string(lua, "effect", hart_effect_name(command->effect));
    native_set_boolean(lua, "acts_at_once", acts_at_once(extension, command));
    native_set_boolean(lua, "confirmed", command->source == HART_SOURCE_SPECIFICATION);
    native_set_boolean(lua, "declared", hart_command_find(NULL, command->number) == NULL);
    if (command->counter != HART_COUNTER_UNSTATED) {
        native_set_boolean(lua, "moves_counter", command->counter == HART_COUNTER_MOVES);
    }
    if (command->has_read_by) {
        native_set_integer(lua, "read_by", command->read_by);
    }
    push_required(lua, command);
    lua_setfield(lua, -2, "required");
    push_codes(lua, command);
    lua_setfield(lua, -2, "codes");
}

static int catalogue(lua_State *lua) {
    const hart_extension_t *extension = native_script(lua)->extension;
    lua_Integer count = 0;
    lua_newtable(lua);
    for (const hart_command_t *command = hart_command_next(extension, NULL); command != NULL;
         command = hart_command_next(extension, command)) {
        push_entry(lua, extension, command);
        lua_seti(lua, -2, ++count);
    }
    return 1;
}

static void push_lengths(lua_State *lua, hart_layouts_t layouts, unsigned revision,
                         bool only_short) {
    lua_Integer count = 0;
    lua_newtable(lua);
    for (size_t length = 0; length <= HART_MAX_DATA; length++) {
        const hart_layout_t *layout = hart_layout_exact(layouts, revision, length);
        if (layout != NULL && (layout->is_short || !only_short)) {
            lua_pushinteger(lua, (lua_Integer)length);
            lua_seti(lua, -2, ++count);
        }
    }
}

static void push_fields(lua_State *lua, const hart_layout_t *layout) {
    lua_newtable(lua);
    for (size_t i = 0; layout != NULL && i < layout->field_count; i++) {
        const hart_field_t *field = &layout->fields[i];
        lua_newtable(lua);
        native_set_string(lua, "name", field->name);
        native_set_integer(lua, "offset", field->offset);
        native_set_integer(lua, "length", field->length);
        native_set_string(lua, "type", hart_type_name(field->type));
        native_set_boolean(lua, "selector", field->flags & HART_FIELD_SELECTOR);
        lua_seti(lua, -2, (lua_Integer)i + 1);
    }
}

static int layout(lua_State *lua) {
    static const char *const sides[] = {"request", "response", NULL};
    const hart_command_t *command = command_argument(lua);
    if (command == NULL) {
        return 0;
    }
    hart_layouts_t layouts =
        luaL_checkoption(lua, 2, NULL, sides) == 0 ? command->request : command->response;
    unsigned revision = (unsigned)native_integer(lua, 3, 0, UINT8_MAX);
    lua_newtable(lua);
    push_lengths(lua, layouts, revision, false);
    lua_setfield(lua, -2, "lengths");
    push_lengths(lua, layouts, revision, true);
    lua_setfield(lua, -2, "short_lengths");
    push_fields(lua, hart_layout_full(layouts, revision));
    lua_setfield(lua, -2, "fields");
    return 1;
}

/* Whether any form of the command's answer has a field of that name. */
static int has_field(lua_State *lua) {
    const hart_command_t *command = command_argument(lua);
    const char *name = luaL_checkstring(lua, 2);
    bool found = false;
    for (size_t i = 0; command != NULL && i < command->response.count; i++) {
        found = found || hart_layout_field(&command->response.items[i], name) != NULL;
    }
    lua_pushboolean(lua, found);
    return 1;
}

static int code_meaning(lua_State *lua) {
    uint8_t code = (uint8_t)native_integer(lua, 2, 0, UINT8_MAX);
    lua_pushstring(lua, hart_code_meaning(command_argument(lua), code));
    return 1;
}

const luaL_Reg native_catalogue_functions[] = {
    {"catalogue", catalogue},       {"layout", layout}, {"has_field", has_field},
    {"code_meaning", code_meaning}, {NULL, NULL},
};
