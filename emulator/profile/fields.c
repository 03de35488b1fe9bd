/* The fields of device-specific commands: their declarations, and their values in Lua. */
#include "parts.h"

#include "support/text.h"

#include <stdio.h>

#define MAX_FIELDS 64
#define MAX_INTEGER_BYTES 4

static const struct {
    const char *name;
    field_encoding_t encoding;
    uint8_t length; /* 0: the field must state it */
    bool resizable;
} types[] = {
    {"u8", FIELD_UNSIGNED, 1, false},    {"u16", FIELD_UNSIGNED, 2, false},
    {"u24", FIELD_UNSIGNED, 3, false},   {"u32", FIELD_UNSIGNED, 4, false},
    {"i8", FIELD_SIGNED, 1, false},      {"i16", FIELD_SIGNED, 2, false},
    {"i24", FIELD_SIGNED, 3, false},     {"i32", FIELD_SIGNED, 4, false},
    {"float", FIELD_FLOAT, 4, false},    {"double", FIELD_DOUBLE, 8, false},
    {"enum", FIELD_UNSIGNED, 1, true},   {"bits", FIELD_UNSIGNED, 1, true},
    {"units", FIELD_UNSIGNED, 1, false}, {"variable", FIELD_UNSIGNED, 1, false},
    {"packed", FIELD_PACKED, 0, true},   {"latin1", FIELD_LATIN1, 0, true},
    {"date", FIELD_DATE, 3, false},      {"time", FIELD_UNSIGNED, 4, false},
    {"bytes", FIELD_BYTES, 0, true},
};

void field_encode(reader_t *reader, const field_t *field, uint8_t *bytes) {
    hart_writer_t writer = hart_writer_on(bytes, field->length);
    double number = 0;
    hart_date_t date;
    switch (field->encoding) {
    case FIELD_UNSIGNED:
    case FIELD_SIGNED: {
        int64_t count = INT64_C(1) << (8 * field->length);
        int64_t min = field->encoding == FIELD_SIGNED ? -count / 2 : 0;
        hart_put_uint(&writer, (uint64_t)read_integer(reader, min, min + count - 1), field->length);
        break;
    }
    case FIELD_FLOAT:
        read_double(reader, &number);
        hart_put_float(&writer, (float)number);
        break;
    case FIELD_DOUBLE:
        read_double(reader, &number);
        hart_put_double(&writer, number);
        break;
    case FIELD_PACKED:
    case FIELD_LATIN1:
        if (!(field->encoding == FIELD_PACKED ? hart_put_packed : hart_put_latin1)(
                &writer, read_string(reader), field->length)) {
            reader_fail(reader, "the text is too long, or has a character that its type lacks");
        }
        break;
    case FIELD_DATE:
        read_date(reader, &date);
        hart_put_date(&writer, date);
        break;
    case FIELD_BYTES:
        memset(bytes, 0, field->length);
        read_hex(reader, bytes, field->length);
        break;
    }
}

static size_t format_text(const field_t *field, hart_bytes_t value, char *text, size_t capacity) {
    if (field->encoding == FIELD_PACKED) {
        return hart_unpack_ascii(value, text, capacity);
    }
    if (field->encoding == FIELD_LATIN1) {
        return hart_unpack_latin1(value, text, capacity);
    }
    if (field->encoding == FIELD_DATE) {
        hart_date_t date = hart_get_date(value, 0);
        return (size_t)snprintf(text, capacity, "%u-%02u-%02u", date.year, date.month, date.day);
    }
    for (size_t i = 0; i < value.length; i++) {
        snprintf(text + 2 * i, capacity - 2 * i, "%02x", value.data[i]);
    }
    return 2 * value.length;
}

void field_push(lua_State *lua, const field_t *field, const uint8_t *bytes) {
    hart_bytes_t value = {bytes, field->length};
    char text[HART_TEXT_CAPACITY];
    switch (field->encoding) {
    case FIELD_UNSIGNED:
        lua_pushinteger(lua, (lua_Integer)hart_get_uint(value, 0, value.length));
        break;
    case FIELD_SIGNED:
        lua_pushinteger(lua, hart_get_int(value, 0, value.length));
        break;
    case FIELD_FLOAT:
        lua_pushnumber(lua, hart_get_float(value, 0));
        break;
    case FIELD_DOUBLE:
        lua_pushnumber(lua, hart_get_double(value, 0));
        break;
    default:
        lua_pushlstring(lua, text, format_text(field, value, text, sizeof text));
    }
}

static const field_t *find_in_list(const field_list_t *list, const char *name) {
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->fields[i].name, name) == 0) {
            return &list->fields[i];
        }
    }
    return NULL;
}

