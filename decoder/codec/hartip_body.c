/* The bodies of HART-IP messages. HCF_SPEC-85 is not at hand: these follow FieldComm Group's
 * reference server. */
#include "catalogue/entry.h"
#include "codec/fields.h"

#define AUDIT_HEAD_LENGTH 22
#define AUDIT_RECORD_LENGTH 58

// clang-format off
static const hart_table_t hart_table_host_type = TABLE(
    {0, .name = "Secondary"},
    {1, .name = "Primary"});

static const hart_table_t hart_table_refusal = TABLE(
    {0, .name = "Session Closed"},
    {1, .name = "No Primary Session Available"},
    {2, .name = "No Service Available"});

static const hart_table_t server_status = TABLE(
    {0x01, .name = "syslog Host Not Found"},
    {0x02, .name = "syslog Connection Failed"},
    {0x04, .name = "syslog Not Secured"});

static const hart_table_t session_flags = TABLE(
    {0x01, .name = "Wrote"},
    {0x02, .name = "Bad Initiate"},
    {0x04, .name = "Aborted"},
    {0x08, .name = "Timed Out"},
    {0x10, .name = "Not Secured"});

#define RECORD_RANGE U8(0, "first_record", "First Record"), U8(1, "record_count", "Records")

static const hart_layout_t initiate = {LENGTH(5), FIELDS(
    ENUM(0, host_type, "host_type", "Host Type"),
    U32(1, "inactivity_time", "Inactivity Time", .units = "ms"))};

static const hart_layout_t refusal = {LENGTH(1), FIELDS(ENUM(0, refusal, "reason", "Reason"))};

static const hart_layout_t direct_head = {LENGTH(2), FIELDS(
    BITS(0, device_status, "device_status", "Device Status"),
    EXTENDED_STATUS(1))};

static const hart_layout_t audit_request = {LENGTH(2), FIELDS(RECORD_RANGE)};

static const hart_layout_t audit_head = {LENGTH(AUDIT_HEAD_LENGTH), FIELDS(
    RECORD_RANGE,
    FIELD(2, 8, UNIX_TIME, "power_up_time", "Power-Up Time"),
    FIELD(10, 8, UNIX_TIME, "security_change_time", "Last Security Change"),
    FIELD(18, 2, BITS, "server_status", "Server Status", .table = &server_status),
    U16(20, "record_length", "Record Length", MINOR))};

static const hart_layout_t audit_record = {LENGTH(AUDIT_RECORD_LENGTH), FIELDS(
    FIELD(0, 4, IP_ADDRESS, "client_ipv4", "Client IPv4 Address"),
    FIELD(4, 16, IP_ADDRESS, "client_ipv6", "Client IPv6 Address", MINOR),
    U16(20, "client_port", "Client Port"),
    U16(22, "server_port", "Server Port"),
    FIELD(24, 8, UNIX_TIME, "connect_time", "Connected"),
    FIELD(32, 8, UNIX_TIME, "disconnect_time", "Disconnected"),
    FIELD(40, 2, BITS, "session_flags", "Session Flags", .table = &session_flags),
    U16(42, "first_change_counter", "Change Counter at Start", MINOR),
    U16(44, "last_change_counter", "Change Counter at End", MINOR),
    U32(46, "publishes", "Publishes"),
    U32(50, "requests", "Requests"),
    U32(54, "responses", "Responses"))};
// clang-format on

static const hart_layout_t *layout_of(const hartip_message_t *message) {
    if (message->type == HARTIP_ERROR || message->type == HARTIP_NAK) {
        return &refusal;
    }
    switch (message->id) {
    case HARTIP_SESSION_INITIATE:
        return &initiate;
    case HARTIP_DIRECT:
        return &direct_head;
    case HARTIP_AUDIT_LOG:
        return message->type == HARTIP_REQUEST ? &audit_request : &audit_head;
    default:
        return NULL;
    }
}

/* The distance between records, which a later version may lengthen; 0 if there are none. */
static size_t record_length(const hartip_message_t *message) {
    size_t length = hart_get_u16(message->body, AUDIT_HEAD_LENGTH - 2);
    return layout_of(message) == &audit_head && length >= AUDIT_RECORD_LENGTH ? length : 0;
}

void hart_decode_hartip(const hartip_message_t *message, hart_decoded_t *decoded) {
    const hart_layout_t *layout = layout_of(message);
    decoded->command = NULL;
    decoded->layout = NULL;
    decoded->rest = message->body;
    decoded->count = 0;
    if (!layout) {
        return;
    }
    hart_read_fields(&(field_reader_t){.data = message->body}, layout, decoded);
    size_t stride = record_length(message);
    if (layout == &direct_head && decoded->count == layout->field_count) {
        decoded->rest.length = 0;
    } else if (stride > 0) {
        decoded->rest = hart_bytes_from(decoded->rest, decoded->rest.length / stride * stride);
    }
}

bool hart_decode_audit_record(const hartip_message_t *message, size_t index,
                              hart_decoded_t *decoded) {
    size_t stride = record_length(message);
    size_t start = AUDIT_HEAD_LENGTH + index * stride;
    if (stride == 0 || !hart_bytes_has(message->body, start, stride)) {
        return false;
    }
    field_reader_t reader = {.data = hart_bytes_slice(message->body, start, stride)};
    decoded->command = NULL;
    hart_read_fields(&reader, &audit_record, decoded);
    for (size_t i = 0; i < decoded->count; i++) {
        decoded->values[i].offset += (uint16_t)start;
    }
    return true;
}
