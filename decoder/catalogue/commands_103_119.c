/* Common practice: burst mode, delayed responses, caught variables and event notification. */
#include "catalogue/entry.h"

#define FIRST 103

// clang-format off
#define BURST_CONTROL ENUM(0, burst_control, "burst_control", "Burst Mode Control")
#define PERIODS(at) \
    DURATION(at, "update_period", "Update Period"), \
    DURATION((at) + 4, "max_update_period", "Maximum Update Period")
#define TRIGGER(at) \
    ENUM(at, trigger_mode, "trigger_mode", "Trigger Mode"), \
    CLASSIFICATION((at) + 1, "trigger_classification", "Trigger Classification"), \
    UNITS((at) + 2, "trigger_units", "Trigger Units", MINOR), \
    QUANTITY((at) + 3, "trigger_level", "Trigger Level")
#define UNUSED_SLOT .flags = HART_FIELD_PRESET, .preset = HART_NOT_USED
#define INVALID_MESSAGE CODE(9, "Invalid Burst Message")
#define BURST_WRITE_CODES \
    CODES(INVALID_SELECTION, WRITE_ERRORS, CODE_SINCE_7(8, "Burst Condition Conflict"), \
          CODE_SINCE_7(9, "Invalid Burst Message"))

static const hart_field_t burst_variables[] = {
    SLOT_CODES(0, UNUSED_SLOT), MORE_SLOT_CODES(4, UNUSED_SLOT), WHICH_BURST_MESSAGE(8),
};
static const hart_field_t burst_command[] = {U16(0, "command", "Command"), WHICH_BURST_MESSAGE(2)};
static const hart_field_t one_byte_burst_command[] = {U8(0, "command", "Command")};
static const hart_field_t burst_control[] = {BURST_CONTROL, WHICH_BURST_MESSAGE(1)};

#define CATCH_SETTINGS(...) DATA(13, \
    WHICH_VARIABLE, \
    ENUM(1, capture_mode, "capture_mode", "Capture Mode"), \
    __VA_ARGS__, \
    U8(7, "source_command", "Source Command"), \
    U8(8, "source_slot", "Source Slot"), \
    FLOAT(9, "s", "shed_time", "Shed Time"))
#define SOURCE_ADDRESS FIELD(2, 5, UNSIGNED, "source_address", "Source Address", IN_HEX)

#define WHICH_EVENT U8(0, "event", "Event", SELECTOR)
#define EVENT_MASK(at) BYTES(at, 26, "event_mask", "Event Mask", FLEXIBLE)
#define EVENT_TIMING(at) \
    DURATION(at, "retry_period", "Retry Period"), \
    DURATION((at) + 4, "max_update_period", "Maximum Update Period"), \
    DURATION((at) + 8, "debounce_interval", "De-bounce Interval")

static const hart_field_t event[] = {
    WHICH_EVENT,
    TIME(1, "event_time", "Time of First Event"),
    CHANGE_COUNTER(5),
    BITS(7, device_status, "device_status", "Device Status"),
    ADDITIONAL_STATUS(8),
};

