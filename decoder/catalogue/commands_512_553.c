/* Common practice with 16-bit numbers. Those above 513 are known only from implementations, so
 * their lists of response codes are not complete. */
#include "catalogue/entry.h"

#define FIRST 512

// clang-format off
#define LATER "HCF_SPEC-151 after rev 9.1"
#define ONE_SOURCE .source = HART_SOURCE_ONE_IMPLEMENTATION, COUNTER_UNSTATED
#define SEVERAL_SOURCES .source = HART_SOURCE_IMPLEMENTATIONS, COUNTER_UNSTATED

#define COUNTRY DATA(3, \
    LATIN1(0, 2, "country", "Country"), ENUM(2, si_units, "si_units", "SI Units Restriction"))
#define LOCATION DATA(13, \
    FLOAT(0, "deg", "latitude", "Latitude"), \
    FLOAT(4, "deg", "longitude", "Longitude"), \
    ENUM(8, location_method, "location_method", "Location Method"), \
    FLOAT(9, "m", "altitude", "Altitude"))
#define LOCATION_DESCRIPTION DATA(32, LATIN1(0, 32, "location", "Location Description"))
#define PROCESS_UNIT_TAG DATA(32, LATIN1(0, 32, "process_unit_tag", "Process Unit Tag"))

#define MAP_RANGE U8(0, "first_entry", "First Entry"), U8(1, "entry_count", "Entries")
#define STATUS_MAP FORMS({LENGTHS(3, 106), FIELDS( \
    MAP_RANGE, \
    BYTES(2, 104, "status_map", "Status Map", FLEXIBLE, .table = &hart_table_status_mapping))})

#define ASSIGNMENT_STATUS(at) BITS(at, assignment_status, "assignment_status", "Assignment Status")
#define ASSIGNMENT(at) \
    U8(at, "card", "I/O Card"), \
    U8((at) + 1, "channel", "Channel"), \
    MANUFACTURER((at) + 2, 2, "manufacturer_id", "Manufacturer"), \
    EXPANDED_DEVICE_TYPE((at) + 4), \
    DEVICE_ID((at) + 6), \
    LONG_TAG((at) + 9), \
    U8((at) + 41, "device_revision", "Device Revision")

#define UNIQUE_ID FIELD(0, 5, UNSIGNED, "unique_id", "Unique ID", IN_HEX)
#define SUBSCRIPTION DATA(7, \
    UNIQUE_ID, \
    FIELD(5, 2, BITS, "subscription", "Subscription", .table = &hart_table_subscription_flags))
#define SUBSCRIPTION_ERRORS \
    CODE(9, "Subscribed to All Devices Already"), CODE(65, "Unknown Unique ID")

#define UDP_PORT U16(0, "udp_port", "UDP Port")
#define TCP_PORT(at) U16(at, "tcp_port", "TCP Port")
#define SYSLOG_PORT U16(0, "syslog_port", "syslog Port")
#define SYSLOG_HOST(at) LATIN1(at, 64, "syslog_host", "syslog Host")
#define DSCP DATA(1, U8(0, "dscp", "DSCP"))

#define CLIENT_SLOT \
    BITS(0, security_options, "security_options", "Security Options", .mask = 0xF0), \
    U8(0, "client_slot", "Client Slot", .mask = 0x0F), \
    U8(1, "reserved", "Reserved", PRESET(0))
#define CLIENT_ID(at) LATIN1(at, 128, "client_id", "Client Identifier")
#define PASSWORD(at) LATIN1(at, 64, "password", "Password", SECRET)
#define SHORT_PASSWORD CODE(10, "Password Too Short")
#define BAD_KEY_LENGTH CODE(10, "Invalid Key Length")
#define KEY_CHANGE_FAILED CODE(65, "Key Change Failed")
#define SLOT_ERRORS \
    CODE(11, "Field Not Padded with Zeros"), CODE(12, "Invalid Client Slot"), \
    CODE(13, "Duplicate Client Identifier"), RESTRICTED
#define CLIENT_ID_ERRORS \
    CODE(66, "Invalid Client Identifier"), CODE(67, "Client Identifier Too Short")

