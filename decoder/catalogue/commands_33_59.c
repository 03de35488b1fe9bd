/* Common practice: variables, range, loop current and device management. */
#include "catalogue/entry.h"

#define FIRST 33

// clang-format off
#define SLOT(n) SLOT_CODE(6 * (n), n, SELECTOR), SLOT_READING(1 + 6 * (n), n)

static const hart_field_t change_counter[] = {CHANGE_COUNTER(0)};
static const hart_field_t additional_status[] = {ADDITIONAL_STATUS(0)};

#define OLDER_STATUS(byte_6) FIELDS( \
    BYTES(0, 6, "device_specific", "Device-Specific Status", FLEXIBLE), \
    byte_6, \
    U8(7, "operating_mode", "Operating Mode", MINOR), \
    BYTES(8, 3, "outputs_saturated", "Analog Outputs Saturated", FLEXIBLE), \
    BYTES(11, 3, "outputs_fixed", "Analog Outputs Fixed", FLEXIBLE), \
    BYTES(14, 11, "more_device_specific", "More Device-Specific Status", FLEXIBLE))
#define FIRST_OPERATING_MODE U8(6, "operating_mode1", "Operating Mode 1", MINOR)

static const hart_field_t assignments[] = {
    VARIABLE(0, "pv_variable", "PV Variable"),
    VARIABLE(1, "sv_variable", "SV Variable"),
    VARIABLE(2, "tv_variable", "TV Variable"),
    VARIABLE(3, "qv_variable", "QV Variable"),
};
#define ASSIGNMENTS FORMS( \
    {LENGTH(4), OF(assignments), .since = 6}, \
    {LENGTHS(1, 4), OF(assignments), .until = 5})

static const hart_field_t variable_information[] = {
    WHICH_VARIABLE,
    SERIAL_NUMBER(1),
    UNITS(4, "units", "Limit Units", MINOR),
    QUANTITY(5, "upper_limit", "Upper Transducer Limit"),
    QUANTITY(9, "lower_limit", "Lower Transducer Limit"),
    DAMPING(13),
    QUANTITY(17, "minimum_span", "Minimum Span"),
    CLASSIFICATION(21, "classification", "Classification"),
    ENUM(22, family, "family", "Family"),
    DURATION(23, "update_period", "Update Period"),
    BITS(27, variable_properties, "properties", "Properties"),
};

#define CURRENT_LEVEL DATA(4, LOOP_CURRENT)
#define NOT_ACTIVE CODE(11, "Loop Current Not Active")
#define CURRENT_TRIM_CODES \
    CODES(TOO_LARGE, TOO_SMALL, WRITE_ERRORS, CODE(9, "Incorrect Loop Current Mode or Value"), \
          NOT_ACTIVE, RESTRICTED, BUSY)

