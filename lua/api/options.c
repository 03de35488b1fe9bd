/* The options of dut:send and dut:exchange. */
#include "native.h"

#define MAX_POLLING_ADDRESS 63
#define WRONG_CHECK_BITS 0x55

/* Pushes the member, which keeps its string alive until the call returns. */
static bool has(lua_State *lua, int table, const char *name) {
    luaL_checkstack(lua, LUA_MINSTACK, NULL);
    return lua_getfield(lua, table, name) != LUA_TNIL;
}

static bool is_set(lua_State *lua, int table, const char *name) {
    return has(lua, table, name) && lua_toboolean(lua, -1);
}

static bool top_is(lua_State *lua, const char *word) {
    return lua_type(lua, -1) == LUA_TSTRING && strcmp(lua_tostring(lua, -1), word) == 0;
}

static bool read_other_master(lua_State *lua, const master_t *master) {
    if (!top_is(lua, "other") && !top_is(lua, "primary") && !top_is(lua, "secondary")) {
        luaL_error(lua, "master is \"primary\", \"secondary\" or \"other\"");
    }
    return !top_is(lua, master_is_primary(master) ? "primary" : "secondary");
}

static void read_address(lua_State *lua, const master_t *master, master_request_t *request) {
    int address = lua_gettop(lua);
    bool is_table = lua_istable(lua, address);
    if (top_is(lua, "short")) {
        int polling_address = master_device(master)->polling_address;
        request->to = MASTER_TO_POLLING;
        request->address = polling_address >= 0 ? (uint64_t)polling_address : 0;
    } else if (top_is(lua, "broadcast")) {
        request->to = MASTER_TO_LONG;
        request->address = HART_BROADCAST_ADDRESS;
    } else if (is_table && has(lua, address, "poll")) {
        request->to = MASTER_TO_POLLING;
        request->address = (uint64_t)native_integer(lua, -1, 0, MAX_POLLING_ADDRESS);
    } else if (is_table && has(lua, address, "long")) {
        request->to = MASTER_TO_LONG;
        request->address = (uint64_t)native_integer(lua, -1, 0, HART_LONG_ADDRESS_MASK);
    } else {
        luaL_error(lua, "address is \"short\", \"broadcast\", { poll = n } or { long = n }");
    }
}

/* Its position is on top of the stack. */
static master_character_fault_t *add_character_fault(lua_State *lua, master_damage_t *damage,
                                                     uint8_t errors) {
    master_character_fault_t *fault = &damage->characters[damage->character_count++];
    fault->position = (int)native_integer(lua, -1, -MASTER_MAX_PREAMBLES, MASTER_MAX_REQUEST);
    fault->errors = errors;
    return fault;
}

static void read_character_faults(lua_State *lua, int options, master_damage_t *damage) {
    if (has(lua, options, "parity_error")) {
        add_character_fault(lua, damage, HART_CHAR_PARITY);
    }
    if (has(lua, options, "framing_error")) {
        add_character_fault(lua, damage, HART_CHAR_FRAMING);
    }
    if (has(lua, options, "gap")) {
        int gap = lua_gettop(lua);
        lua_getfield(lua, gap, "before");
        master_character_fault_t *fault = add_character_fault(lua, damage, HART_CHAR_GAP);
        fault->gap_ns = has(lua, gap, "seconds") ? native_duration_ns(lua, -1) : 0;
    }
}

static bool read_byte(lua_State *lua, int options, const char *name, uint8_t *byte) {
    bool given = has(lua, options, name);
    *byte = given ? (uint8_t)native_integer(lua, -1, 0, UINT8_MAX) : 0;
    return given;
}

static hart_bytes_t read_bytes(lua_State *lua, int options, const char *name) {
    return has(lua, options, name) ? native_bytes(lua, -1) : (hart_bytes_t){NULL, 0};
}

static void read_damage(lua_State *lua, int options, master_damage_t *damage) {
    uint8_t count = 0;
    damage->set_preambles = read_byte(lua, options, "preambles", &count);
    damage->preambles = count;
    read_byte(lua, options, "cut", &count);
    damage->cut = count;
    damage->set_delimiter = read_byte(lua, options, "delimiter", &damage->delimiter);
    damage->set_byte_count = read_byte(lua, options, "byte_count", &damage->byte_count);
    damage->burst_bit = is_set(lua, options, "burst_bit");
    damage->expansion = read_bytes(lua, options, "expansion");
    damage->leading = read_bytes(lua, options, "leading");
    damage->trailing = read_bytes(lua, options, "trailing");
    if (is_set(lua, options, "bad_check_byte")) {
        damage->check_byte_xor =
            lua_isinteger(lua, -1) ? (uint8_t)lua_tointeger(lua, -1) : WRONG_CHECK_BITS;
    }
    read_character_faults(lua, options, damage);
}

void native_read_options(lua_State *lua, int index, master_request_t *request) {
    const master_t *master = native_host(lua)->master;
    luaL_checktype(lua, index, LUA_TTABLE);
    lua_pushnil(lua);
    if (!lua_next(lua, index)) {
        return;
    }
    if (has(lua, index, "master")) {
        request->other_master = read_other_master(lua, master);
    }
    if (has(lua, index, "address")) {
        read_address(lua, master, request);
    }
    if (has(lua, index, "timeout")) {
        request->timeout_ns = native_duration_ns(lua, -1);
    }
    request->extended = is_set(lua, index, "extended");
    request->expect_silence = is_set(lua, index, "may_be_silent");
    read_damage(lua, index, &request->damage);
}
