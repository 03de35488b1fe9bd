#include "request_options.h"

#include "hartcheck/encode.h"

#define COMMAND_OPERAND 1
#define FIRST_FIELD_OPERAND 2
#define MAX_FIELD_NAME 64

static bool read_hex(cli_request_t *request, const char *what, const char *text,
                     hart_bytes_t *bytes, problem_t *problem) {
    hart_writer_t writer =
        hart_writer_on(request->bytes + request->used, sizeof request->bytes - request->used);
    bool is_hex = hart_put_hex(&writer, text);
    if (writer.overflowed) {
        return problem_set(problem, "%s is too long for a frame", what);
    }
    request->used += writer.length;
    *bytes = hart_writer_bytes(&writer);
    return is_hex || problem_set(problem, "%s takes pairs of hex digits, not '%s'", what, text);
}

/* What follows "NAME=", or NULL if the text is about something else. */
static const char *value_of(const char *text, const char *name) {
    size_t length = strlen(name);
    return strncmp(text, name, length) == 0 && text[length] == '=' ? text + length + 1 : NULL;
}

static bool read_number(const char *text, const char *name, int64_t min, int64_t max,
                        int64_t *number) {
    const char *value = value_of(text, name);
    return value != NULL && cli_parse_integer(value, min, max, number);
}

static bool read_character_damage(const char *text, master_damage_t *damage) {
    static const struct {
        const char *name;
        uint8_t error;
    } kinds[] = {
        {"parity", HART_CHAR_PARITY}, {"framing", HART_CHAR_FRAMING}, {"gap", HART_CHAR_GAP}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        int64_t position = 0;
        if (read_number(text, kinds[i].name, -MASTER_MAX_PREAMBLES, MASTER_MAX_REQUEST,
                        &position)) {
            /* The master refuses a count that is too high. */
            size_t slot = damage->character_count++ % MASTER_MAX_CHARACTER_FAULTS;
            damage->characters[slot] = (master_character_fault_t){(int)position, kinds[i].error, 0};
            return true;
        }
    }
    return false;
}

static bool read_frame_damage(const char *text, master_damage_t *damage) {
    int64_t number = 0;
    if (strcmp(text, "check-byte") == 0) {
        damage->check_byte_xor = 0xFF;
    } else if (strcmp(text, "burst-bit") == 0) {
        damage->burst_bit = true;
    } else if (read_number(text, "preambles", 0, MASTER_MAX_PREAMBLES, &number)) {
        damage->set_preambles = true;
        damage->preambles = (unsigned)number;
    } else if (read_number(text, "delimiter", 0, UINT8_MAX, &number)) {
        damage->set_delimiter = true;
        damage->delimiter = (uint8_t)number;
    } else if (read_number(text, "byte-count", 0, UINT8_MAX, &number)) {
        damage->set_byte_count = true;
        damage->byte_count = (uint8_t)number;
    } else if (read_number(text, "cut", 1, MASTER_MAX_REQUEST, &number)) {
        damage->cut = (size_t)number;
    } else {
        return false;
    }
    return true;
}

static bool read_damage(cli_request_t *request, const char *text, problem_t *problem) {
    master_damage_t *damage = &request->request.damage;
    const struct {
        const char *name;
        hart_bytes_t *bytes;
    } additions[] = {{"expansion", &damage->expansion},
                     {"leading", &damage->leading},
                     {"trailing", &damage->trailing}};
    for (size_t i = 0; i < COUNT_OF(additions); i++) {
        const char *hex = value_of(text, additions[i].name);
        if (hex != NULL) {
            return read_hex(request, additions[i].name, hex, additions[i].bytes, problem);
        }
    }
    return read_frame_damage(text, damage) || read_character_damage(text, damage) ||
           problem_set(problem,
                       "'%s' is no damage: give check-byte, burst-bit, preambles=N, delimiter=N, "
                       "byte-count=N, cut=N, parity=POSITION, framing=POSITION, gap=POSITION, "
                       "expansion=HEX, leading=HEX or trailing=HEX",
                       text);
}

