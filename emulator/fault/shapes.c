#include "parts.h"

#include "support/clock.h"

#include <math.h>

#define LONGEST_TIME_MS 3600000.0

#define KIND_OF(value)              \
    _Generic((value), bool          \
             : MEMBER_BOOL, uint8_t \
             : MEMBER_U8, uint16_t  \
             : MEMBER_U16, int32_t  \
             : MEMBER_I32, uint64_t \
             : MEMBER_U64, double   \
             : MEMBER_DOUBLE)
#define MEMBER_AS(name, kind, type, member) \
    { name, kind, offsetof(type, member), 0, 0 }
#define NAMED(name, type, member) MEMBER_AS(name, KIND_OF(((type *)0)->member), type, member)
#define MEMBER(type, member) NAMED(#member, type, member)
#define TIME(type, member) MEMBER_AS(#member "_ms", MEMBER_MILLISECONDS, type, member##_ns)
#define BYTES(type, member, length)                                            \
    {                                                                          \
#member, MEMBER_BYTES, offsetof(type, member), offsetof(type, length), \
            sizeof((type *)0)->member                                          \
    }

const member_t request_shape[] = {
    MEMBER(emu_request_t, command),
    MEMBER(emu_request_t, extended),
    MEMBER(emu_request_t, primary),
    MEMBER_AS("form", MEMBER_FORM, emu_request_t, form),
    MEMBER(emu_request_t, address),
    BYTES(emu_request_t, data, length),
    {0},
};

const member_t answer_shape[] = {
    MEMBER(emu_answer_t, command),
    MEMBER(emu_answer_t, extended),
    MEMBER(emu_answer_t, burst_mode),
    MEMBER(emu_answer_t, code),
    NAMED("status", emu_answer_t, device_status),
    BYTES(emu_answer_t, data, length),
    {0},
};

static const member_t frame_shape[] = {
    MEMBER(emu_frame_t, preambles),
    MEMBER(emu_frame_t, type),
    MEMBER(emu_frame_t, physical_layer),
    NAMED("long", emu_frame_t, long_address),
    MEMBER(emu_frame_t, primary),
    MEMBER(emu_frame_t, burst_mode),
    MEMBER(emu_frame_t, address),
    BYTES(emu_frame_t, expansion, expansion_length),
    MEMBER(emu_frame_t, command),
    BYTES(emu_frame_t, data, length),
    {0},
};

const member_t heard_shape[] = {
    MEMBER_AS("frame", MEMBER_FRAME, emu_heard_t, frame),
    MEMBER(emu_heard_t, errors),
    MEMBER_AS("ignored", MEMBER_REASONS, emu_heard_t, ignored),
    MEMBER(emu_heard_t, own_address),
    MEMBER(emu_heard_t, own_polling_address),
    {0},
};

const member_t outgoing_shape[] = {
    MEMBER_AS("frame", MEMBER_FRAME, emu_outgoing_t, frame),
    TIME(emu_outgoing_t, delay),
    MEMBER(emu_outgoing_t, byte_count),
    MEMBER(emu_outgoing_t, check_xor),
    MEMBER(emu_outgoing_t, gap_at),
    TIME(emu_outgoing_t, gap),
    MEMBER(emu_outgoing_t, parity_at),
    MEMBER(emu_outgoing_t, framing_at),
    BYTES(emu_outgoing_t, dribble, dribble_length),
    MEMBER(emu_outgoing_t, copies),
    {0},
};

const member_t hartip_shape[] = {
    MEMBER(emu_hartip_t, version),     MEMBER(emu_hartip_t, type),
    MEMBER(emu_hartip_t, id),          MEMBER(emu_hartip_t, status),
    MEMBER(emu_hartip_t, sequence),    MEMBER(emu_hartip_t, stated_length),
    MEMBER(emu_hartip_t, copies),      MEMBER(emu_hartip_t, close),
    BYTES(emu_hartip_t, data, length), {0},
};

const member_t settings_shape[] = {
    MEMBER(emu_settings_t, min_preambles),
    MEMBER(emu_settings_t, max_preambles),
    TIME(emu_settings_t, gap),
    MEMBER(emu_settings_t, receive_buffer),
    MEMBER(emu_settings_t, any_frame_type),
    MEMBER(emu_settings_t, damaged_start),
    TIME(emu_settings_t, burst_pause),
    TIME(emu_settings_t, burst_after_answer),
    TIME(emu_settings_t, burst_after_request),
    MEMBER(emu_settings_t, burst_alternates),
    MEMBER(emu_settings_t, max_sessions),
    MEMBER(emu_settings_t, timer_scale),
    MEMBER(emu_settings_t, keep_alive_counts),
    MEMBER(emu_settings_t, close_ends_session),
    MEMBER(emu_settings_t, needs_session),
    MEMBER(emu_settings_t, needs_subscription),
    MEMBER(emu_settings_t, reassembles),
    {0},
};

/* In the order of emu_form_t, and of the EMU_IGNORE_ bits. */
static const char *const forms[] = {"short", "long", "broadcast", "direct", NULL};
static const char *const reasons[] = {
    "not_request", "address",       "short_address", "broadcast",  "broadcast_error",
    "expansion",   "address_error", "count_error",   "incomplete", NULL};

/* The index of the terminator if the value is not among the names. */
static unsigned find_name(lua_State *lua, const char *const *names) {
    const char *name = lua_type(lua, -1) == LUA_TSTRING ? lua_tostring(lua, -1) : "";
    unsigned i = 0;
    while (names[i] != NULL && strcmp(names[i], name) != 0) {
        i++;
    }
    return i;
}

