/* What is known of each device seen so far. */
#ifndef REPORTS_FRAMES_DEVICES_H
#define REPORTS_FRAMES_DEVICES_H

#include "hartcheck/decode.h"
#include "hartcheck/traffic.h"

typedef struct known_device known_device_t;

typedef struct {
    known_device_t *table;
    known_device_t *last_used;
    bool full;
} devices_t;

/* Learns from the frame, and returns the device that it is to or from, or NULL. */
const hart_device_t *devices_follow_frame(devices_t *devices, const hart_session_t *session,
                                          const hart_frame_t *frame);
/* The same for a command of a direct PDU, which has no address: the device is the server. */
const hart_device_t *devices_follow_direct(devices_t *devices, const hart_session_t *session,
                                           const hart_frame_t *frame);
void devices_free(devices_t *devices);

static inline uint64_t device_address(const hart_device_t *device) {
    return ((uint64_t)device->device_type << 24 | device->device_id) & HART_LONG_ADDRESS_MASK;
}

#endif
