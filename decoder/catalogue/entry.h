/* The shorthand in which catalogue entries are written, so that they read like the tables of the
 * specifications: offset, type, name, description. */
#ifndef DECODER_CATALOGUE_ENTRY_H
#define DECODER_CATALOGUE_ENTRY_H

#include "hartcheck/catalogue.h"
#include "tables/common.h"

/* A run of command numbers. Numbers without a command are left empty. */
typedef struct {
    const hart_command_t *commands;
    size_t first;
    size_t count;
} command_group_t;

extern const command_group_t hart_group_0_to_22;
extern const command_group_t hart_group_33_to_59;
extern const command_group_t hart_group_60_to_83;
extern const command_group_t hart_group_84_to_102;
extern const command_group_t hart_group_103_to_119;
extern const command_group_t hart_group_512_to_553;

// clang-format off

/* Entries. Each file defines FIRST, its lowest command number. */
#define COMMAND(command_number, command_name, section, ...) \
    [(command_number) - FIRST] = \
        {.number = (command_number), .name = (command_name), .spec = (section), __VA_ARGS__}
#define UNIVERSAL(section) "HCF_SPEC-127 " section
#define COMMON_PRACTICE(section) "HCF_SPEC-151 " section

#define READS(first_revision) .since = (first_revision), .effect = HART_EFFECT_READ
#define WRITES(first_revision) .since = (first_revision), .effect = HART_EFFECT_WRITE
#define DISRUPTS(first_revision) .since = (first_revision), .effect = HART_EFFECT_DISRUPT
#define CALIBRATES(first_revision) .since = (first_revision), .effect = HART_EFFECT_CALIBRATE
#define COUNTED .counter = HART_COUNTER_MOVES
#define COUNTER_UNSTATED .counter = HART_COUNTER_UNSTATED
#define READ_BY(command) .has_read_by = true, .read_by = (command)
#define REQUIRED(kind, revision) .required = HART_REQUIRED_##kind, .required_since = (revision)

/* Forms of a request or a response */
#define LIST(type, ...) ((const type[]){__VA_ARGS__})
#define FORMS(...) {LIST(hart_layout_t, __VA_ARGS__), LENGTH_OF(LIST(hart_layout_t, __VA_ARGS__))}
#define OF(array) .fields = (array), .field_count = LENGTH_OF(array)
#define FIELDS(...) OF(LIST(hart_field_t, __VA_ARGS__))
#define LENGTH(bytes) .min_length = (bytes), .max_length = (bytes)
#define LENGTHS(least, most) .min_length = (least), .max_length = (most)
#define NO_DATA FORMS({LENGTH(0)})
#define DATA(bytes, ...) FORMS({LENGTH(bytes), FIELDS(__VA_ARGS__)})
#define DATA_OF(bytes, array) FORMS({LENGTH(bytes), OF(array)})
#define BOTH_WAYS(...) .request = __VA_ARGS__, .response = __VA_ARGS__

