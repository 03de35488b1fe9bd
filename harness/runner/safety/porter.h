/* Carries single settings from and to the device. */
#ifndef RUNNER_PORTER_H
#define RUNNER_PORTER_H

#include "snapshot.h"

#define PORTER_MAX_READINGS 64
/* After this many requests in a row with no final answer, the device counts as gone. */
#define PORTER_MAX_UNANSWERED 3

typedef struct {
    uint16_t command;
    int index; /* or -1 */
    hart_frame_t answer;
    uint8_t data[HART_MAX_DATA];
} porter_reading_t;

/* Start from all zeros and a master. */
typedef struct {
    master_t *master;
    bool parked; /* the loop current is fixed because of the polling address or its mode */
    unsigned unanswered;
    porter_reading_t readings[PORTER_MAX_READINGS];
    size_t reading_count;
} porter_t;

typedef enum {
    PORTER_READ,
    PORTER_NO_SUCH,    /* the device refused the index */
    PORTER_UNREADABLE, /* and will stay so */
    PORTER_NOT_NOW,
} porter_result_t;

/* Forgets what was read, and gives a device that was gone another chance. */
void porter_begin(porter_t *porter);

static inline bool porter_has_given_up(const porter_t *porter) {
    return porter->unanswered >= PORTER_MAX_UNANSWERED;
}

/* Frees the buffers of delayed responses that either master has not collected. */
void porter_flush(master_t *master);

typedef enum {
    PORTER_MODE_OFF,
    PORTER_MODE_ON,
    PORTER_MODE_UNKNOWN,
} porter_mode_t;

/* Whether command 48 shows any variable as forced, or any channel but the loop as fixed. */
porter_mode_t porter_read_mode(porter_t *porter, const setting_t *setting);

/* Each of these says what went wrong in `saved->trouble`. */

/* The present value. Settings that share a read cost one exchange until the next write. */
porter_result_t porter_read(porter_t *porter, saved_t *saved, hart_writer_t *value);
/* Whether a fresh read gives the value again. */
bool porter_reads_the_same(porter_t *porter, saved_t *saved, hart_bytes_t first);
/* Finds out with an empty request, which the write has to refuse. */
bool porter_has_write(porter_t *porter, saved_t *saved);
/* Writes the saved value, and sets `rewritten`, `echoed` and `adjusted`. */
bool porter_write(porter_t *porter, saved_t *saved);
/* Writes what the device shows now. If it swaps bytes or flips bits on the way in or out, the saved
 * value went wrong once, and going wrong a second time puts it right. */
void porter_mirror(porter_t *porter, saved_t *saved);
/* Finds out by writing the saved value, which changes nothing. */
bool porter_both_masters_can_write(porter_t *porter, saved_t *saved);
/* Makes the variable the PV that `saved` belongs to. */
bool porter_choose_pv(porter_t *porter, saved_t *saved);
/* Ends the lock, whichever master holds it. */
bool porter_unlock(porter_t *porter, saved_t *lock);

#endif
