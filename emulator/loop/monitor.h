/* Turns the characters on the wire into traffic for an observer. */
#ifndef LOOP_MONITOR_H
#define LOOP_MONITOR_H

#include "receiver.h"

typedef struct {
    hart_traffic_observer_t *observer; /* NULL: it does nothing */
    void *context;
    int64_t epoch_ns;
    emu_settings_t settings;
    receiver_t receiver;
    int64_t frame_start_ns;
    uint8_t noise[HART_MAX_FRAME];
    size_t noise_length;
    int64_t noise_start_ns;
} monitor_t;

void monitor_hear(monitor_t *monitor, emu_character_t character);
/* Reports what was left unfinished when the wire fell quiet. */
void monitor_advance(monitor_t *monitor, int64_t now_ns);

#endif