static const hart_command_t commands[] = {
    COMMAND(103, "Write Burst Period", COMMON_PRACTICE("7.70"),
        DISRUPTS(7), REQUIRED(WITH_BURST, 7), COUNTED, READ_BY(105),
        BOTH_WAYS(DATA(9, WHICH_BURST_MESSAGE(0), PERIODS(1))),
        CODES(WRITE_ERRORS, CODE(8, "Update Times Adjusted"), INVALID_MESSAGE, RESTRICTED,
              BUSY_OR_DELAYED)),

    COMMAND(104, "Write Burst Trigger", COMMON_PRACTICE("7.71"),
        DISRUPTS(7), REQUIRED(WITH_BURST, 7), COUNTED, READ_BY(105),
        BOTH_WAYS(DATA(8, WHICH_BURST_MESSAGE(0), TRIGGER(1))),
        CODES(INVALID_SELECTION, TOO_LARGE, TOO_SMALL, WRITE_ERRORS, INVALID_MESSAGE,
              CODE(11, "Invalid Device Variable Classification"), CODE(12, "Invalid Units Code"),
              CODE(13, "Invalid Burst Trigger Mode"), RESTRICTED, BUSY_OR_DELAYED)),

    COMMAND(105, "Read Burst Mode Configuration", COMMON_PRACTICE("7.72"),
        READS(6), REQUIRED(WITH_BURST, 6),
        .request = FORMS(
            {LENGTH(1), FIELDS(WHICH_BURST_MESSAGE(0)), .since = 7},
            {LENGTH(0), .since = 7, .is_short = true},
            {LENGTH(0), .until = 6}),
        .response = FORMS(
            {LENGTH(29), .since = 7, FIELDS(
                BURST_CONTROL,
                U8(1, "command_byte", "Command Byte", PRESET(HART_COMMAND_EXPANSION)),
                SLOT_CODES(2, UNUSED_SLOT),
                MORE_SLOT_CODES(6, UNUSED_SLOT),
                WHICH_BURST_MESSAGE(10),
                U8(11, "burst_message_count", "Burst Messages"),
                U16(12, "command", "Command"),
                PERIODS(14),
                TRIGGER(22))},
            {LENGTH(6), .until = 6, FIELDS(
                BURST_CONTROL, U8(1, "command", "Command"), SLOT_CODES(2, UNUSED_SLOT))}),
        CODES(DEVICE_ERROR, CODE_SINCE_7(9, "Invalid Burst Message"), BUSY)),

    COMMAND(106, "Flush Delayed Responses", COMMON_PRACTICE("7.73"),
        WRITES(6), REQUIRED(WITH_DELAYED_RESPONSE, 6),
        BOTH_WAYS(NO_DATA),
        CODES(DEVICE_ERROR, CODE(8, "All but Running Delayed Responses Flushed"), RESTRICTED,
              BUSY)),

    COMMAND(107, "Write Burst Device Variables", COMMON_PRACTICE("7.74"),
        DISRUPTS(5), REQUIRED(WITH_BURST, 6), COUNTED, READ_BY(105),
        .request = FORMS(
            {LENGTH(9), OF(burst_variables), .since = 7},
            {LENGTHS(1, 4), OF(burst_variables), .since = 7, .is_short = true},
            {LENGTHS(1, 4), OF(burst_variables), .until = 6}),
        .response = FORMS(
            {LENGTH(9), OF(burst_variables), .since = 7},
            {LENGTHS(1, 4), OF(burst_variables), .until = 6}),
        BURST_WRITE_CODES),

    COMMAND(108, "Write Burst Mode Command Number", COMMON_PRACTICE("7.75"),
        DISRUPTS(5), REQUIRED(WITH_BURST, 6), COUNTED, READ_BY(105),
        BOTH_WAYS(FORMS(
            {LENGTH(3), OF(burst_command), .since = 7},
            {LENGTH(1), OF(one_byte_burst_command), .since = 7, .is_short = true},
            {LENGTH(1), OF(one_byte_burst_command), .until = 6})),
        BURST_WRITE_CODES),

    COMMAND(109, "Burst Mode Control", COMMON_PRACTICE("7.76"),
        DISRUPTS(5), REQUIRED(WITH_BURST, 6), COUNTED, READ_BY(105),
        .request = FORMS(
            {LENGTH(2), OF(burst_control), .since = 7},
            {LENGTH(1), OF(burst_control), .since = 7, .is_short = true},
            {LENGTH(1), OF(burst_control), .until = 6}),
        .response = FORMS(
            {LENGTH(2), OF(burst_control), .since = 7},
            {LENGTH(1), OF(burst_control), .until = 6}),
        CODES(INVALID_SELECTION, WRITE_ERRORS, CODE_SINCE_7(8, "Update Period Increased"),
              CODE_SINCE_7(9, "Insufficient Bandwidth"), RESTRICTED, BUSY_OR_DELAYED)),

    COMMAND(110, "Read All Dynamic Variables", COMMON_PRACTICE("7.77"),
        READS(5), .not_recommended = true,
        .request = NO_DATA,
        .response = FORMS({LENGTHS(5, 20), .step = 5, FIELDS(DYNAMIC_VARIABLES(0))}),
        CODES(DEVICE_ERROR, WRITE_PROTECTED, UPDATE_FAILURE, RESTRICTED)),

    /* A block transfer can carry anything, new firmware included. */
    COMMAND(111, "Transfer Service Control", COMMON_PRACTICE("7.78"),
        CALIBRATES(5), COUNTER_UNSTATED, .source = HART_SOURCE_NAME_ONLY),

    COMMAND(112, "Transfer Service", COMMON_PRACTICE("7.79"),
        CALIBRATES(5), COUNTER_UNSTATED, .source = HART_SOURCE_NAME_ONLY),

    COMMAND(113, "Catch Device Variable", COMMON_PRACTICE("7.80"),
        DISRUPTS(6), COUNTED, READ_BY(114),
        .request = CATCH_SETTINGS(
            U16(2, "source_device_type", "Source Expanded Device Type", IN_HEX),
            U24(4, "source_device_id", "Source Device ID", IN_HEX)),
        .response = CATCH_SETTINGS(SOURCE_ADDRESS),
        CODES(TOO_FEW_BYTES, DEVICE_ERROR, CODE(10, "Invalid Capture Mode Code"),
              CODE(11, "Invalid Slot Number"), CODE(12, "Command Number Not Supported"),
              RESTRICTED, INVALID_VARIABLE, VARIABLE_NOT_ALLOWED, BUSY_OR_DELAYED)),

    COMMAND(114, "Read Caught Device Variable", COMMON_PRACTICE("7.81"), READS(6),
        .request = DATA(1, WHICH_VARIABLE),
        .response = CATCH_SETTINGS(SOURCE_ADDRESS),
        CODES(TOO_FEW_BYTES, DEVICE_ERROR, INVALID_VARIABLE, VARIABLE_NOT_ALLOWED,
              BUSY_OR_DELAYED)),

    COMMAND(115, "Read Event Notification Summary", COMMON_PRACTICE("7.82"), READS(7),
        .request = DATA(1, WHICH_EVENT),
        .response = FORMS({LENGTHS(20, 45), FIELDS(
            WHICH_EVENT,
            U8(1, "event_count", "Events"),
            BITS(2, event_status, "event_status", "Event Status", .mask = 0xF0),
            ENUM(2, event_control, "event_control", "Event Notification Control", .mask = 0x0F),
            TIME(3, "event_time", "Time of First Event"),
            EVENT_TIMING(7),
            EVENT_MASK(19))}),
        CODES(INDEX_ERRORS)),

    COMMAND(116, "Write Event Notification Bit Mask", COMMON_PRACTICE("7.83"),
        WRITES(7), COUNTED, READ_BY(115),
        BOTH_WAYS(FORMS({LENGTHS(2, 27), FIELDS(WHICH_EVENT, EVENT_MASK(1))})),
        CODES(INVALID_SELECTION, WRITE_ERRORS, RESTRICTED)),

    COMMAND(117, "Write Event Notification Timing", COMMON_PRACTICE("7.84"),
        WRITES(7), COUNTED, READ_BY(115),
        BOTH_WAYS(DATA(13, WHICH_EVENT, EVENT_TIMING(1))),
        CODES(WRITE_ERRORS, CODE(8, "Update Period or De-bounce Interval Adjusted"),
              INVALID_MESSAGE, RESTRICTED, BUSY_OR_DELAYED)),

    COMMAND(118, "Event Notification Control", COMMON_PRACTICE("7.85"),
        DISRUPTS(7), COUNTED, READ_BY(115),
        BOTH_WAYS(DATA(2,
            WHICH_EVENT, ENUM(1, event_control, "event_control", "Event Notification Control"))),
        CODES(INVALID_SELECTION, WRITE_ERRORS, CODE(8, "Update Times Adjusted"),
              CODE(14, "Update Rate Uncertain"), RESTRICTED, BUSY_OR_DELAYED)),

    COMMAND(119, "Acknowledge Event Notification", COMMON_PRACTICE("7.86"), WRITES(7),
        .request = FORMS(
            {LENGTHS(8, 33), OF(event)},
            {LENGTH(1), OF(event), .is_short = true}),
        .response = FORMS({LENGTHS(8, 33), OF(event)}),
        CODES(INDEX_ERRORS, CODE(8, "Not All Events Cleared"))),
};
// clang-format on

const command_group_t hart_group_103_to_119 = {commands, FIRST, LENGTH_OF(commands)};
