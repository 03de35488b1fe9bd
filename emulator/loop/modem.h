/* A station's connection to the wire: when it listens, when it sends, and its burst timer. */
#ifndef LOOP_MODEM_H
#define LOOP_MODEM_H

#include "receiver.h"
#include "station.h"

typedef struct {
    station_t station;
    receiver_t receiver;

    /* The transmission that is waiting or under way, with the end time of each character. */
    emu_character_t characters[EMU_LOOP_MAX_TRANSMISSION];
    size_t count;
    size_t sent;
    bool carrier;
    bool is_burst;
    int64_t carrier_end_ns; /* of the last one that began */

    bool bursting;
    bool burst_primary;
    int64_t burst_due_ns;
} modem_t;

typedef enum {
    MODEM_QUIET,
    MODEM_CARRIER_ON,
    MODEM_SENT_CHARACTER,
} modem_event_t;

static inline int64_t earlier(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t later(int64_t a, int64_t b) {
    return a > b ? a : b;
}

/* When modem_act next has something to do. */
int64_t modem_next_due(const modem_t *modem);
/* Does that one thing. Others are sending until `wire_busy_until_ns`. */
modem_event_t modem_act(modem_t *modem, int64_t now_ns, int64_t wire_busy_until_ns,
                        emu_character_t *sent);

/* A master's carrier goes on for one more character, so an answer that has not begun must wait. */
void modem_hold_answer(modem_t *modem);
void modem_hear(modem_t *modem, emu_character_t character);

/* Call it after anything else has reached the device, as that may have switched burst mode. */
void modem_refresh(modem_t *modem);

#endif
