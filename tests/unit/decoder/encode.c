#include "helpers.h"

#include "hartcheck/encode.h"

#include <math.h>
#include <stdio.h>

#define ROUNDS 40

/* The request for "name=value;name=value" as hex, or the error. */
static const char *encode(uint16_t command, unsigned revision, const char *values) {
    static char result[1024];
    char copy[512];
    hart_setting_t settings[16];
    size_t count = 0;
    snprintf(copy, sizeof copy, "%s", values);
    for (char *word = strtok(copy, ";"); word; word = strtok(NULL, ";")) {
        char *equals = strchr(word, '=');
        REQUIRE(equals != NULL);
        *equals = '\0';
        settings[count++] = (hart_setting_t){.name = word, .text = equals + 1};
    }
    uint8_t data[HART_MAX_DATA];
    hart_writer_t writer = hart_writer_on(data, sizeof data);
    hart_error_t error;
    text_t text = {0};
    if (hart_encode(hart_command_find(NULL, command)->request, revision, settings, count, &writer,
                    &error)) {
        text_add_hex(&text, data, writer.length, 0);
    } else {
        text_add(&text, error.message);
    }
    snprintf(result, sizeof result, "%s", text_string(&text));
    text_free(&text);
    return result;
}

TEST(values_are_written_as_people_write_them) {
    CHECK_TEXT(encode(35, 7, "units=bar;upper=10;lower=-10"), "0741200000c1200000");
    CHECK_TEXT(encode(44, 7, "pv_units=kilopascals"), "0c");
    CHECK_TEXT(encode(44, 7, "pv_units=hPa"), "ae");
    CHECK_TEXT(encode(6, 7, "polling_address=0x0a;loop_current_mode=disabled"), "0a00");
    CHECK_TEXT(encode(66, 7, "analog_channel=0;units=mA;level=nan"), "00277fa00000");
    CHECK_TEXT(encode(103, 7, "burst_message=0;update_period=500ms;max_update_period=1h"),
               "0000003e8006ddd000");
    CHECK_TEXT(encode(89, 7, "time_set=1;date=2024-03-15;time=01:00"), "010f037c06ddd0000000");
    CHECK_TEXT(encode(533, 7, "unique_id=0;subscription=process data|Device Status"),
               "00000000000005");
    CHECK_TEXT(encode(11, 7, "tag=pt-101"), "414b71c31820");
    CHECK_TEXT(encode(116, 7, "event=0;event_mask=c0 01"), "00c001");
}

TEST(the_values_given_pick_the_form) {
    CHECK_TEXT(encode(9, 7, "slot0_code=primary variable;slot1_code=1"), "f601");
    CHECK_TEXT(encode(6, 7, "polling_address=5"), "05");
    CHECK_TEXT(encode(108, 7, "command=9;burst_message=1"), "000901");
    CHECK_TEXT(encode(108, 7, "command=9"), "09");
    CHECK_TEXT(encode(107, 7, "slot0_code=1;burst_message=2"), "01fafafafafafafa02");
    CHECK_TEXT(encode(105, 7, ""), "");
    CHECK_TEXT(encode(48, 7, ""), "");
    CHECK_TEXT(encode(119, 7, "event=0"), "00");
}

TEST(a_mistake_names_the_field_and_what_it_takes) {
    CHECK_TEXT(encode(35, 7, "units=bar"), "needs a value for upper, lower");
    CHECK_TEXT(encode(9, 7, "slot2_code=1"), "needs a value for slot0_code, slot1_code");
    CHECK_TEXT(encode(107, 7, ""), "needs a value for burst_message");
    CHECK_TEXT(encode(35, 7, "unit=bar"),
               "there is no field 'unit'; the fields are units, upper, lower");
    CHECK_TEXT(encode(1, 7, "pv=1"), "there is no field 'pv'; it has no fields");
    CHECK_CONTAINS(encode(6, 5, "polling_address=1;loop_current_mode=0"),
                   "no field 'loop_current_mode'");
    CHECK_TEXT(encode(59, 7, "response_preambles=5;response_preambles=6"),
               "response_preambles is given twice");
    CHECK_TEXT(encode(59, 7, "response_preambles=256"),
               "response_preambles takes an integer from 0 to 255; got '256'");
    CHECK_CONTAINS(encode(59, 7, "response_preambles=5.5"), "takes an integer");
    CHECK_CONTAINS(encode(59, 7, "response_preambles="), "takes an integer");
    CHECK_CONTAINS(encode(71, 7, "lock_code=shut"), "'Lock, Temporary'");
    CHECK_CONTAINS(encode(44, 7, "pv_units=mpa"), "or a unit such as");
    CHECK_CONTAINS(encode(34, 7, "damping=1e39"), "fits a float");
    CHECK_CONTAINS(encode(34, 7, "damping=1,5"), "got '1,5'");
    CHECK_CONTAINS(encode(11, 7, "tag=NINECHARS"), "up to 8 characters");
    CHECK_CONTAINS(encode(89, 7, "time_set=1;date=2023-02-29;time=00:00"), "date takes a date");
    CHECK_CONTAINS(encode(89, 7, "time_set=1;date=2023-02-28;time=24:00"), "time takes");
    CHECK_TEXT(encode(547, 7, "password=\xe2\x82\xac"),
               "password takes up to 64 Latin-1 characters");
    CHECK_CONTAINS(encode(111, 7, ""), "not known");
}

