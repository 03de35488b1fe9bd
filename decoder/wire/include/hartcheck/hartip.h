/* HART-IP messages: the header, and the entries of a direct PDU. */
#ifndef HARTCHECK_HARTIP_H
#define HARTCHECK_HARTIP_H

#include "hartcheck/frame.h"

#define HARTIP_PORT 5094
#define HARTIP_HEADER_LENGTH 8

enum {
    HARTIP_REQUEST = 0,
    HARTIP_RESPONSE = 1,
    HARTIP_PUBLISH = 2,
    HARTIP_ERROR = 3,
    HARTIP_NAK = 15,
};

enum {
    HARTIP_SESSION_INITIATE = 0,
    HARTIP_SESSION_CLOSE = 1,
    HARTIP_KEEP_ALIVE = 2,
    HARTIP_TOKEN_PASSING = 3,
    HARTIP_DIRECT = 4,
    HARTIP_AUDIT_LOG = 5,
    HARTIP_DISCOVERY = 128,
};

enum {
    HARTIP_STATUS_SUCCESS = 0,
    HARTIP_STATUS_BAD_HOST_TYPE = 2,
    HARTIP_STATUS_TOO_SHORT = 5,
    HARTIP_STATUS_DEVICE_ERROR = 6,
    HARTIP_STATUS_ADJUSTED = 8,
    HARTIP_STATUS_NO_SECURITY = 9,
    HARTIP_STATUS_BAD_VERSION = 14,
    HARTIP_STATUS_NO_FREE_SESSION = 15,
    HARTIP_STATUS_SESSION_EXISTS = 16,
    HARTIP_STATUS_INSECURE_SESSION = 30,
};

typedef struct {
    uint8_t version;
    uint8_t type;
    uint8_t reserved; /* the high four bits of the type byte */
    uint8_t id;
    uint8_t status;
    uint16_t sequence;
    uint16_t length; /* as the header states it; building works it out */
    hart_bytes_t body;
} hartip_message_t;

/* Parses the message at the start of `bytes`. Only a stated length below 8 is invalid. A truncated
 * message with a whole header has its fields, and what there is of its body. */
hart_parse_t hartip_parse(hart_bytes_t bytes, hartip_message_t *message);
bool hartip_build(hart_writer_t *writer, const hartip_message_t *message);

/* Whether version, type and id are all known ones: the test that tells HART-IP from other traffic.
 */
bool hartip_is_plausible(const hartip_message_t *message);

/* Parses the frame of a token-passing message, after any preambles. Invalid if it has none. */
hart_parse_t hartip_parse_frame(const hartip_message_t *message, hart_frame_t *frame);

/* A direct PDU holds two status bytes and then its entries. */
#define HARTIP_DIRECT_FIRST_ENTRY 2

typedef struct {
    uint16_t command;
    uint8_t byte_count;
    bool has_code; /* in an answer whose count is not 0 */
    uint8_t code;
    hart_bytes_t data;
} hartip_entry_t;

/* Parses the entry at `*offset` and moves past it. Call while `*offset < body.length`. */
hart_parse_t hartip_parse_entry(hart_bytes_t body, bool is_answer, size_t *offset,
                                hartip_entry_t *entry);

/* Names for people; NULL for an unknown number. */
const char *hartip_type_name(uint8_t type);
const char *hartip_id_name(uint8_t id);
const char *hartip_status_name(uint8_t status);

#endif
