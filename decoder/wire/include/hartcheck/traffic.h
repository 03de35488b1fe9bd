/* One thing seen on a wire, whether it was read from a capture or passed over a live link. */
#ifndef HARTCHECK_TRAFFIC_H
#define HARTCHECK_TRAFFIC_H

#include "hartcheck/types.h"

typedef enum {
    HART_TRAFFIC_FRAME,  /* a serial frame from its delimiter on; it may be cut short or damaged */
    HART_TRAFFIC_HARTIP, /* one HART-IP message from its header on; it may be cut short */
    HART_TRAFFIC_NOISE,  /* bytes that belong to no frame or message */
    HART_TRAFFIC_LOSS,   /* the capture misses something here; `note` says what */
    HART_TRAFFIC_ENCRYPTED, /* the session is unreadable from here on; sent once */
    HART_TRAFFIC_CLOSED,    /* the session's connection ended, or it was forgotten */
} hart_traffic_kind_t;

/* What a UART says about one character. */
enum {
    HART_CHAR_PARITY = 0x01,
    HART_CHAR_FRAMING = 0x02,
    HART_CHAR_OVERRUN = 0x04,
    HART_CHAR_GAP = 0x08, /* the line was idle for a character time or more before it */
};

typedef struct {
    uint8_t address[16]; /* IPv4 uses the first four */
    uint16_t port;
    bool ipv6;
} hart_endpoint_t;

/* A wire that is recorded as a pcap poses as a UDP session from this port, which no client picks.
 */
#define HART_RECORDED_WIRE_PORT 1200

static inline uint32_t hart_endpoint_hash(const hart_endpoint_t *endpoint) {
    const uint32_t fnv_prime = 0x01000193;
    uint32_t hash = endpoint->port * fnv_prime;
    for (size_t i = 0; i < sizeof endpoint->address; i++) {
        hash = (hash ^ endpoint->address[i]) * fnv_prime;
    }
    return hash;
}

typedef struct {
    uint64_t id; /* counts from 1; kept when a UDP session moves to another port */
    bool tcp;
    hart_endpoint_t client;
    hart_endpoint_t server;
} hart_session_t;

/* Its pointers hold until the next item is produced. */
typedef struct {
    hart_traffic_kind_t kind;
    uint64_t packet; /* from 1: the packet of a pcap, else the count of frames */
    uint64_t line;   /* of a text log, else 0 */
    hart_bytes_t bytes;
    const char *note; /* or NULL */

    bool has_time;
    bool time_is_relative;      /* it counts from some start, and not from 1970 */
    int64_t time_ns;            /* serial: when the first preamble began */
    int64_t end_ns;             /* serial: when the last character ended, or 0 if unknown */
    int64_t time_resolution_ns; /* how far the times may be off; 0 if they are exact */

    unsigned preambles;
    const uint8_t *character_errors; /* HART_CHAR_ bits for each of `bytes`, or NULL for none */

    const hart_session_t *session; /* NULL on a serial line, and where a log names no peers */
    bool from_server;
} hart_traffic_t;

/* The HART_CHAR_ bits of all its characters together. */
static inline unsigned hart_traffic_character_errors(const hart_traffic_t *traffic) {
    unsigned errors = 0;
    for (size_t i = 0; traffic->character_errors && i < traffic->bytes.length; i++) {
        errors |= traffic->character_errors[i];
    }
    return errors;
}

typedef void hart_traffic_observer_t(void *context, const hart_traffic_t *traffic);

#endif
