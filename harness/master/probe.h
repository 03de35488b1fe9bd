/* Asking one place who is there. */
#ifndef MASTER_PROBE_H
#define MASTER_PROBE_H

#include "master/scan.h"
#include "state.h"

/* A transaction on that route, whatever device is chosen. */
master_outcome_t probe_transact(master_t *master, master_route_t route,
                                const master_request_t *request, master_reply_t *reply,
                                problem_t *problem);

/* MASTER_SILENT if nobody is there, and MASTER_GARBLED if what answers gives no identity. A place
 * that is probably empty is asked once, and briefly. */
master_outcome_t probe(master_t *master, const master_selector_t *selector, bool probably_empty,
                       master_device_t *device, problem_t *problem);

/* Reads the answer to an identity command. */
bool probe_read_identity(const hart_frame_t *answer, master_device_t *device, problem_t *problem);

/* "code 16 (Access Restricted)", as a problem of the device. */
bool probe_explain_code(const hart_frame_t *answer, problem_t *problem);

/* Whether asking elsewhere is of no use either. */
bool probe_is_fatal(master_outcome_t outcome);

#endif
