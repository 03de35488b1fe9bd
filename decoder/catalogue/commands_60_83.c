/* Common practice: analog channels, locking, sub-devices, aggregation and trims. */
#include "catalogue/entry.h"

#define FIRST 60

// clang-format off
#define WHICH_CHANNEL U8(0, "analog_channel", "Analog Channel", SELECTOR)
#define CHANNEL_LEVEL WHICH_CHANNEL, UNITS(1, "units", "Units", MINOR), QUANTITY(2, "level", "Level")
#define SLOT_CHANNEL(at, n) U8(at, "slot" #n "_channel", "Slot " #n " Channel", SELECTOR)
#define SLOT(n) SLOT_CHANNEL(6 * (n), n), SLOT_READING(1 + 6 * (n), n)

static const hart_field_t slot_channels[] = {
    SLOT_CHANNEL(0, 0), SLOT_CHANNEL(1, 1), SLOT_CHANNEL(2, 2), SLOT_CHANNEL(3, 3),
};
static const hart_field_t slots[] = {SLOT(0), SLOT(1), SLOT(2), SLOT(3)};

static const hart_field_t channel_information[] = {
    WHICH_CHANNEL,
    ENUM(1, alarm_selection, "alarm_selection", "Alarm Selection"),
    TRANSFER_FUNCTION(2),
    UNITS(3, "units", "Range Units", MINOR),
    RANGE_VALUES(4),
    DAMPING(12),
    BITS(16, channel_flags, "channel_flags", "Analog Channel Flags"),
};

static const hart_field_t capabilities[] = {
    U8(0, "max_cards", "I/O Cards"),
    U8(1, "max_channels", "Channels per Card"),
    U8(2, "max_sub_devices", "Sub-Devices per Channel"),
    U16(3, "devices_detected", "Devices Detected"),
    U8(5, "max_delayed_responses", "Delayed Responses"),
    ENUM(6, master_mode, "master_mode", "Master Mode"),
    U8(7, "retry_count", "Retry Count"),
};

#define CARRIED(at, id, words) \
    BYTES(at, HART_MAX_DATA - (at), id, words, \
          .flags = HART_FIELD_FLEXIBLE | HART_FIELD_CARRIED | HART_FIELD_MINOR)

#define INVALID_CHANNEL CODE(15, "Invalid Analog Channel Code Number")
#define LEVEL_ERRORS \
    CODE(11, "In Multidrop Mode"), CODE(12, "Invalid Units Code"), INVALID_CHANNEL, RESTRICTED, BUSY
#define CHANNEL_TRIM_CODES \
    CODES(TOO_LARGE, TOO_SMALL, WRITE_ERRORS, CODE(9, "Not in Proper Analog Channel Mode"), \
          LEVEL_ERRORS)
#define TRIM_READ_CODES \
    CODES(TOO_FEW_BYTES, DEVICE_ERROR, INVALID_VARIABLE, VARIABLE_NOT_ALLOWED, BUSY)

