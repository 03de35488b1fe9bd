/* One declared command, as a catalogue entry. */
#include "reading.h"

#include "support/text.h"

#include <ctype.h>

#define LAST_CODE 127

static const struct {
    const char *name;
    hart_type_t type;
    uint8_t length; /* 0 if the profile has to give it */
    hart_role_t role;
} types[] = {
    {"u8", HART_TYPE_UNSIGNED, 1, HART_ROLE_NONE},
    {"u16", HART_TYPE_UNSIGNED, 2, HART_ROLE_NONE},
    {"u24", HART_TYPE_UNSIGNED, 3, HART_ROLE_NONE},
    {"u32", HART_TYPE_UNSIGNED, 4, HART_ROLE_NONE},
    {"i8", HART_TYPE_SIGNED, 1, HART_ROLE_NONE},
    {"i16", HART_TYPE_SIGNED, 2, HART_ROLE_NONE},
    {"i24", HART_TYPE_SIGNED, 3, HART_ROLE_NONE},
    {"i32", HART_TYPE_SIGNED, 4, HART_ROLE_NONE},
    {"float", HART_TYPE_FLOAT, 4, HART_ROLE_NONE},
    {"double", HART_TYPE_DOUBLE, 8, HART_ROLE_NONE},
    {"enum", HART_TYPE_ENUM, 1, HART_ROLE_NONE},
    {"bits", HART_TYPE_BITS, 1, HART_ROLE_NONE},
    {"units", HART_TYPE_ENUM, 1, HART_ROLE_UNITS},
    {"variable", HART_TYPE_UNSIGNED, 1, HART_ROLE_VARIABLE},
    {"packed", HART_TYPE_PACKED, 0, HART_ROLE_NONE},
    {"latin1", HART_TYPE_LATIN1, 0, HART_ROLE_NONE},
    {"date", HART_TYPE_DATE, 3, HART_ROLE_NONE},
    {"time", HART_TYPE_DURATION, 4, HART_ROLE_NONE},
    {"bytes", HART_TYPE_BYTES, 0, HART_ROLE_NONE},
};

/* A list of fields as it is being read. */
typedef struct {
    hart_field_t *fields;
    hart_layout_t *layouts; /* the full form, then one that ends before each optional field */
    size_t layout_count;
    size_t length;
    size_t room;
} message_t;

static bool read_type(reading_t *reading, hart_field_t *field) {
    const char *name = "";
    if (!reading_require(reading, "type") || !reading_text(reading, "type", &name)) {
        return false;
    }
    size_t i = 0;
    while (strcmp(types[i].name, name) != 0) {
        if (++i == COUNT_OF(types)) {
            return reading_fail(reading, "type", "is '%s', which is no field type", name);
        }
    }
    field->type = types[i].type;
    field->role = types[i].role;
    field->table = field->role == HART_ROLE_VARIABLE ? &hart_table_variable_code : NULL;
    bool is_sized = types[i].length == 0;
    bool is_table = field->role == HART_ROLE_NONE &&
                    (field->type == HART_TYPE_ENUM || field->type == HART_TYPE_BITS);
    lua_Integer length = types[i].length;
    lua_Integer most = is_sized ? HART_MAX_DATA : length;
    if ((is_sized && !reading_require(reading, "length")) ||
        !reading_integer(reading, "length", is_sized ? 1 : length, is_table ? 4 : most, &length)) {
        return false;
    }
    field->length = (uint8_t)length;
    return field->type != HART_TYPE_PACKED || length % 3 == 0 ||
           reading_fail(reading, "length", "must be a multiple of 3 for packed text");
}

/* "tank_height" is shown as "Tank Height". */
static bool make_label(reading_t *reading, hart_field_t *field) {
    char *label = reading_allocate(reading, strlen(field->name) + 1, 1);
    for (size_t i = 0; label && field->name[i] != '\0'; i++) {
        char letter = field->name[i];
        bool starts_word = i == 0 || label[i - 1] == ' ';
        label[i] = (char)(letter == '_' ? ' '
                          : starts_word ? toupper((unsigned char)letter)
                                        : letter);
    }
    field->label = label;
    return label != NULL;
}

static bool read_values(reading_t *reading, hart_field_t *field) {
    if (reading_type(reading, "values") == LUA_TNIL) {
        return true;
    }
    hart_table_t *table = reading_allocate(reading, 1, sizeof *table);
    field->table = table;
    return table && reading_names(reading, "values", UINT32_MAX, table);
}

