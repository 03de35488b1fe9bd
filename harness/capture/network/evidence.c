#include "network/evidence.h"

#define INITIATE_LENGTH 5
#define AUDIT_REQUEST_LENGTH 2
#define AUDIT_HEAD_LENGTH 22
#define MAX_PREAMBLES 20
#define MAX_LIST_LENGTH 16384 /* more than an audit log of 255 records */

static bool body_length_fits(const hartip_message_t *message) {
    size_t length = (size_t)message->length - HARTIP_HEADER_LENGTH;
    if (message->type == HARTIP_ERROR || message->type == HARTIP_NAK) {
        return length <= 1;
    }
    if (length == 0 && message->status != HARTIP_STATUS_SUCCESS) {
        return true;
    }
    switch (message->id) {
    case HARTIP_SESSION_INITIATE:
        return length == INITIATE_LENGTH;
    case HARTIP_TOKEN_PASSING:
        return length > 0 && length <= MAX_PREAMBLES + HART_MAX_FRAME;
    case HARTIP_DIRECT:
        return length > HARTIP_DIRECT_FIRST_ENTRY && length <= MAX_LIST_LENGTH;
    case HARTIP_AUDIT_LOG:
        return message->type == HARTIP_REQUEST
                   ? length == AUDIT_REQUEST_LENGTH
                   : length >= AUDIT_HEAD_LENGTH && length <= MAX_LIST_LENGTH;
    default:
        return length == 0;
    }
}

static bool header_fits(const hartip_message_t *message) {
    bool status_fits = message->type == HARTIP_REQUEST ? message->status == HARTIP_STATUS_SUCCESS
                                                       : message->status < 0x80;
    return hartip_is_plausible(message) && status_fits && body_length_fits(message);
}

static evidence_t evidence_of_frame(const hartip_message_t *message) {
    hart_frame_t frame;
    if (hartip_parse_frame(message, &frame) != HART_PARSE_OK ||
        frame.bytes.data + frame.bytes.length != message->body.data + message->body.length) {
        return EVIDENCE_NONE;
    }
    return frame.checksum_ok ? EVIDENCE_CERTAIN : EVIDENCE_SHAPE;
}

static evidence_t evidence_of_entries(const hartip_message_t *message) {
    hartip_entry_t entry;
    for (size_t at = HARTIP_DIRECT_FIRST_ENTRY; at < message->body.length;) {
        if (hartip_parse_entry(message->body, message->type != HARTIP_REQUEST, &at, &entry) !=
            HART_PARSE_OK) {
            return EVIDENCE_NONE;
        }
    }
    return EVIDENCE_SHAPE;
}

evidence_t evidence_of_message(hart_bytes_t bytes) {
    if (bytes.length < HARTIP_HEADER_LENGTH) {
        hartip_message_t start = {.version = bytes.length > 0 ? hart_get_u8(bytes, 0) : 1,
                                  .type = hart_get_u8(bytes, 1),
                                  .id = hart_get_u8(bytes, 2),
                                  .length = HARTIP_HEADER_LENGTH};
        return hartip_is_plausible(&start) ? EVIDENCE_SO_FAR : EVIDENCE_NONE;
    }
    hartip_message_t message;
    hart_parse_t parsed = hartip_parse(bytes, &message);
    if (parsed == HART_PARSE_INVALID || !header_fits(&message)) {
        return EVIDENCE_NONE;
    }
    if (parsed == HART_PARSE_TRUNCATED) {
        return EVIDENCE_SO_FAR;
    }
    if (message.body.length == 0 || message.type == HARTIP_ERROR || message.type == HARTIP_NAK) {
        return EVIDENCE_SHAPE;
    }
    switch (message.id) {
    case HARTIP_SESSION_INITIATE:
        return hart_get_u8(message.body, 0) <= 1 ? EVIDENCE_SHAPE : EVIDENCE_NONE;
    case HARTIP_TOKEN_PASSING:
        return evidence_of_frame(&message);
    case HARTIP_DIRECT:
        return evidence_of_entries(&message);
    default:
        return EVIDENCE_SHAPE;
    }
}
