/* Common practice: I/O systems, the clock, trends, statistics and synchronous actions. */
#include "catalogue/entry.h"

#define FIRST 84

// clang-format off
static const hart_field_t identity_summary[] = {
    WHICH_SUB_DEVICE,
    U8(2, "card", "I/O Card"),
    U8(3, "channel", "Channel"),
    MANUFACTURER(4, 2, "manufacturer_id", "Manufacturer"),
    EXPANDED_DEVICE_TYPE(6),
    DEVICE_ID(8),
    U8(11, "universal_revision", "HART Revision"),
    LONG_TAG(12),
    U8(44, "device_revision", "Device Revision"),
    ENUM(45, device_profile, "device_profile", "Device Profile"),
    MANUFACTURER(46, 2, "distributor", "Private Label Distributor"),
};

#define STX_COUNT(at) U16(at, "stx_count", "Requests")
#define ACK_COUNT(at) U16(at, "ack_count", "Responses")
#define BACK_COUNT(at) U16(at, "back_count", "Burst Messages")

#define CLOCK_SETTING \
    ENUM(0, time_set, "time_set", "Time-Set Code"), DATE(1, "date", "Date"), TIME(4, "time", "Time")

#define WHICH_TREND U8(0, "trend", "Trend", SELECTOR)
#define TREND_SETTINGS(at) \
    ENUM(at, trend_control, "trend_control", "Trend Control"), \
    VARIABLE((at) + 1, "variable", "Device Variable"), \
    DURATION((at) + 2, "sample_period", "Sample Period")
#define SAMPLE(n) \
    QUANTITY(15 + 5 * (n), "sample" #n "_value", "Sample " #n), \
    BITS(19 + 5 * (n), variable_status, "sample" #n "_status", "Sample " #n " Status", MINOR)
#define INVALID_TREND CODE(11, "Invalid Trend Number")

#define WHICH_ACTION U8(0, "action", "Action", SELECTOR)
#define ACTION_SETTINGS(at) \
    BITS(at, action_control, "action_control", "Action Control"), \
    VARIABLE((at) + 1, "variable", "Device Variable"), \
    U16((at) + 2, "command", "Command"), \
    DATE((at) + 4, "date", "Trigger Date"), \
    TIME((at) + 7, "time", "Trigger Time")
#define COMMAND_ACTION FORMS({LENGTHS(4, 253), FIELDS( \
    WHICH_ACTION, \
    U16(1, "command", "Command"), \
    U8(3, "data_length", "Byte Count"), \
    BYTES(4, 249, "data", "Request Data", \
          .flags = HART_FIELD_FLEXIBLE | HART_FIELD_CARRIED | HART_FIELD_MINOR))})
#define BAD_ACTION CODE(9, "Bad Trigger Action")
#define UNSUPPORTED_COMMAND CODE(13, "Command Number Not Supported")

#define WHICH_MESSAGE U8(0, "burst_message", "Burst Message (or 128 + Event)", SELECTOR)
#define BURST_MAPPING DATA(3, WHICH_MESSAGE, U16(1, "sub_device", "Sub-Device Index"))

