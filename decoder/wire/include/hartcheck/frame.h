/* Token-passing frames, from the delimiter to the check byte. */
#ifndef HARTCHECK_FRAME_H
#define HARTCHECK_FRAME_H

#include "hartcheck/types.h"

#define HART_PREAMBLE 0xFF
#define HART_MAX_DATA 255
#define HART_MAX_FRAME 267
#define HART_COMMAND_EXPANSION 31
#define HART_BROADCAST_ADDRESS UINT64_C(0)
#define HART_LONG_ADDRESS_MASK UINT64_C(0x3FFFFFFFFF)
/* 11 bits at 1200 bit/s. */
#define HART_CHARACTER_NS INT64_C(9166667)

typedef enum {
    HART_FRAME_BURST = 1,
    HART_FRAME_REQUEST = 2,
    HART_FRAME_RESPONSE = 6,
} hart_frame_type_t;

/* The first status byte when its top bit is set (HCF_SPEC-99 7.4.1). */
enum {
    HART_COMM_ERROR = 0x80,
    HART_COMM_PARITY = 0x40,
    HART_COMM_OVERRUN = 0x20,
    HART_COMM_FRAMING = 0x10,
    HART_COMM_CHECK_BYTE = 0x08,
    HART_COMM_BUFFER_OVERFLOW = 0x02,
};

/* The second status byte (HCF_SPEC-99 7.4.3). */
enum {
    HART_STATUS_MALFUNCTION = 0x80,
    HART_STATUS_CONFIG_CHANGED = 0x40,
    HART_STATUS_COLD_START = 0x20,
    HART_STATUS_MORE_STATUS = 0x10,
    HART_STATUS_LOOP_FIXED = 0x08,
    HART_STATUS_LOOP_SATURATED = 0x04,
    HART_STATUS_NON_PV_OUT_OF_LIMITS = 0x02,
    HART_STATUS_PV_OUT_OF_LIMITS = 0x01,
};

/* Response codes that mean the same for every command. */
enum {
    HART_CODE_SUCCESS = 0,
    HART_CODE_INVALID_SELECTION = 2,
    HART_CODE_TOO_LARGE = 3,
    HART_CODE_TOO_SMALL = 4,
    HART_CODE_TOO_FEW_BYTES = 5,
    HART_CODE_DEVICE_ERROR = 6,
    HART_CODE_WRITE_PROTECTED = 7,
    HART_CODE_ACCESS_RESTRICTED = 16,
    HART_CODE_INVALID_VARIABLE = 17,
    HART_CODE_INVALID_UNITS = 18,
    HART_CODE_INVALID_EXTENDED_COMMAND = 20,
    HART_CODE_BUSY = 32,
    HART_CODE_DR_INITIATED = 33,
    HART_CODE_DR_RUNNING = 34,
    HART_CODE_DR_DEAD = 35,
    HART_CODE_DR_CONFLICT = 36,
    HART_CODE_NOT_IMPLEMENTED = 64,
};

/* A parsed frame points into the bytes that it came from. */
typedef struct {
    hart_frame_type_t type;
    uint8_t physical_layer;
    bool long_address;
    bool primary;
    bool burst_mode;
    uint64_t address; /* the polling address or the 38 address bits */
    hart_bytes_t expansion;
    uint16_t command; /* the 16-bit number if `extended` */
    bool extended;    /* sent through command 31, with its number present */
    uint8_t code;     /* answers: the response code or communication status */
    uint8_t device_status;
    hart_bytes_t data; /* without status bytes and extended command number */

    /* Set by parsing, and not read by building. */
    bool has_status; /* false for a request, and for an answer with a byte count below 2 */
    uint8_t byte_count;
    bool checksum_ok;
    hart_bytes_t bytes; /* the whole frame, or what there is of it */
    size_t missing;     /* of a truncated frame; at least this many if `has_header` is false */
    bool has_header;    /* everything up to the byte count is present */
} hart_frame_t;

typedef enum {
    HART_PARSE_OK,
    HART_PARSE_TRUNCATED, /* right so far, but bytes are missing */
    HART_PARSE_INVALID,
} hart_parse_t;

static inline bool hart_is_delimiter(uint8_t byte) {
    unsigned type = byte & 7U;
    return type == HART_FRAME_BURST || type == HART_FRAME_REQUEST || type == HART_FRAME_RESPONSE;
}

/* The bytes up to and including the byte count, which is the last of them. */
static inline size_t hart_header_length(uint8_t delimiter) {
    return (delimiter & 0x80U ? 8U : 4U) + (delimiter >> 5 & 3U);
}

/* Parses the frame at the start of `bytes`; more may follow it. A wrong check byte still parses.
 * A truncated frame with `has_header` has every field that its bytes reach. */
hart_parse_t hart_frame_parse(hart_bytes_t bytes, hart_frame_t *frame);

/* Appends a frame with its check byte. A command above 255 goes through command 31 even without
 * `extended`. False if the data or the buffer is too small for it. */
bool hart_frame_build(hart_writer_t *writer, const hart_frame_t *frame);

uint8_t hart_checksum(hart_bytes_t bytes);

static inline bool hart_frame_is_comm_error(const hart_frame_t *frame) {
    return frame->has_status && (frame->code & HART_COMM_ERROR) != 0;
}

/* The long address in the data of an identity answer (command 0, 11, 21, 73 or 75). */
uint64_t hart_identity_address(hart_bytes_t identity);

#endif