static const hart_command_t commands[] = {
    COMMAND(60, "Read Analog Channel And Percent Of Range", COMMON_PRACTICE("7.28"), READS(5),
        .request = DATA(1, WHICH_CHANNEL),
        .response = DATA(10, CHANNEL_LEVEL, FLOAT(6, "%", "percent_of_range", "Percent of Range")),
        CODES(INDEX_ERRORS, UPDATE_FAILURE, RESTRICTED)),

    COMMAND(61, "Read Dynamic Variables And Primary Variable Analog Channel",
        COMMON_PRACTICE("7.29"), READS(5), .not_recommended = true,
        .request = NO_DATA,
        .response = FORMS({LENGTHS(10, 25), .step = 5, FIELDS(
            UNITS(0, "level_units", "Level Units", MINOR),
            QUANTITY(1, "level", "Level"),
            DYNAMIC_VARIABLES(5))}),
        CODES(DEVICE_ERROR, UPDATE_FAILURE, RESTRICTED)),

    COMMAND(62, "Read Analog Channels", COMMON_PRACTICE("7.30"), READS(5),
        .request = FORMS(
            {LENGTH(4), OF(slot_channels)},
            {LENGTHS(1, 3), OF(slot_channels), .is_short = true}),
        .response = FORMS(
            {LENGTH(24), OF(slots), .since = 6},
            {LENGTHS(6, 24), .step = 6, OF(slots), .until = 5}),
        CODES(INDEX_ERRORS, UPDATE_FAILURE)),

    COMMAND(63, "Read Analog Channel Information", COMMON_PRACTICE("7.31"), READS(5),
        .request = DATA(1, WHICH_CHANNEL),
        .response = FORMS(
            {LENGTH(17), OF(channel_information), .since = 6},
            {LENGTH(16), OF(channel_information), .until = 5}),
        CODES(INDEX_ERRORS, RESTRICTED, BUSY)),

    COMMAND(64, "Write Analog Channel Additional Damping Value", COMMON_PRACTICE("7.32"),
        WRITES(5), COUNTER_UNSTATED, READ_BY(63),
        BOTH_WAYS(DATA(5, WHICH_CHANNEL, DAMPING(1))),
        CODES(INVALID_SELECTION, TOO_LARGE, TOO_SMALL, WRITE_ERRORS, SET_TO_NEAREST, RESTRICTED,
              BUSY)),

    COMMAND(65, "Write Analog Channel Range Values", COMMON_PRACTICE("7.33"),
        WRITES(5), COUNTER_UNSTATED, READ_BY(63),
        BOTH_WAYS(DATA(10,
            WHICH_CHANNEL, UNITS(1, "units", "Range Units", MINOR), RANGE_VALUES(2))),
        CODES(WRITE_ERRORS, SET_TO_NEAREST, RANGE_ERRORS, SPAN_TOO_SMALL, INVALID_CHANNEL,
              RESTRICTED, CODE(28, "Invalid Range Units Code"), INVALID_SPAN, BUSY)),

    COMMAND(66, "Enter/Exit Fixed Analog Channel Mode", COMMON_PRACTICE("7.34"),
        DISRUPTS(5), COUNTER_UNSTATED,
        BOTH_WAYS(DATA(6, CHANNEL_LEVEL)),
        CODES(TOO_LARGE, TOO_SMALL, WRITE_ERRORS, LEVEL_ERRORS)),

    COMMAND(67, "Trim Analog Channel Zero", COMMON_PRACTICE("7.35"),
        CALIBRATES(5), COUNTER_UNSTATED,
        BOTH_WAYS(DATA(6, CHANNEL_LEVEL)),
        CHANNEL_TRIM_CODES),

    COMMAND(68, "Trim Analog Channel Gain", COMMON_PRACTICE("7.36"),
        CALIBRATES(5), COUNTER_UNSTATED,
        BOTH_WAYS(DATA(6, CHANNEL_LEVEL)),
        CHANNEL_TRIM_CODES),

    COMMAND(69, "Write Analog Channel Transfer Function", COMMON_PRACTICE("7.37"),
        WRITES(5), COUNTER_UNSTATED, READ_BY(63),
        BOTH_WAYS(DATA(2, WHICH_CHANNEL, TRANSFER_FUNCTION(1))),
        CODES(WRITE_ERRORS, CODE(13, "Invalid Transfer Function Code"), INVALID_CHANNEL,
              RESTRICTED, BUSY)),

    COMMAND(70, "Read Analog Channel Endpoint Values", COMMON_PRACTICE("7.38"), READS(5),
        .request = DATA(1, WHICH_CHANNEL),
        .response = DATA(10,
            WHICH_CHANNEL,
            UNITS(1, "units", "Endpoint Units", MINOR),
            QUANTITY(2, "upper_endpoint", "Upper Endpoint"),
            QUANTITY(6, "lower_endpoint", "Lower Endpoint")),
        CODES(INDEX_ERRORS, RESTRICTED, BUSY)),

    COMMAND(71, "Lock Device", COMMON_PRACTICE("7.39"), DISRUPTS(6), READ_BY(76),
        BOTH_WAYS(DATA(1, ENUM(0, lock_code, "lock_code", "Lock Code"))),
        CODES(TOO_FEW_BYTES, DEVICE_ERROR, CODE(10, "Invalid Lock Code"),
              CODE(11, "Cannot Lock Device"), RESTRICTED, BUSY_OR_DELAYED)),

    /* The control byte came after HCF_SPEC-151 rev 9.1. */
    COMMAND(72, "Squawk", COMMON_PRACTICE("7.40"), DISRUPTS(6),
        BOTH_WAYS(FORMS(
            {LENGTH(0)},
            {LENGTH(1), .since = 7,
             FIELDS(ENUM(0, squawk_control, "squawk_control", "Squawk Control"))})),
        CODES(DEVICE_ERROR, CODE(9, "Unable to Squawk"), RESTRICTED, BUSY)),

    COMMAND(73, "Find Device", COMMON_PRACTICE("7.41"), READS(6),
        .request = NO_DATA,
        IDENTITY),

    COMMAND(74, "Read I/O System Capabilities", COMMON_PRACTICE("7.42"),
        READS(6), REQUIRED(IN_IO_SYSTEM, 6),
        .request = NO_DATA,
        .response = FORMS(
            {LENGTH(8), OF(capabilities), .since = 7},
            {LENGTH(3), OF(capabilities), .until = 6},
            {LENGTHS(5, 8), OF(capabilities), .until = 6}),
        CODES(DEVICE_ERROR, RESTRICTED, BUSY)),

    COMMAND(75, "Poll Sub-Device", COMMON_PRACTICE("7.43"), READS(6), REQUIRED(IN_IO_SYSTEM, 6),
        .request = DATA(3, WHICH_CARD_AND_CHANNEL, U8(2, "polling_address", "Polling Address")),
        IDENTITY,
        CODES(INDEX_ERRORS, CODE(9, "No Sub-Device Found"), RESTRICTED, CODE(21, NULL),
              CODE(22, NULL), BUSY_OR_DELAYED)),

    COMMAND(76, "Read Lock Device State", COMMON_PRACTICE("7.44"), READS(6),
        .request = NO_DATA,
        .response = DATA(1, BITS(0, lock_status, "lock_status", "Lock Status")),
        CODES(DEVICE_ERROR, RESTRICTED, BUSY)),

    /* The effect of 77 and 78 is that of what they carry. */
    COMMAND(77, "Send Command to Sub-Device", COMMON_PRACTICE("7.45"),
        READS(7), REQUIRED(IN_IO_SYSTEM, 7),
        .request = FORMS({LENGTHS(7, 255), FIELDS(
            WHICH_CARD_AND_CHANNEL,
            U8(2, "preambles", "Preambles", PRESET(5)),
            CARRIED(3, "frame", "Embedded Frame"))}),
        .response = FORMS({LENGTHS(8, 253), FIELDS(
            WHICH_CARD_AND_CHANNEL,
            CARRIED(2, "frame", "Embedded Frame"))}),
        CODES(INDEX_ERRORS, CODE(21, NULL), CODE(22, NULL), CODE(23, NULL), BUSY_OR_DELAYED)),

    COMMAND(78, "Read Aggregated Commands", COMMON_PRACTICE("7.46"), READS(7),
        .request = FORMS({LENGTHS(4, 255), FIELDS(
            U8(0, "command_count", "Commands"),
            CARRIED(1, "commands", "Embedded Commands"))}),
        .response = FORMS({LENGTHS(2, 253), FIELDS(
            EXTENDED_STATUS(0),
            U8(1, "command_count", "Commands"),
            CARRIED(2, "commands", "Embedded Commands"))}),
        CODES(INDEX_ERRORS, UPDATE_FAILURE, CODE(9, "Invalid Command Requested"),
              CODE(30, "Command Response Truncated"), BUSY_OR_DELAYED)),

    COMMAND(79, "Write Device Variable", COMMON_PRACTICE("7.47"), DISRUPTS(6), COUNTED,
        BOTH_WAYS(DATA(8, FORCED_VALUE)),
        CODES(INVALID_SELECTION, WRITE_ERRORS, CODE(8, "Device Family Status Bit Not Set"),
              CODE(10, "Invalid Write Device Variable Code"), RESTRICTED, INVALID_VARIABLE,
              INVALID_UNITS, VARIABLE_NOT_ALLOWED, BUSY_OR_DELAYED)),

    COMMAND(80, "Read Device Variable Trim Points", COMMON_PRACTICE("7.48"), READS(6),
        .request = DATA(1, WHICH_VARIABLE),
        .response = DATA(10,
            WHICH_VARIABLE,
            UNITS(1, "units", "Trim Point Units", MINOR),
            QUANTITY(2, "lower_trim", "Lower Trim Point"),
            QUANTITY(6, "upper_trim", "Upper Trim Point")),
        TRIM_READ_CODES),

    COMMAND(81, "Read Device Variable Trim Guidelines", COMMON_PRACTICE("7.49"), READS(6),
        .request = DATA(1, WHICH_VARIABLE),
        .response = DATA(23,
            WHICH_VARIABLE,
            ENUM(1, trim_points, "trim_points", "Trim Points"),
            UNITS(2, "units", "Trim Point Units", MINOR),
            QUANTITY(3, "min_lower_trim", "Least Lower Trim Point"),
            QUANTITY(7, "max_lower_trim", "Greatest Lower Trim Point"),
            QUANTITY(11, "min_upper_trim", "Least Upper Trim Point"),
            QUANTITY(15, "max_upper_trim", "Greatest Upper Trim Point"),
            QUANTITY(19, "min_differential", "Least Differential")),
        TRIM_READ_CODES),

    COMMAND(82, "Write Device Variable Trim Point", COMMON_PRACTICE("7.50"),
        CALIBRATES(6), COUNTED, READ_BY(80),
        BOTH_WAYS(DATA(7,
            WHICH_VARIABLE,
            ENUM(1, trim_points, "trim_point", "Trim Point"),
            UNITS(2, "units", "Trim Point Units", MINOR),
            QUANTITY(3, "value", "Value"))),
        CODES(INVALID_SELECTION, TOO_LARGE, TOO_SMALL, WRITE_ERRORS, PROCESS_OUT_OF_RANGE,
              CODE(11, "Excess Correction Attempted"), CODE(13, "Computation Error"),
              SPAN_TOO_SMALL, RESTRICTED, INVALID_VARIABLE, INVALID_UNITS, VARIABLE_NOT_ALLOWED,
              BUSY_OR_DELAYED)),

    COMMAND(83, "Reset Device Variable Trim", COMMON_PRACTICE("7.51"), CALIBRATES(6), COUNTED,
        BOTH_WAYS(DATA(1, WHICH_VARIABLE)),
        CODES(INVALID_SELECTION, WRITE_ERRORS, RESTRICTED, INVALID_VARIABLE, VARIABLE_NOT_ALLOWED,
              BUSY_OR_DELAYED)),
};
// clang-format on

const command_group_t hart_group_60_to_83 = {commands, FIRST, LENGTH_OF(commands)};
