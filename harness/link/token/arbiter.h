/* Whose turn it is on the loop. No frame passes the token: the last one implies who has it. */
#ifndef LINK_TOKEN_ARBITER_H
#define LINK_TOKEN_ARBITER_H

#include "medium.h"

/* The timers of the data link layer, in character times. */
enum {
    TIMER_HOLD = 2,
    TIMER_RT2 = 8,
    TIMER_STO = 28,
    TIMER_RT1_PRIMARY = 33,
    TIMER_RT1_SECONDARY = 41,
};

typedef enum {
    ARBITER_UNKNOWN, /* at the start, and after a request or anything damaged */
    ARBITER_AFTER_ANSWER,
    ARBITER_AFTER_BURST,
} arbiter_state_t;

/* Set the first two, and the rest to zero. */
typedef struct {
    medium_timing_t timing;
    int64_t quiet_since_ns;

    arbiter_state_t state;
    bool was_for_primary; /* the master bit of that answer or burst */
    unsigned strays;      /* characters since it */
    bool has_burst_device;
    uint64_t burst_address;
    unsigned bursts_with_same_bit;
} arbiter_t;

void arbiter_hear_character(arbiter_t *arbiter, int64_t end_ns);
/* NULL for a damaged frame, and for any request. */
void arbiter_hear_frame(arbiter_t *arbiter, const hart_frame_t *frame);

/* How long after a frame the line has to be quiet to show that no dribble follows. */
int64_t arbiter_settling_ns(const arbiter_t *arbiter);

/* When that master may start, if the line stays quiet until then. */
int64_t arbiter_turn(const arbiter_t *arbiter, bool primary, int64_t now_ns);

#endif
