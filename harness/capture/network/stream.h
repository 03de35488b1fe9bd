/* Cuts one direction of a TCP connection into HART-IP messages. */
#ifndef CAPTURE_STREAM_H
#define CAPTURE_STREAM_H

#include "network/flows.h"

/* Takes the next bytes in order. */
void stream_add(flows_t *flows, flow_t *flow, int sender, hart_bytes_t bytes);

/* No bytes follow those so far: hands on what there is of a half message. `loss` says why the
 * capture lacks the rest, and is NULL if the sender is the one that stopped. */
void stream_break(flows_t *flows, flow_t *flow, int sender, const char *loss);

/* Hands on the whole messages in bytes that came too late to take their place. */
void stream_add_late(flows_t *flows, flow_t *flow, int sender, hart_bytes_t bytes);

#endif
