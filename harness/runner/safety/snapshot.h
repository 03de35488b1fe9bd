/* The settings of one device as they were before the run, and their file. */
#ifndef RUNNER_SNAPSHOT_H
#define RUNNER_SNAPSHOT_H

#include "master/master.h"
#include "settings.h"

#include <jansson.h>

#define SNAPSHOT_FORMAT_VERSION 1
#define SNAPSHOT_MAX_FILE_BYTES ((size_t)4 << 20)
#define SAVED_TROUBLE_CAPACITY 200

typedef enum {
    SAVED_IN_PLACE,
    SAVED_SUSPECT, /* it may have changed: read it, and write it if it has */
    SAVED_WRITTEN, /* it has changed: write it, then read it */
    SAVED_FAILED,  /* it could not be put back, and is left alone until the end of the run */
    SAVED_NO_SUCH, /* the device has no such variable, channel or message */
    SAVED_UNREADABLE,
} saved_state_t;

typedef struct saved {
    struct saved *next;
    setting_t setting;
    uint8_t index;
    uint8_t value[HART_MAX_DATA];
    size_t length;
    int64_t read_ns; /* since 1970 */
    saved_state_t state;
    bool is_erratic;                      /* it has no value, because two reads disagreed */
    bool read_lies;                       /* so only the answer to a write can confirm it */
    bool was_refused;                     /* a test's write was, since it was last written back */
    bool rewritten;                       /* in this restore, and the device accepted it */
    bool echoed;                          /* ... and answered with the very value */
    bool is_proven;                       /* a read has shown before that writing it back works */
    bool adjusted;                        /* ... with a warning that it used another value */
    char trouble[SAVED_TROUBLE_CAPACITY]; /* why it is unreadable or not back; or empty */
} saved_t;

typedef struct {
    master_device_t device;
    saved_t *settings;    /* in the order of restoring */
    json_t *irreversible; /* sentences about changes that nothing can undo */
} snapshot_t;

void snapshot_init(snapshot_t *snapshot, const master_device_t *device);
void snapshot_free(snapshot_t *snapshot);

saved_t *snapshot_find(const snapshot_t *snapshot, uint16_t write, uint8_t index);
/* It starts out unreadable. NULL if memory ran out. */
saved_t *snapshot_add(snapshot_t *snapshot, const setting_t *setting, uint8_t index);
/* Drops the settings of other PVs that are back in place. False if there were none. */
bool snapshot_forget_other_pvs(snapshot_t *snapshot);
/* False if the snapshot had that sentence already. */
bool snapshot_note_irreversible(snapshot_t *snapshot, const char *sentence);

bool snapshot_write(const snapshot_t *snapshot, const char *path, const char *target,
                    problem_t *problem);
/* After a failure there is nothing to free. */
bool snapshot_read(snapshot_t *snapshot, const char *path, problem_t *problem);

static inline hart_bytes_t saved_value(const saved_t *saved) {
    return (hart_bytes_t){saved->value, saved->length};
}

static inline bool saved_has_value(const saved_t *saved) {
    return saved->state != SAVED_NO_SUCH && saved->state != SAVED_UNREADABLE;
}

/* 0, or the code plus 1 of the variable that has to be made the PV to reach it. */
static inline uint8_t saved_other_pv(const saved_t *saved) {
    return setting_follows_pv(&saved->setting) ? saved->index : 0;
}

#endif