static const hart_command_t commands[] = {
    COMMAND(33, "Read Device Variables", COMMON_PRACTICE("7.1"), READS(5),
        .request = FORMS({LENGTHS(1, 4), FIELDS(SLOT_CODES(0, SELECTOR))}),
        .response = FORMS({LENGTHS(6, 24), .step = 6, FIELDS(SLOT(0), SLOT(1), SLOT(2), SLOT(3))}),
        CODES(INDEX_ERRORS, UPDATE_FAILURE, RESTRICTED)),

    COMMAND(34, "Write Primary Variable Damping Value", COMMON_PRACTICE("7.2"),
        WRITES(5), COUNTED, READ_BY(15),
        BOTH_WAYS(DATA(4, DAMPING(0))),
        CODES(TOO_LARGE, TOO_SMALL, WRITE_ERRORS, SET_TO_NEAREST, RESTRICTED, BUSY)),

    COMMAND(35, "Write Primary Variable Range Values", COMMON_PRACTICE("7.3"),
        WRITES(5), COUNTED, READ_BY(15),
        BOTH_WAYS(DATA(9, UNITS(0, "units", "Range Units", OF_PV, MINOR), RANGE_VALUES(1))),
        CODES(INVALID_SELECTION, WRITE_ERRORS, SET_TO_NEAREST, RANGE_ERRORS, SPAN_TOO_SMALL,
              RESTRICTED, INVALID_UNITS, INVALID_SPAN, BUSY)),

    /* 36 and 37 move the loop current to its end point at once. */
    COMMAND(36, "Set Primary Variable Upper Range Value", COMMON_PRACTICE("7.4"),
        DISRUPTS(5), COUNTED, READ_BY(15),
        BOTH_WAYS(NO_DATA),
        CODES(DEVICE_ERROR, WRITE_PROTECTED, SET_TO_NEAREST, PROCESS_OUT_OF_RANGE, SPAN_TOO_SMALL,
              RESTRICTED, INVALID_SPAN, BUSY)),

    COMMAND(37, "Set Primary Variable Lower Range Value", COMMON_PRACTICE("7.5"),
        DISRUPTS(5), COUNTED, READ_BY(15),
        BOTH_WAYS(NO_DATA),
        CODES(DEVICE_ERROR, WRITE_PROTECTED, PROCESS_OUT_OF_RANGE,
              CODE(14, "New Lower Range Value Pushed"), RESTRICTED, INVALID_SPAN, BUSY)),

    COMMAND(38, "Reset Configuration Changed Flag", COMMON_PRACTICE("7.6"),
        WRITES(5), REQUIRED(ALWAYS, 7),
        .request = FORMS(
            {LENGTH(2), OF(change_counter), .since = 7},
            {LENGTH(0), .since = 7, .is_short = true},
            {LENGTH(0), .until = 6}),
        .response = FORMS(
            {LENGTH(2), OF(change_counter), .since = 7},
            {LENGTH(0), .until = 6}),
        CODES(CODE_SINCE_7(5, NULL), DEVICE_ERROR, WRITE_PROTECTED,
              CODE_SINCE_7(9, "Configuration Change Counter Mismatch"), RESTRICTED)),

    COMMAND(39, "EEPROM Control", COMMON_PRACTICE("7.7"), DISRUPTS(5), .not_recommended = true,
        BOTH_WAYS(DATA(1, ENUM(0, eeprom_control, "eeprom_control", "EEPROM Control"))),
        CODES(INVALID_SELECTION, WRITE_ERRORS, RESTRICTED, BUSY)),

    COMMAND(40, "Enter/Exit Fixed Current Mode", COMMON_PRACTICE("7.8"), DISRUPTS(5),
        BOTH_WAYS(CURRENT_LEVEL),
        CODES(TOO_LARGE, TOO_SMALL, WRITE_ERRORS, NOT_ACTIVE, RESTRICTED, BUSY)),

    COMMAND(41, "Perform Self Test", COMMON_PRACTICE("7.9"), DISRUPTS(5),
        BOTH_WAYS(NO_DATA),
        CODES(DEVICE_ERROR, RESTRICTED, BUSY)),

    COMMAND(42, "Perform Device Reset", COMMON_PRACTICE("7.10"), DISRUPTS(5),
        BOTH_WAYS(NO_DATA),
        CODES(DEVICE_ERROR, RESTRICTED, BUSY)),

    COMMAND(43, "Set Primary Variable Zero", COMMON_PRACTICE("7.11"), CALIBRATES(5), COUNTED,
        BOTH_WAYS(NO_DATA),
        CODES(DEVICE_ERROR, WRITE_PROTECTED, PROCESS_OUT_OF_RANGE, RESTRICTED, BUSY)),

    COMMAND(44, "Write Primary Variable Units", COMMON_PRACTICE("7.12"),
        WRITES(5), COUNTED, READ_BY(1),
        BOTH_WAYS(DATA(1, UNITS(0, "pv_units", "PV Units", OF_PV))),
        CODES(INVALID_SELECTION, WRITE_ERRORS, RESTRICTED, BUSY)),

    COMMAND(45, "Trim Loop Current Zero", COMMON_PRACTICE("7.13"), CALIBRATES(5), COUNTED,
        BOTH_WAYS(CURRENT_LEVEL),
        CURRENT_TRIM_CODES),

    COMMAND(46, "Trim Loop Current Gain", COMMON_PRACTICE("7.14"), CALIBRATES(5), COUNTED,
        BOTH_WAYS(CURRENT_LEVEL),
        CURRENT_TRIM_CODES),

    COMMAND(47, "Write Primary Variable Transfer Function", COMMON_PRACTICE("7.15"),
        WRITES(5), COUNTED, READ_BY(15),
        BOTH_WAYS(DATA(1, TRANSFER_FUNCTION(0))),
        CODES(INVALID_SELECTION, WRITE_ERRORS, RESTRICTED, BUSY)),

    /* A request with data clears More Status Available, which hart_request_impact calls a write. */
    COMMAND(48, "Read Additional Device Status", COMMON_PRACTICE("7.16"),
        READS(5), REQUIRED(ALWAYS, 7),
        .request = FORMS(
            {LENGTH(0)},
            {LENGTHS(9, 25), OF(additional_status), .since = 7}),
        .response = FORMS(
            {LENGTHS(9, 25), OF(additional_status), .since = 7},
            {LENGTHS(1, 25), OLDER_STATUS(EXTENDED_STATUS(6)), .since = 6, .until = 6},
            {LENGTHS(1, 25), OLDER_STATUS(FIRST_OPERATING_MODE), .until = 5}),
        CODES(CODE_SINCE_7(5, NULL), DEVICE_ERROR, CODE(8, "Update in Progress"),
              CODE_SINCE_7(14, "Status Bytes Mismatch"), RESTRICTED)),

    COMMAND(49, "Write Primary Variable Transducer Serial Number", COMMON_PRACTICE("7.17"),
        WRITES(5), COUNTED, READ_BY(14),
        BOTH_WAYS(DATA(3, SERIAL_NUMBER(0))),
        CODES(WRITE_ERRORS, RESTRICTED, BUSY)),

    COMMAND(50, "Read Dynamic Variable Assignments", COMMON_PRACTICE("7.18"), READS(5),
        .request = NO_DATA,
        .response = ASSIGNMENTS,
        CODES(DEVICE_ERROR, RESTRICTED)),

    COMMAND(51, "Write Dynamic Variable Assignments", COMMON_PRACTICE("7.19"),
        WRITES(5), COUNTED, READ_BY(50),
        .request = FORMS(
            {LENGTH(4), OF(assignments)},
            {LENGTHS(1, 3), OF(assignments), .is_short = true}),
        .response = ASSIGNMENTS,
        CODES(INVALID_SELECTION, WRITE_ERRORS, RESTRICTED, BUSY)),

    COMMAND(52, "Set Device Variable Zero", COMMON_PRACTICE("7.20"), CALIBRATES(5), COUNTED,
        BOTH_WAYS(DATA(1, WHICH_VARIABLE)),
        CODES(INVALID_SELECTION, WRITE_ERRORS, PROCESS_OUT_OF_RANGE, RESTRICTED, BUSY)),

    COMMAND(53, "Write Device Variable Units", COMMON_PRACTICE("7.21"),
        WRITES(5), COUNTED, READ_BY(54),
        BOTH_WAYS(DATA(2, WHICH_VARIABLE, UNITS(1, "units", "Units"))),
        CODES(WRITE_ERRORS, CODE(11, "Invalid Device Variable Code"),
              CODE(12, "Invalid Units Code"), RESTRICTED, BUSY)),

    COMMAND(54, "Read Device Variable Information", COMMON_PRACTICE("7.22"),
        READS(5), REQUIRED(WITH_BURST, 7),
        .request = DATA(1, WHICH_VARIABLE),
        .response = FORMS(
            {LENGTHS(27, 28), OF(variable_information), .since = 7},
            {LENGTH(23), OF(variable_information), .since = 6, .until = 6},
            {LENGTHS(17, 21), .step = 4, OF(variable_information), .until = 5}),
        CODES(INDEX_ERRORS, RESTRICTED, BUSY)),

    COMMAND(55, "Write Device Variable Damping Value", COMMON_PRACTICE("7.23"),
        WRITES(5), COUNTED, READ_BY(54),
        BOTH_WAYS(DATA(5, WHICH_VARIABLE, DAMPING(1))),
        CODES(INVALID_SELECTION, TOO_LARGE, TOO_SMALL, WRITE_ERRORS, SET_TO_NEAREST, RESTRICTED,
              BUSY)),

    COMMAND(56, "Write Device Variable Transducer Serial Number", COMMON_PRACTICE("7.24"),
        WRITES(5), COUNTED, READ_BY(54),
        BOTH_WAYS(DATA(4, WHICH_VARIABLE, SERIAL_NUMBER(1))),
        CODES(INVALID_SELECTION, WRITE_ERRORS, RESTRICTED, BUSY)),

    COMMAND(57, "Read Unit Tag, Descriptor, Date", COMMON_PRACTICE("7.25"),
        READS(5), .not_recommended = true,
        .request = NO_DATA,
        .response = DATA(21, TAG_DESCRIPTOR_DATE),
        CODES(DEVICE_ERROR, RESTRICTED)),

    COMMAND(58, "Write Unit Tag, Descriptor, Date", COMMON_PRACTICE("7.26"),
        WRITES(5), COUNTER_UNSTATED, READ_BY(57), .not_recommended = true,
        BOTH_WAYS(DATA(21, TAG_DESCRIPTOR_DATE)),
        CODES(WRITE_ERRORS, RESTRICTED, BUSY)),

    COMMAND(59, "Write Number Of Response Preambles", COMMON_PRACTICE("7.27"),
        WRITES(5), COUNTED, READ_BY(0),
        BOTH_WAYS(DATA(1, U8(0, "response_preambles", "Response Preambles"))),
        CODES(TOO_LARGE, TOO_SMALL, WRITE_ERRORS, SET_TO_NEAREST, RESTRICTED, BUSY)),
};
// clang-format on

const command_group_t hart_group_33_to_59 = {commands, FIRST, LENGTH_OF(commands)};