/* Fields. Members of hart_field_t may follow the description. */
#define FIELD(at, size, kind, id, ...) \
    {.offset = (at), .length = (size), .type = HART_TYPE_##kind, .name = id, .label = __VA_ARGS__}
#define U8(at, ...) FIELD(at, 1, UNSIGNED, __VA_ARGS__)
#define U16(at, ...) FIELD(at, 2, UNSIGNED, __VA_ARGS__)
#define U24(at, ...) FIELD(at, 3, UNSIGNED, __VA_ARGS__)
#define U32(at, ...) FIELD(at, 4, UNSIGNED, __VA_ARGS__)
#define ENUM(at, names, ...) FIELD(at, 1, ENUM, __VA_ARGS__, .table = &hart_table_##names)
#define BITS(at, names, ...) FIELD(at, 1, BITS, __VA_ARGS__, .table = &hart_table_##names)
#define FLOAT(at, symbol, ...) FIELD(at, 4, FLOAT, __VA_ARGS__, .units = (symbol))
#define DATE(at, ...) FIELD(at, 3, DATE, __VA_ARGS__)
#define DURATION(at, ...) FIELD(at, 4, DURATION, __VA_ARGS__)
#define TIME(at, ...) FIELD(at, 4, TIME_OF_DAY, __VA_ARGS__)
#define PACKED(at, size, ...) FIELD(at, size, PACKED, __VA_ARGS__)
#define LATIN1(at, size, ...) FIELD(at, size, LATIN1, __VA_ARGS__)
#define BYTES(at, size, ...) FIELD(at, size, BYTES, __VA_ARGS__)
#define UNITS(at, ...) FIELD(at, 1, ENUM, __VA_ARGS__, .role = HART_ROLE_UNITS)
#define QUANTITY(at, ...) FIELD(at, 4, FLOAT, __VA_ARGS__, .role = HART_ROLE_QUANTITY)
#define VARIABLE(at, ...) \
    U8(at, __VA_ARGS__, .role = HART_ROLE_VARIABLE, .table = &hart_table_variable_code)
#define CLASSIFICATION(at, ...) \
    ENUM(at, classification, __VA_ARGS__, .role = HART_ROLE_CLASSIFICATION)
#define MANUFACTURER(at, size, ...) \
    FIELD(at, size, ENUM, __VA_ARGS__, .table = &hart_table_manufacturer)

#define SELECTOR .flags = HART_FIELD_SELECTOR
#define MINOR .flags = HART_FIELD_MINOR
#define IN_HEX .flags = HART_FIELD_HEX
#define FLEXIBLE .flags = HART_FIELD_FLEXIBLE
#define SECRET .flags = HART_FIELD_SECRET
#define PRESET(value) .flags = HART_FIELD_PRESET | HART_FIELD_MINOR, .preset = (value)
#define OF_PV .variable = HART_VARIABLE_PV

/* Items that several commands share */
#define WHICH_VARIABLE VARIABLE(0, "variable", "Device Variable", SELECTOR)
#define WHICH_SUB_DEVICE U16(0, "sub_device", "Sub-Device Index", SELECTOR)
#define WHICH_CARD_AND_CHANNEL \
    U8(0, "card", "I/O Card", SELECTOR), U8(1, "channel", "Channel", SELECTOR)
#define WHICH_BURST_MESSAGE(at) U8(at, "burst_message", "Burst Message", SELECTOR)
#define EXTENDED_STATUS(at) BITS(at, extended_status, "extended_status", "Extended Device Status")
#define CHANGE_COUNTER(at) U16(at, "change_counter", "Configuration Change Counter")
#define EXPANDED_DEVICE_TYPE(at) U16(at, "expanded_device_type", "Expanded Device Type", IN_HEX)
#define DEVICE_ID(at) U24(at, "device_id", "Device ID", IN_HEX)
#define LONG_TAG(at) LATIN1(at, 32, "long_tag", "Long Tag")
#define LOOP_CURRENT FLOAT(0, "mA", "loop_current", "Loop Current", .role = HART_ROLE_LOOP_CURRENT)
#define DAMPING(at) FLOAT(at, "s", "damping", "Damping")
#define TRANSFER_FUNCTION(at) ENUM(at, transfer_function, "transfer_function", "Transfer Function")
#define SERIAL_NUMBER(at) U24(at, "serial_number", "Transducer Serial Number")
#define RANGE_VALUES(at) \
    QUANTITY(at, "upper", "Upper Range Value"), QUANTITY((at) + 4, "lower", "Lower Range Value")
#define TAG_DESCRIPTOR_DATE \
    PACKED(0, 6, "tag", "Tag"), PACKED(6, 12, "descriptor", "Descriptor"), DATE(18, "date", "Date")
#define FORCED_VALUE \
    WHICH_VARIABLE, \
    ENUM(1, write_code, "write_code", "Write Code"), \
    UNITS(2, "units", "Units"), \
    QUANTITY(3, "value", "Value"), \
    BITS(7, variable_status, "status", "Status")
#define DYNAMIC_VARIABLE(at, id, words, code) \
    UNITS(at, id "_units", words " Units", .variable = (code), MINOR), QUANTITY((at) + 1, id, words)
#define DYNAMIC_VARIABLES(at) \
    DYNAMIC_VARIABLE(at, "pv", "PV", HART_VARIABLE_PV), \
    DYNAMIC_VARIABLE((at) + 5, "sv", "SV", HART_VARIABLE_PV + 1), \
    DYNAMIC_VARIABLE((at) + 10, "tv", "TV", HART_VARIABLE_PV + 2), \
    DYNAMIC_VARIABLE((at) + 15, "qv", "QV", HART_VARIABLE_PV + 3)
#define SLOT_CODE(at, n, ...) VARIABLE(at, "slot" #n "_code", "Slot " #n " Variable", __VA_ARGS__)
#define SLOT_CODES(at, ...) \
    SLOT_CODE(at, 0, __VA_ARGS__), SLOT_CODE((at) + 1, 1, __VA_ARGS__), \
    SLOT_CODE((at) + 2, 2, __VA_ARGS__), SLOT_CODE((at) + 3, 3, __VA_ARGS__)
#define MORE_SLOT_CODES(at, ...) \
    SLOT_CODE(at, 4, __VA_ARGS__), SLOT_CODE((at) + 1, 5, __VA_ARGS__), \
    SLOT_CODE((at) + 2, 6, __VA_ARGS__), SLOT_CODE((at) + 3, 7, __VA_ARGS__)
#define SLOT_READING(at, n) \
    UNITS(at, "slot" #n "_units", "Slot " #n " Units", MINOR), \
    QUANTITY((at) + 1, "slot" #n "_value", "Slot " #n " Value")

/* The answer to all five identity commands */
extern const hart_layout_t hart_identity_forms[3];
#define IDENTITY .is_identity = true, .response = {hart_identity_forms, 3}

/* The data of command 48 as of HART 7, which event notifications carry too */
#define ADDITIONAL_STATUS(at) \
    BYTES(at, 6, "device_specific", "Device-Specific Status", FLEXIBLE), \
    EXTENDED_STATUS((at) + 6), \
    U8((at) + 7, "operating_mode", "Operating Mode", MINOR), \
    BITS((at) + 8, standard_status0, "standard_status0", "Standardized Status 0"), \
    BITS((at) + 9, standard_status1, "standard_status1", "Standardized Status 1"), \
    BITS((at) + 10, channels_saturated, "channels_saturated", "Analog Channels Saturated"), \
    BITS((at) + 11, standard_status2, "standard_status2", "Standardized Status 2"), \
    BITS((at) + 12, standard_status3, "standard_status3", "Standardized Status 3"), \
    BITS((at) + 13, channels_fixed, "channels_fixed", "Analog Channels Fixed"), \
    BYTES((at) + 14, 11, "more_device_specific", "More Device-Specific Status", FLEXIBLE)

/* Response codes. Those without words here mean the same for every command. */
#define CODES(...) \
    .codes = LIST(hart_code_t, __VA_ARGS__), .code_count = LENGTH_OF(LIST(hart_code_t, __VA_ARGS__))
#define CODE(number, words) {(number), 0, (words)}
#define CODE_SINCE_7(number, words) {(number), 7, (words)}
#define INVALID_SELECTION CODE(2, NULL)
#define TOO_LARGE CODE(3, NULL)
#define TOO_SMALL CODE(4, NULL)
#define TOO_FEW_BYTES CODE(5, NULL)
#define DEVICE_ERROR CODE(6, NULL)
#define WRITE_PROTECTED CODE(7, NULL)
#define RESTRICTED CODE(16, NULL)
#define INVALID_VARIABLE CODE(17, NULL)
#define INVALID_UNITS CODE(18, NULL)
#define VARIABLE_NOT_ALLOWED CODE(19, NULL)
#define BUSY CODE(32, NULL)
#define BUSY_OR_DELAYED BUSY, CODE(33, NULL), CODE(34, NULL), CODE(35, NULL), CODE(36, NULL)
#define WRITE_ERRORS TOO_FEW_BYTES, DEVICE_ERROR, WRITE_PROTECTED
#define INDEX_ERRORS INVALID_SELECTION, TOO_FEW_BYTES, DEVICE_ERROR
#define UPDATE_FAILURE CODE(8, "Update Failure")
#define SET_TO_NEAREST CODE(8, "Set to Nearest Possible Value")
#define PROCESS_OUT_OF_RANGE \
    CODE(9, "Applied Process Too High"), CODE(10, "Applied Process Too Low")
#define SPAN_TOO_SMALL CODE(14, "Span Too Small")
#define INVALID_SPAN CODE(29, "Invalid Span")
#define RANGE_ERRORS \
    CODE(9, "Lower Range Value Too High"), CODE(10, "Lower Range Value Too Low"), \
    CODE(11, "Upper Range Value Too High"), CODE(12, "Upper Range Value Too Low"), \
    CODE(13, "Upper and Lower Range Values Out of Limits")

// clang-format on

#endif
