#include "arbiter.h"

#include "backend.h"

#define MAX_DRIBBLE 8
/* A burst device that never flips its master bit would shut one master out for good. */
#define STUCK_BURSTS 3
/* Latency beyond this is the caution of a link that knows little about itself. */
#define MAX_BLIND_CHARACTERS 3

static int64_t characters(const arbiter_t *arbiter, int64_t count) {
    return count * arbiter->timing.character_ns;
}

void arbiter_hear_character(arbiter_t *arbiter, int64_t end_ns) {
    if (end_ns - arbiter->quiet_since_ns > characters(arbiter, 2 * TIMER_RT1_SECONDARY)) {
        arbiter->has_burst_device = false;
    }
    arbiter->quiet_since_ns = later(arbiter->quiet_since_ns, end_ns);
    if (++arbiter->strays > MAX_DRIBBLE) {
        arbiter->state = ARBITER_UNKNOWN;
    }
}

static void follow_burst_device(arbiter_t *arbiter, const hart_frame_t *frame) {
    if (frame->type == HART_FRAME_BURST || frame->burst_mode) {
        arbiter->has_burst_device = true;
        if (frame->long_address) {
            arbiter->burst_address = frame->address;
        }
    } else if (frame->long_address && frame->address == arbiter->burst_address) {
        arbiter->has_burst_device = false;
    }
}

void arbiter_hear_frame(arbiter_t *arbiter, const hart_frame_t *frame) {
    arbiter->state = ARBITER_UNKNOWN;
    arbiter->strays = 0;
    if (frame == NULL) {
        return;
    }
    follow_burst_device(arbiter, frame);
    if (frame->type == HART_FRAME_BURST) {
        bool is_same = frame->primary == arbiter->was_for_primary;
        arbiter->bursts_with_same_bit = is_same ? arbiter->bursts_with_same_bit + 1 : 0;
        arbiter->state = ARBITER_AFTER_BURST;
    } else {
        arbiter->bursts_with_same_bit = 0;
        arbiter->state = arbiter->has_burst_device ? ARBITER_UNKNOWN : ARBITER_AFTER_ANSWER;
    }
    arbiter->was_for_primary = frame->primary;
}

int64_t arbiter_settling_ns(const arbiter_t *arbiter) {
    return characters(arbiter, 5) / 4;
}

/* How long another station may have been sending without our knowing. */
static int64_t blind_ns(const arbiter_t *arbiter) {
    if (arbiter->timing.latency_ns == 0) {
        return 0;
    }
    return earlier(characters(arbiter, 1) + arbiter->timing.latency_ns,
                   characters(arbiter, MAX_BLIND_CHARACTERS));
}

int64_t arbiter_turn(const arbiter_t *arbiter, bool primary, int64_t now_ns) {
    int64_t quiet_ns = arbiter->quiet_since_ns;
    int64_t hold_ns = characters(arbiter, TIMER_HOLD);
    bool is_ours =
        arbiter->was_for_primary != primary || arbiter->bursts_with_same_bit >= STUCK_BURSTS;
    if (arbiter->state != ARBITER_UNKNOWN && is_ours && now_ns <= quiet_ns + hold_ns) {
        return quiet_ns + arbiter_settling_ns(arbiter);
    }
    int64_t unclaimed_ns = quiet_ns + characters(arbiter, TIMER_RT2) + blind_ns(arbiter);
    if (arbiter->state == ARBITER_AFTER_ANSWER && !is_ours && now_ns <= unclaimed_ns + hold_ns) {
        return unclaimed_ns;
    }
    /* After an unanswered request a burst device restarts the link at the primary's RT1. */
    int64_t rt1 = primary ? TIMER_RT1_PRIMARY : TIMER_RT1_SECONDARY;
    return quiet_ns + characters(arbiter, arbiter->has_burst_device ? 2 * rt1 : rt1);
}