static bool read_field(reading_t *reading, size_t index, void *context) {
    message_t *message = context;
    hart_field_t *field = &message->fields[index];
    if (!reading_require(reading, "name") || !reading_text(reading, "name", &field->name) ||
        !make_label(reading, field) || !read_type(reading, field) || !read_values(reading, field)) {
        return false;
    }
    hart_layout_t so_far = {.fields = message->fields,
                            .field_count = (uint8_t)index,
                            .min_length = (uint8_t)message->length,
                            .max_length = (uint8_t)message->length};
    if (hart_layout_field(&so_far, field->name)) {
        return reading_fail(reading, "name", "is '%s' for the second time", field->name);
    }
    if (reading_flag(reading, "optional")) {
        message->layouts[message->layout_count++] = so_far;
    }
    field->offset = (uint8_t)message->length;
    message->length += field->length;
    return message->length <= message->room ||
           reading_fail(reading, NULL, "ends past the %zu bytes that a frame holds", message->room);
}

/* A second pass, because a units field may come after its quantity. */
static bool read_units(reading_t *reading, size_t index, void *context) {
    message_t *message = context;
    hart_field_t *field = &message->fields[index];
    if (reading_type(reading, "units") != LUA_TSTRING) {
        lua_Integer code = HART_NOT_USED;
        bool ok = reading_integer(reading, "units", 0, UINT8_MAX, &code);
        field->units = hart_units_symbol((uint8_t)code, 0);
        return ok;
    }
    const char *name = "";
    if (!reading_text(reading, "units", &name)) {
        return false;
    }
    const hart_field_t *units = hart_layout_field(&message->layouts[0], name);
    if (!units || units->role != HART_ROLE_UNITS || field->role != HART_ROLE_NONE) {
        return reading_fail(reading, "units", "must name a field of type units in the same list");
    }
    field->role = HART_ROLE_LINKED_QUANTITY;
    field->units_offset = units->offset;
    return true;
}

static bool read_message(reading_t *reading, const char *key, size_t room,
                         hart_layouts_t *layouts) {
    size_t count = reading_length(reading, key);
    count = count < HART_MAX_FIELDS ? count : HART_MAX_FIELDS;
    message_t message = {
        .fields = reading_allocate(reading, count, sizeof *message.fields),
        .layouts = reading_allocate(reading, count + 1, sizeof *message.layouts),
        .layout_count = 1,
        .room = room,
    };
    if (!message.fields || !message.layouts ||
        !reading_list(reading, key, count, read_field, &message)) {
        return false;
    }
    message.layouts[0] = (hart_layout_t){.fields = message.fields,
                                         .field_count = (uint8_t)count,
                                         .min_length = (uint8_t)message.length,
                                         .max_length = (uint8_t)message.length};
    *layouts = (hart_layouts_t){message.layouts, message.layout_count};
    return reading_list(reading, key, count, read_units, &message);
}

/* The class of a code follows from its number, whichever list the profile has it in. */
static bool read_codes(reading_t *reading, hart_command_t *command) {
    hart_table_t errors = {0};
    hart_table_t warnings = {0};
    if (!reading_names(reading, "errors", LAST_CODE, &errors) ||
        !reading_names(reading, "warnings", LAST_CODE, &warnings)) {
        return false;
    }
    hart_code_t *codes = reading_allocate(reading, errors.count + warnings.count, sizeof *codes);
    for (uint8_t code = 1; codes && code <= LAST_CODE; code++) {
        const char *meaning = hart_table_name(&errors, code);
        meaning = meaning ? meaning : hart_table_name(&warnings, code);
        if (meaning) {
            codes[command->code_count++] = (hart_code_t){.code = code, .meaning = meaning};
        }
    }
    command->codes = codes;
    return codes != NULL;
}

static bool read_effect(reading_t *reading, hart_command_t *command) {
    const char *name = "";
    if (!reading_require(reading, "effect") || !reading_text(reading, "effect", &name)) {
        return false;
    }
    for (hart_effect_t effect = HART_EFFECT_READ; effect <= HART_EFFECT_CALIBRATE; effect++) {
        if (strcmp(hart_effect_name(effect), name) == 0) {
            command->effect = effect;
            command->counter =
                effect == HART_EFFECT_READ ? HART_COUNTER_STAYS : HART_COUNTER_UNSTATED;
            return true;
        }
    }
    return reading_fail(reading, "effect", "must be read, write, disrupt or calibrate");
}

bool declared_read_command(reading_t *reading, hart_command_t *command) {
    lua_Integer number = 0;
    if (!reading_require(reading, "number") ||
        !reading_integer(reading, "number", 0, UINT16_MAX, &number)) {
        return false;
    }
    *command = (hart_command_t){.number = (uint16_t)number,
                                .spec = "the profile",
                                .source = HART_SOURCE_PROFILE,
                                .since = 5};
    if (hart_command_find(NULL, command->number) || number == HART_COMMAND_EXPANSION) {
        return reading_fail(reading, "number", "is %lld, which is a standard command", number);
    }
    size_t room = HART_MAX_DATA - (number > UINT8_MAX ? 2 : 0);
    return reading_require(reading, "name") && reading_text(reading, "name", &command->name) &&
           read_effect(reading, command) && read_codes(reading, command) &&
           read_message(reading, "request", room, &command->request) &&
           read_message(reading, "response", room - 2, &command->response);
}
