/* The universal commands. HART 6 is as HCF_SPEC-127 rev 6.0 has it; the HART 5 and 7 forms are
 * those on which devices, stacks and manuals agree. Commands 38 and 48 are among their neighbours.
 */
#include "catalogue/entry.h"

#define FIRST 0

// clang-format off
#define IDENTITY_HEAD U8(0, "expansion_code", "Expansion Code", PRESET(254))
#define IDENTITY_BODY \
    U8(3, "request_preambles", "Request Preambles", MINOR), \
    U8(4, "universal_revision", "HART Revision"), \
    U8(5, "device_revision", "Device Revision"), \
    U8(6, "software_revision", "Software Revision"), \
    U8(7, "hardware_revision", "Hardware Revision", .mask = 0xF8, MINOR), \
    ENUM(7, signaling, "signaling", "Physical Signaling", .mask = 0x07, MINOR), \
    BITS(8, flags, "flags", "Flags"), \
    DEVICE_ID(9), \
    U8(12, "response_preambles", "Response Preambles", MINOR), \
    U8(13, "last_variable", "Last Device Variable", MINOR), \
    CHANGE_COUNTER(14), \
    EXTENDED_STATUS(16)

static const hart_field_t identity[] = {
    IDENTITY_HEAD,
    EXPANDED_DEVICE_TYPE(1),
    IDENTITY_BODY,
    MANUFACTURER(17, 2, "manufacturer_id", "Manufacturer"),
    MANUFACTURER(19, 2, "distributor", "Private Label Distributor", MINOR),
    ENUM(21, device_profile, "device_profile", "Device Profile", MINOR),
};

static const hart_field_t older_identity[] = {
    IDENTITY_HEAD,
    MANUFACTURER(1, 1, "manufacturer_id", "Manufacturer"),
    U8(2, "device_type", "Device Type", IN_HEX),
    IDENTITY_BODY,
};

const hart_layout_t hart_identity_forms[3] = {
    {LENGTH(22), OF(identity), .since = 7},
    {LENGTH(17), OF(older_identity), .since = 6, .until = 6},
    {LENGTH(12), OF(older_identity), .until = 5},
};

static const hart_field_t loop_configuration[] = {
    U8(0, "polling_address", "Polling Address"),
    ENUM(1, loop_current_mode, "loop_current_mode", "Loop Current Mode"),
};

static const hart_field_t slot_codes[] = {SLOT_CODES(0, SELECTOR), MORE_SLOT_CODES(4, SELECTOR)};

