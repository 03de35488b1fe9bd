#include "reader.h"

#include "sandbox/locate.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define MAX_MESSAGE 800
/* One table can be used in many places, so memory does not bound the time to read them all. */
#define MAX_ENTRIES_READ 1000000
#define MAX_STRING 4096

static _Noreturn void raise_mistake(reader_t *reader, const char *subject, const char *message) {
    unsigned line = sandbox_locate(reader->text, reader->text_length, reader->path);
    lua_pushfstring(reader->lua, "%s:%d: %s%s%s", reader->file, (int)line, subject,
                    subject[0] != '\0' ? ": " : "", message);
    lua_error(reader->lua);
    __builtin_unreachable();
}

void reader_fail(reader_t *reader, const char *format, ...) {
    char message[MAX_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    raise_mistake(reader, reader->path, message);
}

/* These two return where to cut the path to leave again. */
static size_t enter_key(reader_t *reader, const char *key) {
    size_t length = strlen(reader->path);
    snprintf(reader->path + length, sizeof reader->path - length, "%s%s", length > 0 ? "." : "",
             key);
    return length;
}

static size_t enter_index(reader_t *reader, lua_Integer index) {
    if (++reader->entries_read > MAX_ENTRIES_READ) {
        reader_fail(reader, "the profile has more than the limit of %d entries", MAX_ENTRIES_READ);
    }
    size_t length = strlen(reader->path);
    snprintf(reader->path + length, sizeof reader->path - length, "[%lld]", index);
    return length;
}

static void leave(reader_t *reader, size_t length) {
    reader->path[length] = '\0';
    lua_pop(reader->lua, 1);
}

void reader_fail_at(reader_t *reader, const char *key, const char *message) {
    enter_key(reader, key);
    reader_fail(reader, "%s", message);
}

void reader_fail_near(reader_t *reader, const char *key, const char *message) {
    enter_key(reader, key);
    raise_mistake(reader, "", message);
}

void *reader_allocate(reader_t *reader, size_t size) {
    void *memory = lua_newuserdatauv(reader->lua, size, 0);
    luaL_ref(reader->lua, LUA_REGISTRYINDEX);
    return memset(memory, 0, size);
}

static void expect_type(reader_t *reader, int type, const char *wanted) {
    luaL_checkstack(reader->lua, 8, NULL);
    if (lua_type(reader->lua, -1) != type) {
        reader_fail(reader, "expected %s, not a %s value", wanted, luaL_typename(reader->lua, -1));
    }
}

bool read_key(reader_t *reader, const char *name, read_function_t *read, void *target) {
    expect_type(reader, LUA_TTABLE, "a table");
    lua_pushstring(reader->lua, name);
    bool present = lua_rawget(reader->lua, -2) != LUA_TNIL;
    size_t mark = enter_key(reader, name);
    if (present && read != NULL) {
        read(reader, target);
    }
    leave(reader, mark);
    return present;
}

static void add_to_list(char *list, size_t capacity, const char *name) {
    size_t length = strlen(list);
    snprintf(list + length, capacity - length, "%s%s", length > 0 ? ", " : "", name);
}

static void check_key_is_known(reader_t *reader, const reader_key_t *keys) {
    if (lua_type(reader->lua, -1) != LUA_TSTRING) {
        reader_fail(reader, "every entry here needs a key, as in { %s = ... }", keys[0].name);
    }
    const char *name = lua_tostring(reader->lua, -1);
    for (const reader_key_t *key = keys; key->name != NULL; key++) {
        if (strcmp(key->name, name) == 0) {
            return;
        }
    }
    char known[MAX_MESSAGE] = "";
    for (const reader_key_t *key = keys; key->name != NULL; key++) {
        add_to_list(known, sizeof known, key->name);
    }
    enter_key(reader, name);
    reader_fail(reader, "unknown key; the keys here are %s", known);
}

void read_table(reader_t *reader, const reader_key_t *keys, void *target) {
    expect_type(reader, LUA_TTABLE, "a table");
    for (lua_pushnil(reader->lua); lua_next(reader->lua, -2) != 0;) {
        lua_pop(reader->lua, 1);
        check_key_is_known(reader, keys);
    }
    for (const reader_key_t *key = keys; key->name != NULL; key++) {
        if (!read_key(reader, key->name, key->read, (char *)target + key->offset) &&
            key->required) {
            reader_fail(reader, "the key '%s' is missing", key->name);
        }
    }
}

size_t read_list_length(reader_t *reader, size_t limit) {
    expect_type(reader, LUA_TTABLE, "a list");
    size_t length = lua_rawlen(reader->lua, -1);
    size_t entries = 0;
    for (lua_pushnil(reader->lua); lua_next(reader->lua, -2) != 0; entries++) {
        lua_pop(reader->lua, 1);
    }
    if (entries != length) {
        reader_fail(reader, "expected a list, with no keys and no gaps");
    }
    if (length > limit) {
        reader_fail(reader, "has %zu entries, and the limit is %zu", length, limit);
    }
    return length;
}

size_t read_list(reader_t *reader, size_t limit, read_function_t *read, void *elements,
                 size_t stride) {
    size_t length = read_list_length(reader, limit);
    for (size_t i = 0; i < length; i++) {
        lua_rawgeti(reader->lua, -1, (lua_Integer)i + 1);
        size_t mark = enter_index(reader, (lua_Integer)i + 1);
        read(reader, (char *)elements + i * stride);
        leave(reader, mark);
    }
    return length;
}

void read_map(reader_t *reader, uint32_t max_key, read_entry_t *read, void *target) {
    expect_type(reader, LUA_TTABLE, "a table");
    for (lua_pushnil(reader->lua); lua_next(reader->lua, -2) != 0;) {
        lua_Integer key = lua_isinteger(reader->lua, -2) ? lua_tointeger(reader->lua, -2) : -1;
        if (key < 0 || key > max_key) {
            reader_fail(reader, "the keys here are numbers from 0 to %u, as in { [2] = ... }",
                        (unsigned)max_key);
        }
        size_t mark = enter_index(reader, key);
        read(reader, (uint32_t)key, target);
        leave(reader, mark);
    }
}

int64_t read_integer(reader_t *reader, int64_t min, int64_t max) {
    expect_type(reader, LUA_TNUMBER, "a whole number");
    int is_whole = 0;
    lua_Integer value = lua_tointegerx(reader->lua, -1, &is_whole);
    if (!is_whole || value < min || value > max) {
        reader_fail(reader, "expected a whole number from %lld to %lld, not %.10g", (long long)min,
                    (long long)max, lua_tonumber(reader->lua, -1));
    }
    return value;
}

const char *read_string(reader_t *reader) {
    expect_type(reader, LUA_TSTRING, "a string");
    if (lua_rawlen(reader->lua, -1) > MAX_STRING) {
        reader_fail(reader, "the string is longer than the limit of %d bytes", MAX_STRING);
    }
    return lua_tostring(reader->lua, -1);
}

unsigned read_choice(reader_t *reader, const char *const *names) {
    const char *name = read_string(reader);
    char known[256] = "";
    for (unsigned i = 0; names[i] != NULL; i++) {
        if (strcmp(names[i], name) == 0) {
            return i;
        }
        add_to_list(known, sizeof known, names[i]);
    }
    reader_fail(reader, "'%.40s' is not one of %s", name, known);
}

size_t read_hex(reader_t *reader, uint8_t *bytes, size_t capacity) {
    hart_writer_t writer = hart_writer_on(bytes, capacity);
    if (!hart_put_hex(&writer, read_string(reader)) || writer.overflowed) {
        reader_fail(reader, "expected up to %zu bytes as pairs of hex digits", capacity);
    }
    return writer.length;
}

void read_bool(reader_t *reader, void *target) {
    expect_type(reader, LUA_TBOOLEAN, "true or false");
    *(bool *)target = lua_toboolean(reader->lua, -1);
}

void read_u8(reader_t *reader, void *target) {
    *(uint8_t *)target = (uint8_t)read_integer(reader, 0, UINT8_MAX);
}

void read_u16(reader_t *reader, void *target) {
    *(uint16_t *)target = (uint16_t)read_integer(reader, 0, UINT16_MAX);
}

void read_u24(reader_t *reader, void *target) {
    *(uint32_t *)target = (uint32_t)read_integer(reader, 0, 0xFFFFFF);
}

void read_u32(reader_t *reader, void *target) {
    *(uint32_t *)target = (uint32_t)read_integer(reader, 0, UINT32_MAX);
}

void read_double(reader_t *reader, void *target) {
    expect_type(reader, LUA_TNUMBER, "a number");
    *(double *)target = lua_tonumber(reader->lua, -1);
}

void read_date(reader_t *reader, void *target) {
    char *rest = NULL;
    unsigned long year = strtoul(read_string(reader), &rest, 10);
    unsigned long month = *rest == '-' ? strtoul(rest + 1, &rest, 10) : 0;
    unsigned long day = *rest == '-' ? strtoul(rest + 1, &rest, 10) : 0;
    hart_date_t date = {(unsigned)day, (unsigned)month, (unsigned)year};
    if (*rest != '\0' || year < 1900 || year > 2155 || month > 12 || day > 31 ||
        !hart_date_is_valid(date)) {
        reader_fail(reader, "expected a date from 1900 to 2155, as \"YYYY-MM-DD\"");
    }
    *(hart_date_t *)target = date;
}

void read_text(reader_t *reader, void *target) {
    if (snprintf(target, EMU_TEXT_CAPACITY, "%s", read_string(reader)) >= EMU_TEXT_CAPACITY) {
        reader_fail(reader, "the text is too long");
    }
}

void read_name(reader_t *reader, void *target) {
    *(const char **)target = read_string(reader);
    lua_pushvalue(reader->lua, -1);
    luaL_ref(reader->lua, LUA_REGISTRYINDEX);
}

void read_label(reader_t *reader, void *target) {
    (void)target;
    read_string(reader);
}
