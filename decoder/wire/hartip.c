#include "hartcheck/hartip.h"

static const char *const type_names[UINT8_MAX + 1] = {
    [HARTIP_REQUEST] = "request", [HARTIP_RESPONSE] = "response", [HARTIP_PUBLISH] = "publish",
    [HARTIP_ERROR] = "error",     [HARTIP_NAK] = "NAK",
};

static const char *const id_names[UINT8_MAX + 1] = {
    [HARTIP_SESSION_INITIATE] = "Session Initiate",
    [HARTIP_SESSION_CLOSE] = "Session Close",
    [HARTIP_KEEP_ALIVE] = "Keep-Alive",
    [HARTIP_TOKEN_PASSING] = "Token-Passing PDU",
    [HARTIP_DIRECT] = "Direct PDU",
    [HARTIP_AUDIT_LOG] = "Read Audit Log",
    [HARTIP_DISCOVERY] = "Discovery",
};

static const char *const status_names[UINT8_MAX + 1] = {
    [HARTIP_STATUS_SUCCESS] = "success",
    [HARTIP_STATUS_BAD_HOST_TYPE] = "invalid host type",
    [HARTIP_STATUS_TOO_SHORT] = "message too short",
    [HARTIP_STATUS_DEVICE_ERROR] = "device-specific error",
    [HARTIP_STATUS_ADJUSTED] = "value adjusted",
    [HARTIP_STATUS_NO_SECURITY] = "security not set up",
    [HARTIP_STATUS_BAD_VERSION] = "version not supported",
    [HARTIP_STATUS_NO_FREE_SESSION] = "no free session",
    [HARTIP_STATUS_SESSION_EXISTS] = "this client already has a session",
    [HARTIP_STATUS_INSECURE_SESSION] = "an unsecured session exists",
};

const char *hartip_type_name(uint8_t type) {
    return type_names[type];
}

const char *hartip_id_name(uint8_t id) {
    return id_names[id];
}

const char *hartip_status_name(uint8_t status) {
    return status_names[status];
}

hart_parse_t hartip_parse(hart_bytes_t bytes, hartip_message_t *message) {
    if (bytes.length < HARTIP_HEADER_LENGTH) {
        *message = (hartip_message_t){0};
        return HART_PARSE_TRUNCATED;
    }
    *message = (hartip_message_t){
        .version = hart_get_u8(bytes, 0),
        .type = hart_get_u8(bytes, 1) & 0x0F,
        .reserved = hart_get_u8(bytes, 1) >> 4,
        .id = hart_get_u8(bytes, 2),
        .status = hart_get_u8(bytes, 3),
        .sequence = hart_get_u16(bytes, 4),
        .length = hart_get_u16(bytes, 6),
    };
    if (message->length < HARTIP_HEADER_LENGTH) {
        return HART_PARSE_INVALID;
    }
    message->body = hart_bytes_slice(bytes, HARTIP_HEADER_LENGTH,
                                     (size_t)message->length - HARTIP_HEADER_LENGTH);
    return bytes.length < message->length ? HART_PARSE_TRUNCATED : HART_PARSE_OK;
}

bool hartip_build(hart_writer_t *writer, const hartip_message_t *message) {
    if (message->body.length > UINT16_MAX - HARTIP_HEADER_LENGTH) {
        return false;
    }
    hart_put_u8(writer, message->version);
    hart_put_u8(writer, (uint8_t)(message->reserved << 4 | (message->type & 0x0F)));
    hart_put_u8(writer, message->id);
    hart_put_u8(writer, message->status);
    hart_put_uint(writer, message->sequence, 2);
    hart_put_uint(writer, HARTIP_HEADER_LENGTH + message->body.length, 2);
    hart_put_bytes(writer, message->body);
    return !writer->overflowed;
}

bool hartip_is_plausible(const hartip_message_t *message) {
    return (message->version == 1 || message->version == 2) && message->reserved == 0 &&
           type_names[message->type] && id_names[message->id] &&
           message->length >= HARTIP_HEADER_LENGTH;
}

hart_parse_t hartip_parse_frame(const hartip_message_t *message, hart_frame_t *frame) {
    size_t start = 0;
    while (hart_get_u8(message->body, start) == HART_PREAMBLE) {
        start++;
    }
    /* The body of an error or NAK is a reason code, whatever the id says. */
    if (message->id != HARTIP_TOKEN_PASSING || message->type > HARTIP_PUBLISH ||
        start == message->body.length) {
        *frame = (hart_frame_t){0};
        return HART_PARSE_INVALID;
    }
    return hart_frame_parse(hart_bytes_from(message->body, start), frame);
}

hart_parse_t hartip_parse_entry(hart_bytes_t body, bool is_answer, size_t *offset,
                                hartip_entry_t *entry) {
    const size_t header_length = 3;
    hart_bytes_t rest = hart_bytes_from(body, *offset);
    *entry = (hartip_entry_t){.command = hart_get_u16(rest, 0), .byte_count = hart_get_u8(rest, 2)};
    entry->data = hart_bytes_slice(rest, header_length, entry->byte_count);
    if (is_answer && entry->data.length > 0) {
        entry->has_code = true;
        entry->code = hart_get_u8(entry->data, 0);
        entry->data = hart_bytes_from(entry->data, 1);
    }
    if (!hart_bytes_has(rest, header_length, entry->byte_count)) {
        *offset = body.length;
        return HART_PARSE_TRUNCATED;
    }
    *offset += header_length + entry->byte_count;
    return HART_PARSE_OK;
}
