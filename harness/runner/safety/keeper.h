/* Sees each write before it is sent, saves what it can change, and puts the device back. */
#ifndef RUNNER_KEEPER_H
#define RUNNER_KEEPER_H

#include "hartcheck/hartip.h"
#include "master/master.h"
#include "script/script.h"

#include <jansson.h>

typedef struct keeper keeper_t;

typedef struct {
    master_t *master; /* with its device chosen */
    const hart_extension_t *extension;
    const script_t *script;    /* for the commands that it declares; may be NULL */
    const char *snapshot_path; /* NULL keeps the snapshot in memory */
    /* Called once the file exists, before the first write. May be NULL. */
    void (*snapshot_saved)(void *context, const char *path);
    void *context;
} keeper_options_t;

keeper_t *keeper_new(const keeper_options_t *options, problem_t *problem);
void keeper_free(keeper_t *keeper);

/* Whether the request under way is the keeper's own, and so no part of a test. */
bool keeper_is_working(const keeper_t *keeper);

/* For a request or raw message that needs more than level read. They give MASTER_ANSWERED if it may
 * be sent, MASTER_REFUSED if it could not be undone, MASTER_LOST if the device did not show
 * the old value, and MASTER_STOPPED if the snapshot could not be written. */
master_outcome_t keeper_prepare_request(keeper_t *keeper, const master_request_t *request,
                                        const access_need_t *need, problem_t *problem);
master_outcome_t keeper_prepare_message(keeper_t *keeper, hart_bytes_t message,
                                        const access_need_t *need, problem_t *problem);
/* The same for the fixture step, which does what a reset does. */
master_outcome_t keeper_prepare_power_cycle(keeper_t *keeper, problem_t *problem);
/* Follows every request of a test. `reply` is NULL if the answer is not known. */
void keeper_observe(keeper_t *keeper, const master_request_t *request, const master_reply_t *reply);
/* Delayed responses do not outlive a reset. */
void keeper_note_reset(keeper_t *keeper);

/* Puts back what was touched since the last call, and adds a sentence to `failed` for each setting
 * that it could not. */
void keeper_restore(keeper_t *keeper, json_t *failed);
/* The same for every saved setting. If all are in place, it removes the file. Of a device that is
 * lost it asks nothing, and lists what was touched. */
void keeper_finish(keeper_t *keeper, bool is_lost, json_t *failed);

/* Sentences about changes that nothing can undo. */
json_t *keeper_irreversible(const keeper_t *keeper);
bool keeper_has_file(const keeper_t *keeper);

#endif
