/* Makes frames and noise out of timed characters. */
#ifndef LINK_TOKEN_FRAMER_H
#define LINK_TOKEN_FRAMER_H

#include "medium.h"

#define FRAMER_MAX_BEFORE_FRAME 512
#define FRAMER_CAPACITY (FRAMER_MAX_BEFORE_FRAME + HART_MAX_FRAME + 1)

/* Set the first three, and the rest to zero. */
typedef struct {
    medium_timing_t timing;
    hart_traffic_observer_t *deliver;
    void *context;

    uint8_t values[FRAMER_CAPACITY];
    uint8_t errors[FRAMER_CAPACITY];
    int64_t ends_ns[FRAMER_CAPACITY];
    size_t count;
    size_t preambles; /* at the end of what is held, or before the frame */
    bool in_frame;
    size_t frame_at;
    int64_t delivered_ns; /* the end of the last item */
} framer_t;

void framer_add(framer_t *framer, medium_char_t character);

/* If no character has come by this time, call framer_flush. INT64_MAX if nothing is held. */
int64_t framer_due(const framer_t *framer);
void framer_flush(framer_t *framer);

/* Whether a frame, or what looks like its preamble, is arriving. */
bool framer_is_busy(const framer_t *framer);

#endif
