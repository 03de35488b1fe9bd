/* Snapshot files: where they go, and finishing the job of a run that could not. */
#ifndef RUNNER_RESTORE_H
#define RUNNER_RESTORE_H

#include "master/master.h"

#include <jansson.h>

typedef struct restore restore_t;

/* Reads a snapshot. */
restore_t *restore_open(const char *path, problem_t *problem);
void restore_close(restore_t *restore);

/* Finds its device by the long address, which no setting changes. */
master_selector_t restore_selector(const restore_t *restore);

/* Puts the master's chosen device back, and gives three arrays of sentences: "restored",
 * "not_restored" and "irreversible". NULL, with nothing written, if it is another device. */
json_t *restore_run(restore_t *restore, master_t *master, problem_t *problem);

/* A new path for a snapshot of this device, in a folder that is made if need be. The caller frees
 * it. `*earlier` is set to a snapshot of the device that is there already (to be freed), or NULL.
 */
char *restore_default_path(uint64_t address, char **earlier, problem_t *problem);

#endif