static const hart_command_t commands[] = {
    /* Bytes 44 to 47 came after HCF_SPEC-151 rev 9.1. */
    COMMAND(84, "Read Sub-Device Identity Summary", COMMON_PRACTICE("7.52"),
        READS(7), REQUIRED(IN_IO_SYSTEM, 7),
        .request = DATA(2, WHICH_SUB_DEVICE),
        .response = FORMS(
            {LENGTH(48), OF(identity_summary)},
            {LENGTHS(44, 45), OF(identity_summary)}),
        CODES(INDEX_ERRORS)),

    COMMAND(85, "Read I/O Channel Statistics", COMMON_PRACTICE("7.53"),
        READS(7), REQUIRED(IN_IO_SYSTEM, 7),
        .request = DATA(2, WHICH_CARD_AND_CHANNEL),
        .response = DATA(12,
            WHICH_CARD_AND_CHANNEL,
            STX_COUNT(2),
            ACK_COUNT(4),
            U16(6, "other_stx_count", "Requests of the Other Master"),
            U16(8, "other_ack_count", "Responses to the Other Master"),
            BACK_COUNT(10)),
        CODES(INDEX_ERRORS, CODE(21, NULL), CODE(22, NULL), BUSY)),

    COMMAND(86, "Read Sub-Device Statistics", COMMON_PRACTICE("7.54"),
        READS(7), REQUIRED(IN_IO_SYSTEM, 7),
        .request = DATA(2, WHICH_SUB_DEVICE),
        .response = DATA(8, WHICH_SUB_DEVICE, STX_COUNT(2), ACK_COUNT(4), BACK_COUNT(6)),
        CODES(INDEX_ERRORS)),

    COMMAND(87, "Write I/O System Master Mode", COMMON_PRACTICE("7.55"),
        DISRUPTS(7), REQUIRED(IN_IO_SYSTEM, 7), COUNTED, READ_BY(74),
        BOTH_WAYS(DATA(1, ENUM(0, master_mode, "master_mode", "Master Mode"))),
        CODES(INVALID_SELECTION, WRITE_ERRORS, RESTRICTED)),

    COMMAND(88, "Write I/O System Retry Count", COMMON_PRACTICE("7.56"),
        WRITES(7), REQUIRED(IN_IO_SYSTEM, 7), COUNTED, READ_BY(74),
        BOTH_WAYS(DATA(1, U8(0, "retry_count", "Retry Count"))),
        CODES(TOO_LARGE, TOO_SMALL, WRITE_ERRORS, RESTRICTED)),

    COMMAND(89, "Set Real-Time Clock", COMMON_PRACTICE("7.57"), WRITES(7), READ_BY(90),
        .request = DATA(10, CLOCK_SETTING, U16(8, "padding", "Padding", PRESET(0))),
        .response = DATA(8, CLOCK_SETTING),
        CODES(INVALID_SELECTION, TOO_LARGE, WRITE_ERRORS, RESTRICTED)),

    COMMAND(90, "Read Real-Time Clock", COMMON_PRACTICE("7.58"), READS(7),
        .request = NO_DATA,
        .response = DATA(15,
            DATE(0, "date", "Date"),
            TIME(3, "time", "Time"),
            DATE(7, "last_set_date", "Date Last Set"),
            TIME(10, "last_set_time", "Time Last Set"),
            BITS(14, clock_flags, "clock_flags", "Clock Flags")),
        CODES(DEVICE_ERROR)),

    COMMAND(91, "Read Trend Configuration", COMMON_PRACTICE("7.59"), READS(7),
        .request = DATA(1, WHICH_TREND),
        .response = DATA(8, WHICH_TREND, U8(1, "trend_count", "Trends"), TREND_SETTINGS(2)),
        CODES(TOO_FEW_BYTES, DEVICE_ERROR, INVALID_TREND)),

    COMMAND(92, "Write Trend Configuration", COMMON_PRACTICE("7.60"),
        WRITES(7), COUNTED, READ_BY(91),
        BOTH_WAYS(DATA(7, WHICH_TREND, TREND_SETTINGS(1))),
        CODES(INVALID_SELECTION, TOO_LARGE, TOO_SMALL, WRITE_ERRORS, SET_TO_NEAREST, INVALID_TREND,
              RESTRICTED, INVALID_VARIABLE)),

    COMMAND(93, "Read Trend", COMMON_PRACTICE("7.61"), READS(7),
        .request = DATA(1, WHICH_TREND),
        .response = DATA(75,
            WHICH_TREND,
            VARIABLE(1, "variable", "Device Variable"),
            CLASSIFICATION(2, "classification", "Classification", MINOR),
            UNITS(3, "units", "Units", MINOR),
            DATE(4, "date", "Date of Sample 0"),
            TIME(7, "time", "Time of Sample 0"),
            DURATION(11, "sample_period", "Sample Period"),
            SAMPLE(0), SAMPLE(1), SAMPLE(2), SAMPLE(3), SAMPLE(4), SAMPLE(5),
            SAMPLE(6), SAMPLE(7), SAMPLE(8), SAMPLE(9), SAMPLE(10), SAMPLE(11)),
        CODES(TOO_FEW_BYTES, DEVICE_ERROR, CODE(8, "Trend Not Active"), INVALID_TREND)),

    COMMAND(94, "Read I/O System Client-Side Communication Statistics", COMMON_PRACTICE("7.62"),
        READS(7), REQUIRED(IN_IO_SYSTEM, 7),
        .request = NO_DATA,
        .response = DATA(16,
            U32(0, "messages_received", "Messages Received"),
            U32(4, "messages_returned", "Messages Returned"),
            U32(8, "requests_forwarded", "Requests Forwarded"),
            U32(12, "responses_returned", "Responses Returned")),
        CODES(DEVICE_ERROR, RESTRICTED)),

    COMMAND(95, "Read Device Communications Statistics", COMMON_PRACTICE("7.63"), READS(7),
        .request = NO_DATA,
        .response = DATA(6, STX_COUNT(0), ACK_COUNT(2), BACK_COUNT(4)),
        CODES(DEVICE_ERROR)),

    COMMAND(96, "Read Synchronous Action", COMMON_PRACTICE("7.64"), READS(7),
        .request = DATA(1, WHICH_ACTION),
        .response = DATA(13, WHICH_ACTION, U8(1, "action_count", "Actions"), ACTION_SETTINGS(2)),
        CODES(INDEX_ERRORS)),

    /* The effect of 97 and 99 is at least that of the command that they schedule. */
    COMMAND(97, "Configure Synchronous Action", COMMON_PRACTICE("7.65"),
        WRITES(7), COUNTED, READ_BY(96),
        BOTH_WAYS(DATA(12, WHICH_ACTION, ACTION_SETTINGS(1))),
        CODES(INVALID_SELECTION, WRITE_ERRORS, CODE(8, "Sampling Time Adjusted"), BAD_ACTION,
              CODE(10, "Invalid Date"), CODE(11, "Invalid Time"),
              CODE(12, "Invalid Device Variable"), UNSUPPORTED_COMMAND, RESTRICTED,
              BUSY_OR_DELAYED)),

    COMMAND(98, "Read Command Action", COMMON_PRACTICE("7.66"), READS(7),
        .request = DATA(1, WHICH_ACTION),
        .response = COMMAND_ACTION,
        CODES(INDEX_ERRORS)),

    COMMAND(99, "Configure Command Action", COMMON_PRACTICE("7.67"),
        WRITES(7), COUNTED, READ_BY(98),
        BOTH_WAYS(COMMAND_ACTION),
        CODES(INVALID_SELECTION, WRITE_ERRORS, SET_TO_NEAREST, BAD_ACTION,
              CODE(10, "Bad Command Data"), UNSUPPORTED_COMMAND, RESTRICTED, BUSY_OR_DELAYED)),

    COMMAND(101, "Read Sub-Device to Burst Message Map", COMMON_PRACTICE("7.68"), READS(7),
        .request = DATA(1, WHICH_MESSAGE),
        .response = BURST_MAPPING,
        CODES(INDEX_ERRORS)),

    COMMAND(102, "Map Sub-Device to Burst Message", COMMON_PRACTICE("7.69"),
        DISRUPTS(7), COUNTED, READ_BY(101),
        BOTH_WAYS(BURST_MAPPING),
        CODES(INVALID_SELECTION, WRITE_ERRORS, CODE(9, "Invalid Sub-Device Index"), RESTRICTED)),
};
// clang-format on

const command_group_t hart_group_84_to_102 = {commands, FIRST, LENGTH_OF(commands)};
