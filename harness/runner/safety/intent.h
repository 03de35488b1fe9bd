/* What one write would do if the device accepted it, and whether that could be undone. */
#ifndef RUNNER_INTENT_H
#define RUNNER_INTENT_H

#include "porter.h"
#include "script/script.h"
#include "writes.h"

typedef struct {
    write_t write;                          /* its data holds as long as the request does */
    saved_t *saved;                         /* NULL if there is no value to go back to */
    bool differs;                           /* what it writes is not the saved value */
    bool is_void;                           /* a sound device has to refuse it */
    char loss[SAVED_TROUBLE_CAPACITY + 40]; /* why it cannot be undone, or empty */
    bool blames_device;                     /* for not showing the old value */
    bool restarts;
    bool is_barred; /* even at level calibrate, as more would be lost than need be */
} intent_t;

typedef struct {
    snapshot_t *snapshot;
    porter_t *porter;
    const hart_extension_t *extension;
    const script_t *script; /* for the commands that it declares; may be NULL */
    uint8_t other_pv;       /* as saved_other_pv gives it, for the present assignments */
    bool snapshot_grew;
    /* How the run found the device. */
    bool is_locked;
    bool has_forced_variable;
    bool has_fixed_channel;
} intent_planner_t;

/* Looks at what can be told only while the device is untouched. */
void intent_begin(intent_planner_t *planner, access_level_t level);

/* Saves what the write can change, which may take reads. */
void intent_plan(intent_planner_t *planner, const write_t *write, intent_t *intent);

bool intent_is_allowed(const intent_planner_t *planner, const intent_t *intent,
                       access_level_t level, problem_t *problem);

/* Puts "command 45 (Trim Loop Current Zero)" in the message. */
void intent_name(const intent_planner_t *planner, const intent_t *intent, problem_t *name);

#endif