/* Random bytes that are a value of the field's type, in the one spelling that encoding gives. */
static void make_canonical(const hart_field_t *field, uint8_t *bytes, size_t length,
                           uint64_t *seed) {
    if (field->type == HART_TYPE_FLOAT && isnan(hart_get_float((hart_bytes_t){bytes, length}, 0))) {
        memcpy(bytes, (uint8_t[]){0x7F, 0xA0, 0, 0}, 4);
    } else if (field->type == HART_TYPE_DATE) {
        bytes[0] = bytes[0] % 28 + 1;
        bytes[1] = bytes[1] % 12 + 1;
    } else if (field->type == HART_TYPE_LATIN1) {
        size_t used = unit_random(seed) % (length + 1);
        for (size_t i = 0; i < length; i++) {
            bytes[i] = i < used ? bytes[i] | 0x21 : 0;
        }
    }
}

static hart_setting_t setting_of(const hart_value_t *value, char *text) {
    hart_setting_t setting = {.name = value->field->name, .kind = HART_SETTING_TEXT, .text = text};
    hart_type_t type = value->field->type;
    if (type == HART_TYPE_FLOAT) {
        snprintf(text, HART_TEXT_CAPACITY, "%.9g", value->real);
    } else if (type == HART_TYPE_PACKED || type == HART_TYPE_LATIN1 || type == HART_TYPE_DATE ||
               type == HART_TYPE_BYTES) {
        hart_value_string(value, text, HART_TEXT_CAPACITY);
    } else {
        setting.kind = HART_SETTING_NUMBER;
        setting.number = (double)value->number;
    }
    return setting;
}

static void check_round_trip(const hart_command_t *command, hart_frame_type_t type,
                             unsigned revision, size_t length, uint64_t *seed) {
    static char texts[HART_MAX_FIELDS][HART_TEXT_CAPACITY];
    uint8_t data[HART_MAX_DATA];
    for (size_t i = 0; i < length; i++) {
        data[i] = i == 4 && command->is_identity ? (uint8_t)revision : (uint8_t)unit_random(seed);
    }
    hart_device_t device = {.revision = (uint8_t)revision};
    hart_frame_t frame = {
        .type = type, .has_status = true, .command = command->number, .data = {data, length}};
    hart_decoded_t decoded;
    hart_decode(NULL, &device, &frame, &decoded);
    for (size_t i = 0; i < decoded.count; i++) {
        const hart_value_t *value = &decoded.values[i];
        make_canonical(value->field, data + value->offset, value->bytes.length, seed);
    }
    hart_decode(NULL, &device, &frame, &decoded);
    hart_setting_t settings[HART_MAX_FIELDS];
    for (size_t i = 0; i < decoded.count; i++) {
        settings[i] = setting_of(&decoded.values[i], texts[i]);
    }
    uint8_t encoded[HART_MAX_DATA];
    hart_writer_t writer = hart_writer_on(encoded, sizeof encoded);
    hart_error_t error;
    hart_encode(type == HART_FRAME_REQUEST ? command->request : command->response, revision,
                settings, decoded.count, &writer, &error);
    CHECK_TEXT(error.message, "");
    CHECK_INT(hart_bytes_equal(hart_writer_bytes(&writer), frame.data) ? -1 : command->number, -1);
}

static void check_forms(const hart_command_t *command, hart_frame_type_t type, uint64_t *seed) {
    hart_layouts_t forms = type == HART_FRAME_REQUEST ? command->request : command->response;
    for (unsigned revision = command->since; revision <= 7; revision++) {
        for (size_t length = 0; length <= HART_MAX_DATA; length++) {
            for (int round = 0; round < ROUNDS && hart_layout_exact(forms, revision, length);
                 round++) {
                check_round_trip(command, type, revision, length, seed);
            }
        }
    }
}

TEST(encoding_undoes_decoding_at_every_legal_length) {
    uint64_t seed = 151;
    for (const hart_command_t *command = hart_command_next(NULL, NULL); command;
         command = hart_command_next(NULL, command)) {
        uint16_t number = command->number;
        /* What these carry is decoded as commands, and not as a field. */
        if (number != 77 && number != 78 && number != 98 && number != 99) {
            check_forms(command, HART_FRAME_REQUEST, &seed);
            check_forms(command, HART_FRAME_RESPONSE, &seed);
        }
    }
    CHECK_TEXT(encode(77, 7, "card=1;channel=2;frame=02800000"), "01020502800000");
    CHECK_TEXT(encode(78, 7, "command_count=1;commands=000100"), "01000100");
    CHECK_TEXT(encode(99, 7, "action=0;command=59;data_length=1;data=05"), "00003b0105");
}