static void push_reasons(lua_State *lua, uint32_t bits) {
    lua_newtable(lua);
    for (unsigned i = 0; reasons[i] != NULL; i++) {
        if (bits >> i & 1U) {
            lua_pushboolean(lua, true);
            lua_setfield(lua, -2, reasons[i]);
        }
    }
}

static uint32_t read_reasons(lua_State *lua) {
    uint32_t bits = 0;
    for (lua_pushnil(lua); lua_next(lua, -2) != 0;) {
        uint32_t holds = lua_toboolean(lua, -1) ? 1 : 0;
        lua_pop(lua, 1);
        bits |= holds << find_name(lua, reasons);
    }
    return bits;
}

static void push_members(lua_State *lua, const member_t *shape, const char *structure) {
    for (const member_t *member = shape; member->name != NULL; member++) {
        const void *at = structure + member->offset;
        switch (member->kind) {
        case MEMBER_BOOL:
            lua_pushboolean(lua, *(const bool *)at);
            break;
        case MEMBER_U8:
            lua_pushinteger(lua, *(const uint8_t *)at);
            break;
        case MEMBER_U16:
            lua_pushinteger(lua, *(const uint16_t *)at);
            break;
        case MEMBER_I32:
            lua_pushinteger(lua, *(const int32_t *)at);
            break;
        case MEMBER_U64:
            lua_pushinteger(lua, (lua_Integer) * (const uint64_t *)at);
            break;
        case MEMBER_DOUBLE:
            lua_pushnumber(lua, *(const double *)at);
            break;
        case MEMBER_MILLISECONDS:
            lua_pushnumber(lua, (double)*(const int64_t *)at / NS_PER_MS);
            break;
        case MEMBER_BYTES:
            lua_pushlstring(lua, at, *(const size_t *)(structure + member->length_offset));
            break;
        case MEMBER_FORM:
            lua_pushstring(lua, forms[*(const emu_form_t *)at]);
            break;
        case MEMBER_REASONS:
            push_reasons(lua, *(const uint32_t *)at);
            break;
        case MEMBER_FRAME:
            push_members(lua, frame_shape, at);
            continue;
        }
        lua_setfield(lua, -2, member->name);
    }
}

void shape_push(lua_State *lua, const member_t *shape, const void *structure) {
    if (structure == NULL) {
        lua_pushnil(lua);
        return;
    }
    lua_createtable(lua, 0, 16);
    push_members(lua, shape, structure);
    luaL_setmetatable(lua, MESSAGE_METHODS);
}

static void expect(lua_State *lua, bool holds, const member_t *member, const char *wanted) {
    if (!holds) {
        luaL_error(lua, "'%s' must be %s, not %s", member->name, wanted,
                   luaL_tolstring(lua, -1, NULL));
    }
}

/* It wraps round when it is stored, as in firmware. */
static lua_Integer read_integer(lua_State *lua, const member_t *member) {
    int is_integer = 0;
    lua_Integer value = lua_tointegerx(lua, -1, &is_integer);
    expect(lua, is_integer, member, "a whole number");
    return value;
}

static double read_amount(lua_State *lua, const member_t *member) {
    double value = lua_tonumber(lua, -1);
    expect(lua, lua_isnumber(lua, -1) && value >= 0, member, "a number from 0 up");
    return fmin(value, LONGEST_TIME_MS);
}

static void read_bytes(lua_State *lua, const member_t *member, char *structure) {
    expect(lua, lua_type(lua, -1) == LUA_TSTRING, member, "a string");
    size_t length = 0;
    const char *bytes = lua_tolstring(lua, -1, &length);
    length = length < member->capacity ? length : member->capacity;
    memcpy(structure + member->offset, bytes, length);
    *(size_t *)(structure + member->length_offset) = length;
}

static void read_member(lua_State *lua, const member_t *member, char *structure) {
    void *at = structure + member->offset;
    switch (member->kind) {
    case MEMBER_BOOL:
        *(bool *)at = lua_toboolean(lua, -1);
        break;
    case MEMBER_U8:
        *(uint8_t *)at = (uint8_t)read_integer(lua, member);
        break;
    case MEMBER_U16:
        *(uint16_t *)at = (uint16_t)read_integer(lua, member);
        break;
    case MEMBER_I32:
        *(int32_t *)at = (int32_t)read_integer(lua, member);
        break;
    case MEMBER_U64:
        *(uint64_t *)at = (uint64_t)read_integer(lua, member);
        break;
    case MEMBER_DOUBLE:
        *(double *)at = read_amount(lua, member);
        break;
    case MEMBER_MILLISECONDS:
        *(int64_t *)at = llround(read_amount(lua, member) * NS_PER_MS);
        break;
    case MEMBER_BYTES:
        read_bytes(lua, member, structure);
        break;
    case MEMBER_FORM:
        expect(lua, forms[find_name(lua, forms)] != NULL, member,
               "short, long, broadcast or direct");
        *(emu_form_t *)at = (emu_form_t)find_name(lua, forms);
        break;
    case MEMBER_REASONS:
        expect(lua, lua_istable(lua, -1), member, "a table");
        *(uint32_t *)at = read_reasons(lua);
        break;
    case MEMBER_FRAME:
        break;
    }
}

void shape_read(lua_State *lua, int index, const member_t *shape, void *structure) {
    index = lua_absindex(lua, index);
    if (!lua_istable(lua, index)) {
        luaL_error(lua, "expected a message, not a %s value", luaL_typename(lua, index));
    }
    for (const member_t *member = shape; member->name != NULL; member++) {
        if (member->kind == MEMBER_FRAME) {
            shape_read(lua, index, frame_shape, (char *)structure + member->offset);
            continue;
        }
        if (lua_getfield(lua, index, member->name) != LUA_TNIL) {
            read_member(lua, member, structure);
        }
        lua_pop(lua, 1);
    }
}
