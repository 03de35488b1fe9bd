/* Named fields to bytes, and back. */
#include "hartcheck/encode.h"
#include "native.h"

static void push_value(lua_State *lua, const hart_value_t *value) {
    char text[HART_TEXT_CAPACITY];
    switch (value->field->type) {
    case HART_TYPE_SIGNED:
        lua_pushinteger(lua, value->integer);
        break;
    case HART_TYPE_FLOAT:
    case HART_TYPE_DOUBLE:
        lua_pushnumber(lua, value->real);
        break;
    case HART_TYPE_DATE:
        if (hart_value_string(value, text, sizeof text) == 0) {
            hart_value_words(value, text, sizeof text);
        }
        lua_pushstring(lua, text);
        break;
    case HART_TYPE_PACKED:
    case HART_TYPE_LATIN1:
    case HART_TYPE_BYTES:
    case HART_TYPE_IP_ADDRESS:
        lua_pushlstring(lua, text, hart_value_string(value, text, sizeof text));
        break;
    default:
        lua_pushinteger(lua, (lua_Integer)value->number);
    }
}

static int decode(lua_State *lua) {
    hart_frame_t frame;
    hart_decoded_t decoded;
    decoded.count = 0;
    if (hart_frame_parse(native_bytes(lua, 1), &frame) == HART_PARSE_OK) {
        const script_host_t *host = native_host(lua);
        bool is_ours = frame.address == master_device(host->master)->address;
        hart_decode(native_script(lua)->extension, is_ours ? host->device : NULL, &frame, &decoded);
    }
    lua_newtable(lua);
    for (size_t i = 0; i < decoded.count; i++) {
        const hart_value_t *value = &decoded.values[i];
        lua_newtable(lua);
        push_value(lua, value);
        lua_setfield(lua, -2, "value");
        native_set_integer(lua, "offset", value->offset);
        native_set_integer(lua, "length", (lua_Integer)value->bytes.length);
        native_set_bytes(lua, "bytes", value->bytes);
        lua_setfield(lua, -2, value->field->name);
    }
    return 1;
}

/* From the key and the value on top of the stack. A value of { bytes = "..." } is exact. */
static hart_setting_t read_setting(lua_State *lua) {
    if (lua_type(lua, -2) != LUA_TSTRING) {
        luaL_error(lua, "a request is bytes or named fields: write bytes { ... } for a list");
    }
    hart_setting_t setting = {.name = lua_tostring(lua, -2)};
    if (lua_type(lua, -1) == LUA_TNUMBER) {
        setting.kind = HART_SETTING_NUMBER;
        setting.number = lua_tonumber(lua, -1);
    } else if (lua_type(lua, -1) == LUA_TSTRING) {
        setting.kind = HART_SETTING_TEXT;
        setting.text = lua_tostring(lua, -1);
    } else if (lua_istable(lua, -1)) {
        lua_pushliteral(lua, "bytes");
        lua_rawget(lua, -2);
        setting.kind = HART_SETTING_BYTES;
        setting.bytes = native_bytes(lua, -1);
        lua_pop(lua, 1);
    } else {
        luaL_error(lua, "the field %s is a %s", setting.name, luaL_typename(lua, -1));
    }
    return setting;
}

static int encode(lua_State *lua) {
    int number = native_command(lua, 1);
    const hart_command_t *command =
        hart_command_find(native_script(lua)->extension, (uint16_t)number);
    if (command == NULL) {
        return luaL_error(lua, "the fields of command %d are not known: give bytes", number);
    }
    luaL_checktype(lua, 2, LUA_TTABLE);
    hart_setting_t settings[HART_MAX_FIELDS];
    size_t count = 0;
    for (lua_pushnil(lua); count < HART_MAX_FIELDS && lua_next(lua, 2); lua_pop(lua, 1)) {
        settings[count++] = read_setting(lua);
    }
    uint8_t data[HART_MAX_DATA];
    hart_writer_t writer = hart_writer_on(data, sizeof data);
    hart_error_t error;
    unsigned revision = master_device(native_host(lua)->master)->revision;
    if (!hart_encode(command->request, revision, settings, count, &writer, &error)) {
        return luaL_error(lua, "command %d: %s", number, error.message);
    }
    lua_pushlstring(lua, (const char *)data, writer.length);
    return 1;
}

static int pack_text(lua_State *lua) {
    const char *type = luaL_checkstring(lua, 1);
    const char *text = luaL_checkstring(lua, 2);
    size_t size = (size_t)native_integer(lua, 3, 0, HART_MAX_DATA);
    uint8_t data[HART_MAX_DATA];
    hart_writer_t writer = hart_writer_on(data, sizeof data);
    bool fits = strcmp(type, "packed") == 0 ? hart_put_packed(&writer, text, size)
                                            : hart_put_latin1(&writer, text, size);
    if (!fits) {
        return luaL_error(lua, "'%s' is not %s text of up to %d bytes", text, type, (int)size);
    }
    lua_pushlstring(lua, (const char *)data, writer.length);
    return 1;
}

const luaL_Reg native_codec_functions[] = {
    {"decode", decode},
    {"encode", encode},
    {"pack_text", pack_text},
    {NULL, NULL},
};