#define SLOT(n) \
    SLOT_CODE(1 + 8 * (n), n, SELECTOR), \
    CLASSIFICATION(2 + 8 * (n), "slot" #n "_classification", "Slot " #n " Classification", MINOR), \
    SLOT_READING(3 + 8 * (n), n), \
    BITS(8 + 8 * (n), variable_status, "slot" #n "_status", "Slot " #n " Status")

#define DEVICE_INFORMATION(byte_16) FIELDS( \
    ENUM(0, alarm_selection, "alarm_selection", "Alarm Selection"), \
    TRANSFER_FUNCTION(1), \
    UNITS(2, "units", "Range Units", OF_PV, MINOR), \
    RANGE_VALUES(3), \
    DAMPING(11), \
    ENUM(15, write_protect, "write_protect", "Write Protect"), \
    byte_16, \
    BITS(17, channel_flags, "channel_flags", "Analog Channel Flags"))
#define DISTRIBUTOR MANUFACTURER(16, 1, "distributor", "Private Label Distributor")
#define RESERVED U8(16, "reserved", "Reserved", PRESET(HART_NOT_USED))

#define MESSAGE DATA(24, PACKED(0, 24, "message", "Message"))
#define ASSEMBLY_NUMBER DATA(3, U24(0, "assembly_number", "Final Assembly Number"))

static const hart_command_t commands[] = {
    COMMAND(0, "Read Unique Identifier", UNIVERSAL("6.1"), READS(5), REQUIRED(ALWAYS, 5),
        .request = NO_DATA,
        IDENTITY),

    COMMAND(1, "Read Primary Variable", UNIVERSAL("6.2"), READS(5), REQUIRED(ALWAYS, 5),
        .request = NO_DATA,
        .response = DATA(5, DYNAMIC_VARIABLE(0, "pv", "PV", HART_VARIABLE_PV)),
        CODES(DEVICE_ERROR, UPDATE_FAILURE, RESTRICTED)),

    COMMAND(2, "Read Loop Current And Percent Of Range", UNIVERSAL("6.3"),
        READS(5), REQUIRED(ALWAYS, 5),
        .request = NO_DATA,
        .response = DATA(8, LOOP_CURRENT, FLOAT(4, "%", "percent_of_range", "Percent of Range")),
        CODES(DEVICE_ERROR, UPDATE_FAILURE, RESTRICTED)),

    COMMAND(3, "Read Dynamic Variables And Loop Current", UNIVERSAL("6.4"),
        READS(5), REQUIRED(ALWAYS, 5),
        .request = NO_DATA,
        .response = FORMS({LENGTHS(9, 24), .step = 5, FIELDS(LOOP_CURRENT, DYNAMIC_VARIABLES(4))}),
        CODES(DEVICE_ERROR, UPDATE_FAILURE, RESTRICTED)),

    COMMAND(6, "Write Polling Address", UNIVERSAL("6.7"),
        DISRUPTS(5), REQUIRED(ALWAYS, 5), COUNTED, READ_BY(7),
        .request = FORMS(
            {LENGTH(2), OF(loop_configuration), .since = 6},
            {LENGTH(1), OF(loop_configuration), .since = 6, .is_short = true},
            {LENGTH(1), OF(loop_configuration), .until = 5}),
        .response = FORMS(
            {LENGTH(2), OF(loop_configuration), .since = 6},
            {LENGTH(1), OF(loop_configuration), .until = 5}),
        CODES(CODE(2, "Invalid Poll Address Selection"), WRITE_ERRORS,
              CODE(12, "Invalid Mode Selection"), RESTRICTED, BUSY)),

    COMMAND(7, "Read Loop Configuration", UNIVERSAL("6.8"), READS(6), REQUIRED(ALWAYS, 6),
        .request = NO_DATA,
        .response = DATA_OF(2, loop_configuration),
        CODES(RESTRICTED)),

    COMMAND(8, "Read Dynamic Variable Classifications", UNIVERSAL("6.9"),
        READS(6), REQUIRED(ALWAYS, 6),
        .request = NO_DATA,
        .response = DATA(4,
            CLASSIFICATION(0, "pv_classification", "PV Classification"),
            CLASSIFICATION(1, "sv_classification", "SV Classification"),
            CLASSIFICATION(2, "tv_classification", "TV Classification"),
            CLASSIFICATION(3, "qv_classification", "QV Classification")),
        CODES(RESTRICTED)),

    COMMAND(9, "Read Device Variables with Status", UNIVERSAL("6.10"),
        READS(6), REQUIRED(ALWAYS, 6),
        .request = FORMS(
            {LENGTHS(1, 8), OF(slot_codes), .since = 7},
            {LENGTHS(1, 4), OF(slot_codes), .until = 6}),
        .response = FORMS(
            {LENGTHS(13, 69), .step = 8, .since = 7, FIELDS(
                EXTENDED_STATUS(0),
                SLOT(0), SLOT(1), SLOT(2), SLOT(3), SLOT(4), SLOT(5), SLOT(6), SLOT(7),
                TIME(65, "time_stamp", "Time Stamp", .flags = HART_FIELD_TRAILER))},
            {LENGTHS(9, 33), .step = 8, .until = 6, FIELDS(
                EXTENDED_STATUS(0), SLOT(0), SLOT(1), SLOT(2), SLOT(3))}),
        CODES(INDEX_ERRORS, UPDATE_FAILURE,
              CODE_SINCE_7(14, "Dynamic Variables Returned for Device Variables"), RESTRICTED,
              CODE_SINCE_7(30, "Command Response Truncated"))),

    COMMAND(11, "Read Unique Identifier Associated With Tag", UNIVERSAL("6.11"),
        READS(5), REQUIRED(ALWAYS, 5),
        .request = DATA(6, PACKED(0, 6, "tag", "Tag")),
        IDENTITY),

    COMMAND(12, "Read Message", UNIVERSAL("6.12"), READS(5), REQUIRED(ALWAYS, 5),
        .request = NO_DATA,
        .response = MESSAGE,
        CODES(RESTRICTED, BUSY)),

    COMMAND(13, "Read Tag, Descriptor, Date", UNIVERSAL("6.13"), READS(5), REQUIRED(ALWAYS, 5),
        .request = NO_DATA,
        .response = DATA(21, TAG_DESCRIPTOR_DATE),
        CODES(RESTRICTED, BUSY)),

    COMMAND(14, "Read Primary Variable Transducer Information", UNIVERSAL("6.14"),
        READS(5), REQUIRED(ALWAYS, 5),
        .request = NO_DATA,
        .response = DATA(16,
            SERIAL_NUMBER(0),
            UNITS(3, "units", "Limit Units", OF_PV, MINOR),
            QUANTITY(4, "upper_limit", "Upper Transducer Limit"),
            QUANTITY(8, "lower_limit", "Lower Transducer Limit"),
            QUANTITY(12, "minimum_span", "Minimum Span")),
        CODES(RESTRICTED, BUSY)),

    COMMAND(15, "Read Device Information", UNIVERSAL("6.15"), READS(5), REQUIRED(ALWAYS, 5),
        .request = NO_DATA,
        .response = FORMS(
            {LENGTH(18), DEVICE_INFORMATION(RESERVED), .since = 7},
            {LENGTH(18), DEVICE_INFORMATION(DISTRIBUTOR), .since = 6, .until = 6},
            {LENGTH(17), DEVICE_INFORMATION(DISTRIBUTOR), .until = 5}),
        CODES(RESTRICTED, BUSY)),

    COMMAND(16, "Read Final Assembly Number", UNIVERSAL("6.16"), READS(5), REQUIRED(ALWAYS, 5),
        .request = NO_DATA,
        .response = ASSEMBLY_NUMBER,
        CODES(RESTRICTED, BUSY)),

    COMMAND(17, "Write Message", UNIVERSAL("6.17"),
        WRITES(5), REQUIRED(ALWAYS, 5), COUNTED, READ_BY(12),
        BOTH_WAYS(MESSAGE),
        CODES(WRITE_ERRORS, RESTRICTED, BUSY)),

    COMMAND(18, "Write Tag, Descriptor, Date", UNIVERSAL("6.18"),
        WRITES(5), REQUIRED(ALWAYS, 5), COUNTED, READ_BY(13),
        BOTH_WAYS(DATA(21, TAG_DESCRIPTOR_DATE)),
        CODES(WRITE_ERRORS, CODE(9, "Invalid Date Code Detected"), RESTRICTED, BUSY)),

    COMMAND(19, "Write Final Assembly Number", UNIVERSAL("6.19"),
        WRITES(5), REQUIRED(ALWAYS, 5), COUNTED, READ_BY(16),
        BOTH_WAYS(ASSEMBLY_NUMBER),
        CODES(WRITE_ERRORS, RESTRICTED, BUSY)),

    COMMAND(20, "Read Long Tag", UNIVERSAL("6.20"), READS(6), REQUIRED(ALWAYS, 6),
        .request = NO_DATA,
        .response = DATA(32, LONG_TAG(0)),
        CODES(RESTRICTED, BUSY)),

    COMMAND(21, "Read Unique Identifier Associated With Long Tag", UNIVERSAL("6.21"),
        READS(6), REQUIRED(ALWAYS, 6),
        .request = DATA(32, LONG_TAG(0)),
        IDENTITY),

    COMMAND(22, "Write Long Tag", UNIVERSAL("6.22"),
        WRITES(6), REQUIRED(ALWAYS, 6), COUNTED, READ_BY(20),
        BOTH_WAYS(DATA(32, LONG_TAG(0))),
        CODES(WRITE_ERRORS, RESTRICTED, BUSY_OR_DELAYED)),
};
// clang-format on

const command_group_t hart_group_0_to_22 = {commands, FIRST, LENGTH_OF(commands)};
