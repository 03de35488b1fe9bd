/* Makes frames and noise out of timed characters. */
#ifndef LINK_TOKEN_RECEIVER_H
#define LINK_TOKEN_RECEIVER_H

#include "medium.h"

#define RECEIVER_MAX_BEFORE_FRAME 512
#define RECEIVER_CAPACITY (RECEIVER_MAX_BEFORE_FRAME + HART_MAX_FRAME + 1)

/* Set the first three, and the rest to zero. */
typedef struct {
    medium_timing_t timing;
    hart_traffic_observer_t *deliver;
    void *context;

    uint8_t values[RECEIVER_CAPACITY];
    uint8_t errors[RECEIVER_CAPACITY];
    int64_t ends_ns[RECEIVER_CAPACITY];
    size_t count;
    size_t preambles; /* at the end of what is held, or before the frame */
    bool in_frame;
    size_t frame_at;
    int64_t delivered_ns; /* the end of the last item */
} receiver_t;

void receiver_add(receiver_t *receiver, medium_char_t character);

/* If no character has come by this time, call receiver_flush. INT64_MAX if nothing is held. */
int64_t receiver_due(const receiver_t *receiver);
void receiver_flush(receiver_t *receiver);

/* Whether a frame, or what looks like its preamble, is arriving. */
bool receiver_is_busy(const receiver_t *receiver);

#endif
