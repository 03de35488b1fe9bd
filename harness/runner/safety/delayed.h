/* Delayed responses that a test began and did not collect. Each holds a buffer of the device, and
 * its write may be carried out at any moment. */
#ifndef RUNNER_DELAYED_H
#define RUNNER_DELAYED_H

#include "master/master.h"

#define DELAYED_MAX 16

typedef struct {
    master_request_t request;
    uint8_t data[HART_MAX_DATA];
    bool waiting;
} delayed_request_t;

/* Start from all zeros. */
typedef struct {
    delayed_request_t items[DELAYED_MAX];
} delayed_t;

void delayed_observe(delayed_t *delayed, const master_request_t *request,
                     const master_reply_t *reply);
void delayed_forget(delayed_t *delayed);
/* Sees each of them through to its final answer. */
void delayed_collect(delayed_t *delayed, master_t *master);

#endif
