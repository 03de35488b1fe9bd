/* Pairs the requests of a capture with their answers, and keeps them in the order of the requests.
 * Each command of a direct PDU becomes an exchange of its own, in the form of frames. */
#ifndef REPLAY_EXCHANGES_H
#define REPLAY_EXCHANGES_H

#include "hartcheck/frame.h"
#include "hartcheck/traffic.h"

/* A request counts as unanswered once this many later ones wait behind it. */
#define EXCHANGES_MAX_WAITING 256
/* Room for those, and for the commands of one more direct PDU. */
#define EXCHANGES_CAPACITY 1024

typedef struct {
    uint64_t packet;
    size_t length; /* 0 for none */
    uint8_t bytes[HART_MAX_FRAME];
} captured_frame_t;

typedef struct {
    captured_frame_t request;
    captured_frame_t answer;
    uint16_t command;
    bool is_direct;
    bool is_settled; /* its answer has come, or no longer can */
    bool is_hartip;
    uint64_t session;
    uint16_t sequence;
    hart_endpoint_t server; /* all zeros if the capture does not name one */
} exchange_t;

/* Start from all zeros. */
typedef struct {
    uint64_t latest_address; /* labels the commands of direct PDUs, which have none */
    size_t first;
    size_t count;
    exchange_t ring[EXCHANGES_CAPACITY];
} exchanges_t;

void exchanges_add(exchanges_t *exchanges, const hart_traffic_t *traffic);

/* The oldest exchange if it is settled, or if `ended`; else NULL. It holds until the next add. */
const exchange_t *exchanges_take(exchanges_t *exchanges, bool ended);

static inline hart_bytes_t captured_bytes(const captured_frame_t *frame) {
    return (hart_bytes_t){frame->bytes, frame->length};
}

#endif