const field_t *description_find_field(const description_t *description, const char *name) {
    const field_t *field = NULL;
    for (size_t i = 0; field == NULL && i < description->config.custom_command_count; i++) {
        field = find_in_list(&description->commands[i].request, name);
        if (field == NULL) {
            field = find_in_list(&description->commands[i].response, name);
        }
    }
    return field;
}

static void read_type_number(reader_t *reader, void *number) {
    const char *names[COUNT_OF(types) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        names[i] = types[i].name;
    }
    *(unsigned *)number = read_choice(reader, names);
}

static void read_type_and_length(reader_t *reader, field_t *field) {
    unsigned type = 0;
    read_key(reader, "type", read_type_number, &type);
    field->encoding = types[type].encoding;
    field->is_enum = strcmp(types[type].name, "enum") == 0;
    field->length = types[type].length;
    read_key(reader, "length", read_u8, &field->length);

    if (field->length == 0) {
        reader_fail(reader, "a %s field needs a length in bytes", types[type].name);
    }
    if (!types[type].resizable && field->length != types[type].length) {
        reader_fail_at(reader, "length", "this type has a length of its own");
    }
    if (field->encoding == FIELD_UNSIGNED && field->length > MAX_INTEGER_BYTES) {
        reader_fail_at(reader, "length", "an enum or bits field has at most 4 bytes");
    }
    if (field->encoding == FIELD_PACKED && field->length % 3 != 0) {
        reader_fail_at(reader, "length", "packed text has 3 bytes for every 4 characters");
    }
}

static void read_value_name(reader_t *reader, uint32_t value, void *target) {
    (void)value;
    read_label(reader, target);
}

static void read_values(reader_t *reader, void *reference) {
    read_map(reader, UINT32_MAX, read_value_name, NULL);
    lua_pushvalue(reader->lua, -1);
    *(int *)reference = luaL_ref(reader->lua, LUA_REGISTRYINDEX);
}

static void read_default(reader_t *reader, void *target) {
    const field_t *field = target;
    field_encode(reader, field, field->stored);
}

/* Text starts as spaces and a date as the first day, where zeros would mean something else. */
static void store_blank(const field_t *field) {
    hart_writer_t writer = hart_writer_on(field->stored, field->length);
    if (field->encoding == FIELD_PACKED) {
        hart_put_packed(&writer, "", field->length);
    } else if (field->encoding == FIELD_DATE) {
        hart_put_date(&writer, (hart_date_t){1, 1, 1900});
    }
}

static void give_storage(reader_t *reader, const description_t *description, field_t *field) {
    const field_t *namesake = description_find_field(description, field->name);
    if (namesake != NULL && namesake->encoding == field->encoding &&
        namesake->length == field->length) {
        field->stored = namesake->stored;
        return;
    }
    emu_profile_t *profile = reader->profile;
    if (field->length > EMU_PROFILE_MAX_STORED - profile->stored_length) {
        reader_fail(reader, "the fields of all commands need more than the limit of %d bytes",
                    EMU_PROFILE_MAX_STORED);
    }
    field->stored = profile->stored.bytes + profile->stored_length;
    profile->stored_length += field->length;
    store_blank(field);
}

typedef struct {
    description_t *description;
    field_list_t *list;
    size_t bytes;
} list_in_progress_t;

static void read_next_field(reader_t *reader, void *target) {
    static const reader_key_t keys[] = {
        REQUIRED_KEY(field_t, name, read_name),
        {"type", NULL, 0, true},
        KEY_WITH("length", NULL),
        KEY_BY(field_t, values, read_values),
        KEY_WITH("units", NULL),
        KEY(field_t, optional),
        KEY_WITH("default", NULL),
        {0},
    };
    list_in_progress_t *progress = target;
    field_t *field = &progress->list->fields[progress->list->count];
    read_table(reader, keys, field);
    if (find_in_list(progress->list, field->name) != NULL) {
        reader_fail_at(reader, "name", "another field here has this name");
    }
    read_type_and_length(reader, field);
    give_storage(reader, progress->description, field);
    read_key(reader, "default", read_default, field);
    progress->bytes += field->length;
    progress->list->count++;
}

void read_fields(reader_t *reader, description_t *description, field_list_t *list) {
    list_in_progress_t progress = {description, list, 0};
    list->fields = reader_allocate(reader, read_list_length(reader, MAX_FIELDS) * sizeof(field_t));
    read_list(reader, MAX_FIELDS, read_next_field, &progress, 0);
    /* The status bytes and an extended command number share the data field. */
    if (progress.bytes > HART_MAX_DATA - 4) {
        reader_fail(reader, "%zu bytes do not fit in a frame", progress.bytes);
    }
}
