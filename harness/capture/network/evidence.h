/* How far some bytes look like the start of a HART-IP message. Away from port 5094, and after lost
 * bytes, nothing else tells. */
#ifndef CAPTURE_EVIDENCE_H
#define CAPTURE_EVIDENCE_H

#include "hartcheck/hartip.h"

typedef enum {
    EVIDENCE_NONE,
    EVIDENCE_SO_FAR,  /* right as far as the bytes go */
    EVIDENCE_SHAPE,   /* a whole message, whose body has the form that its header calls for */
    EVIDENCE_CERTAIN, /* also a frame with a right check byte */
} evidence_t;

evidence_t evidence_of_message(hart_bytes_t bytes);

/* Whether they start a TLS or DTLS record. */
static inline bool evidence_of_encryption(hart_bytes_t bytes) {
    enum {
        FIRST_CONTENT_TYPE = 20,
        LAST_CONTENT_TYPE = 23
    };
    uint8_t type = hart_get_u8(bytes, 0);
    if (type < FIRST_CONTENT_TYPE || type > LAST_CONTENT_TYPE) {
        return false;
    }
    uint16_t version = hart_get_u16(bytes, 1);
    bool tls = version >= 0x0300 && version <= 0x0304;
    return tls || version == 0xFEFF || version == 0xFEFD || version == 0xFEFC;
}

/* The length that a header states; 0 without a whole header. */
static inline size_t evidence_stated_length(hart_bytes_t bytes) {
    return hart_get_u16(bytes, 6);
}

/* Whether they are exactly one message of the right shape. */
static inline bool evidence_is_one_message(hart_bytes_t bytes) {
    return evidence_stated_length(bytes) == bytes.length &&
           evidence_of_message(bytes) >= EVIDENCE_SHAPE;
}

#endif