static const hart_command_t commands[] = {
    COMMAND(512, "Read Country Code", COMMON_PRACTICE("7.87"), READS(7),
        .request = NO_DATA,
        .response = COUNTRY,
        CODES(DEVICE_ERROR)),

    COMMAND(513, "Write Country Code", COMMON_PRACTICE("7.88"), WRITES(7), COUNTED, READ_BY(512),
        BOTH_WAYS(COUNTRY),
        CODES(INVALID_SELECTION, TOO_FEW_BYTES, WRITE_PROTECTED, RESTRICTED, BUSY_OR_DELAYED)),

    COMMAND(514, "Register Event Manager", LATER, DISRUPTS(7), ONE_SOURCE,
        BOTH_WAYS(DATA(1, ENUM(0, event_manager_control, "manager_control", "Control")))),

    COMMAND(515, "Read Event Manager Registration Status", LATER, READS(7), ONE_SOURCE,
        .request = NO_DATA,
        .response = DATA(1, BITS(0, event_manager_status, "manager_status", "Status"))),

    COMMAND(516, "Read Device Location", LATER, READS(7), ONE_SOURCE,
        .request = NO_DATA,
        .response = LOCATION),

    COMMAND(517, "Write Device Location", LATER, WRITES(7), ONE_SOURCE, READ_BY(516),
        BOTH_WAYS(LOCATION)),

    COMMAND(518, "Read Location Description", LATER, READS(7), ONE_SOURCE,
        .request = NO_DATA,
        .response = LOCATION_DESCRIPTION),

    COMMAND(519, "Write Location Description", LATER, WRITES(7), ONE_SOURCE, READ_BY(518),
        BOTH_WAYS(LOCATION_DESCRIPTION)),

    COMMAND(520, "Read Process Unit Tag", LATER, READS(7), SEVERAL_SOURCES,
        .request = NO_DATA,
        .response = PROCESS_UNIT_TAG,
        CODES(DEVICE_ERROR)),

    COMMAND(521, "Write Process Unit Tag", LATER, WRITES(7), SEVERAL_SOURCES, READ_BY(520),
        BOTH_WAYS(PROCESS_UNIT_TAG),
        CODES(WRITE_ERRORS, RESTRICTED, BUSY)),

    COMMAND(522, "Write Volumetric Flow Classification", LATER, WRITES(7), ONE_SOURCE, READ_BY(54),
        BOTH_WAYS(DATA(2, WHICH_VARIABLE, CLASSIFICATION(1, "classification", "Classification")))),

    COMMAND(523, "Read Condensed Status Mapping Array", LATER, READS(7), SEVERAL_SOURCES,
        .request = DATA(2, MAP_RANGE),
        .response = STATUS_MAP),

    COMMAND(524, "Write Condensed Status Mapping", LATER, WRITES(7), SEVERAL_SOURCES, READ_BY(523),
        BOTH_WAYS(STATUS_MAP)),

    COMMAND(525, "Reset Condensed Status Map", LATER, DISRUPTS(7), ONE_SOURCE,
        BOTH_WAYS(NO_DATA)),

    COMMAND(526, "Write Status Simulation Mode", LATER, DISRUPTS(7), SEVERAL_SOURCES,
        BOTH_WAYS(DATA(1, ENUM(0, simulation_mode, "simulation_mode", "Simulation Mode")))),

    COMMAND(527, "Simulate Status Bit", LATER, DISRUPTS(7), SEVERAL_SOURCES,
        BOTH_WAYS(DATA(2,
            U8(0, "status_bit", "Status Bit", SELECTOR),
            ENUM(1, simulated_value, "simulated_value", "Value")))),

    COMMAND(528, "Read Sub-Device Assignment List Information", LATER, READS(7), ONE_SOURCE,
        .request = NO_DATA,
        .response = DATA(5,
            U16(0, "assignment_count", "Assignments"),
            U16(2, "max_assignments", "Capacity"),
            ASSIGNMENT_STATUS(4))),

    COMMAND(529, "Read Sub-Device Assignment", LATER, READS(7), ONE_SOURCE,
        .request = DATA(2, WHICH_SUB_DEVICE),
        .response = DATA(45, WHICH_SUB_DEVICE, ASSIGNMENT_STATUS(2), ASSIGNMENT(3))),

    COMMAND(530, "Write Sub-Device Assignment", LATER, DISRUPTS(7), ONE_SOURCE, READ_BY(529),
        BOTH_WAYS(DATA(44, WHICH_SUB_DEVICE, ASSIGNMENT(2)))),

    COMMAND(531, "Transfer Live Sub-Device List to Assignment List", LATER, DISRUPTS(7), ONE_SOURCE,
        BOTH_WAYS(DATA(1, ENUM(0, assignment_transfer, "transfer_code", "Transfer")))),

    COMMAND(532, "Read Client Subscription Summary", LATER, READS(7), SEVERAL_SOURCES,
        .request = DATA(5, UNIQUE_ID),
        .response = SUBSCRIPTION,
        CODES(TOO_FEW_BYTES, SUBSCRIPTION_ERRORS)),

    COMMAND(533, "Write Client Subscription Flags", LATER, WRITES(7), SEVERAL_SOURCES, READ_BY(532),
        BOTH_WAYS(SUBSCRIPTION),
        CODES(TOO_FEW_BYTES, CODE(8, "Unsupported Flags Dropped"), SUBSCRIPTION_ERRORS)),

    COMMAND(534, "Read Device Variable Command Code", LATER, READS(7), SEVERAL_SOURCES,
        .request = DATA(1, WHICH_VARIABLE),
        .response = DATA(8, FORCED_VALUE),
        CODES(INVALID_SELECTION, TOO_FEW_BYTES, INVALID_VARIABLE)),

    COMMAND(538, "Read HART-IP Server Ports", LATER, READS(7), SEVERAL_SOURCES,
        .request = NO_DATA,
        .response = DATA(4, UDP_PORT, TCP_PORT(2))),

    COMMAND(539, "Write HART-IP UDP Port", LATER, DISRUPTS(7), SEVERAL_SOURCES, READ_BY(538),
        BOTH_WAYS(DATA(2, UDP_PORT)),
        CODES(TOO_FEW_BYTES, WRITE_PROTECTED)),

    COMMAND(540, "Write HART-IP TCP Port", LATER, DISRUPTS(7), SEVERAL_SOURCES, READ_BY(538),
        BOTH_WAYS(DATA(2, TCP_PORT(0))),
        CODES(TOO_FEW_BYTES, WRITE_PROTECTED)),

    /* Like a trim, a credential cannot be read first and put back afterwards. */
    COMMAND(541, "Write Client PAKE Password", LATER, CALIBRATES(7), SEVERAL_SOURCES,
        BOTH_WAYS(DATA(194, CLIENT_SLOT, PASSWORD(2), CLIENT_ID(66))),
        CODES(INVALID_SELECTION, TOO_FEW_BYTES, CODE(9, "Invalid Password"), SHORT_PASSWORD,
              SLOT_ERRORS, CLIENT_ID_ERRORS)),

    COMMAND(542, "Write Client Pre-Shared Key", LATER, CALIBRATES(7), SEVERAL_SOURCES,
        BOTH_WAYS(DATA(197,
            CLIENT_SLOT,
            U8(2, "key_length", "Key Length"),
            BYTES(3, 66, "key", "Key", SECRET),
            CLIENT_ID(69))),
        CODES(INVALID_SELECTION, TOO_FEW_BYTES, BAD_KEY_LENGTH, SLOT_ERRORS, KEY_CHANGE_FAILED,
              CLIENT_ID_ERRORS)),

    COMMAND(543, "Read syslog Server HOSTNAME and Port", LATER, READS(7), SEVERAL_SOURCES,
        .request = NO_DATA,
        .response = DATA(66, SYSLOG_PORT, SYSLOG_HOST(2))),

    COMMAND(544, "Write syslog Port", LATER, DISRUPTS(7), SEVERAL_SOURCES, READ_BY(543),
        BOTH_WAYS(DATA(2, SYSLOG_PORT)),
        CODES(TOO_FEW_BYTES)),

    COMMAND(545, "Write syslog Server HOSTNAME", LATER, DISRUPTS(7), SEVERAL_SOURCES, READ_BY(543),
        BOTH_WAYS(DATA(64, SYSLOG_HOST(0))),
        CODES(TOO_FEW_BYTES, CODE(9, "Invalid Host Name"))),

    COMMAND(546, "Write syslog Server Pre-Shared Key", LATER, CALIBRATES(7), SEVERAL_SOURCES,
        BOTH_WAYS(FORMS({LENGTHS(2, 67), FIELDS(
            U8(0, "key_length", "Key Length"),
            BYTES(1, 66, "key", "Key", .flags = HART_FIELD_SECRET | HART_FIELD_FLEXIBLE))})),
        CODES(TOO_FEW_BYTES, BAD_KEY_LENGTH, KEY_CHANGE_FAILED)),

    COMMAND(547, "Write syslog Server PAKE Password", LATER, CALIBRATES(7), SEVERAL_SOURCES,
        BOTH_WAYS(DATA(64, PASSWORD(0))),
        CODES(TOO_FEW_BYTES, SHORT_PASSWORD)),

    COMMAND(552, "Read DiffServ DSCP Value", LATER, READS(7), ONE_SOURCE,
        .request = NO_DATA,
        .response = DSCP),

    COMMAND(553, "Write DiffServ DSCP Value", LATER, WRITES(7), ONE_SOURCE, READ_BY(552),
        BOTH_WAYS(DSCP),
        CODES(INVALID_SELECTION, TOO_FEW_BYTES)),
};
// clang-format on

const command_group_t hart_group_512_to_553 = {commands, FIRST, LENGTH_OF(commands)};