static bool read_whole_frame(cli_request_t *request, const cli_args_t *args, problem_t *problem) {
    if (cli_operand(args, COMMAND_OPERAND) != NULL || cli_value(args, "data") != NULL) {
        return problem_set(problem, "--frame is the whole request, so it takes no command or data");
    }
    hart_bytes_t *raw = &request->request.raw;
    if (!read_hex(request, "--frame", cli_value(args, "frame"), raw, problem)) {
        return false;
    }
    while (hart_get_u8(*raw, 0) == HART_PREAMBLE) {
        *raw = hart_bytes_from(*raw, 1);
    }
    hart_frame_t frame;
    hart_frame_parse(*raw, &frame);
    request->request.command = frame.command;
    return raw->length > 0 || problem_set(problem, "--frame has no bytes after the preambles");
}

static bool read_command(cli_request_t *request, const cli_args_t *args, problem_t *problem) {
    const char *text = cli_operand(args, COMMAND_OPERAND);
    int64_t number = 0;
    if (text == NULL || !cli_parse_integer(text, 0, UINT16_MAX, &number)) {
        return problem_set(problem, "the target is followed by a command number from 0 to 65535; "
                                    "'hartcheck list commands' shows them");
    }
    request->request.command = (uint16_t)number;
    request->request.extended = cli_flag(args, "extended");
    const char *data = cli_value(args, "data");
    if (data != NULL && cli_operand(args, FIRST_FIELD_OPERAND) != NULL) {
        return problem_set(problem, "give either FIELD=VALUE or --data, not both");
    }
    return data == NULL || read_hex(request, "--data", data, &request->request.data, problem);
}

static bool read_destination(master_request_t *request, const cli_args_t *args,
                             problem_t *problem) {
    const char *to = cli_value(args, "to");
    int64_t polling_address = 0;
    if (to != NULL && strcmp(to, "broadcast") == 0) {
        request->to = MASTER_TO_LONG;
    } else if (to != NULL && strcmp(to, "poll") == 0) {
        request->to = MASTER_TO_POLLING;
        if (!cli_integer(args, "poll", 0, 63, &polling_address, problem)) {
            return false;
        }
    }
    request->address = (uint64_t)polling_address;
    return true;
}

bool cli_request_read(cli_request_t *request, const cli_args_t *args, problem_t *problem) {
    *request = (cli_request_t){0};
    const char *damage;
    for (size_t i = 0; (damage = cli_value_at(args, "damage", i)) != NULL; i++) {
        if (!read_damage(request, damage, problem)) {
            return false;
        }
    }
    return read_destination(&request->request, args, problem) &&
           (cli_value(args, "frame") != NULL ? read_whole_frame : read_command)(request, args,
                                                                                problem);
}

typedef struct {
    hart_setting_t settings[HART_MAX_FIELDS];
    char names[HART_MAX_FIELDS][MAX_FIELD_NAME];
    size_t count;
} fields_t;

static bool read_fields(const cli_args_t *args, fields_t *fields, problem_t *problem) {
    const char *text;
    while ((text = cli_operand(args, FIRST_FIELD_OPERAND + fields->count)) != NULL) {
        size_t length = strcspn(text, "=");
        if (fields->count == HART_MAX_FIELDS || length == 0 || length >= MAX_FIELD_NAME ||
            text[length] != '=') {
            return problem_set(problem, "'%s' is not FIELD=VALUE; raw bytes go after --data", text);
        }
        const char *name = memcpy(fields->names[fields->count], text, length);
        fields->settings[fields->count++] =
            (hart_setting_t){.name = name, .kind = HART_SETTING_TEXT, .text = text + length + 1};
    }
    return true;
}

bool cli_request_encode(cli_request_t *request, const cli_args_t *args,
                        const hart_extension_t *extension, unsigned revision, problem_t *problem) {
    fields_t fields = {0};
    if (cli_value(args, "data") != NULL || request->request.raw.length > 0) {
        return true;
    }
    if (!read_fields(args, &fields, problem)) {
        return false;
    }
    unsigned number = request->request.command;
    const hart_command_t *command = hart_command_find(extension, request->request.command);
    if (command == NULL || command->request.count == 0) {
        return fields.count == 0 ||
               problem_set(
                   problem,
                   "the fields of command %u are not known: give --data, or a --profile that declares them",
                   number);
    }
    hart_writer_t data =
        hart_writer_on(request->bytes + request->used, sizeof request->bytes - request->used);
    hart_error_t error;
    /* A device that is too old for the command may be asked all the same. */
    revision = revision < command->since ? 0 : revision;
    if (!hart_encode(command->request, revision, fields.settings, fields.count, &data, &error)) {
        return problem_set(problem, "command %u (%s): %s", number, command->name, error.message);
    }
    request->request.data = hart_writer_bytes(&data);
    return true;
}
