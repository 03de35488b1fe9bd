/* Writes an emulator profile that answers as a real device did, live or in a capture. */
#ifndef CLONE_CLONE_H
#define CLONE_CLONE_H

#include "master/master.h"
#include "support/text.h"

#define CLONE_ANY_DEVICE UINT64_MAX

typedef struct clone clone_t;

/* `address` is the long address of the device to clone. With CLONE_ANY_DEVICE it is the one that
 * gives the most different answers. It checks first that `path`, which it keeps, can be written. */
clone_t *clone_open(const char *path, uint64_t address, problem_t *problem);
void clone_free(clone_t *clone);

/* A hart_traffic_observer_t, whose context is the clone. */
void clone_observe(void *context, const hart_traffic_t *traffic);

/* Sends the master's chosen device every standard read. False if the link was lost or the reading
 * interrupted. */
bool clone_read_device(clone_t *clone, master_t *master, problem_t *problem);

/* Writes the file, and appends a sentence about it to `summary`. */
bool clone_save(clone_t *clone, text_t *summary, problem_t *problem);

#endif
