/* Puts the segments of TCP connections in order.
 *
 * While one is missing, all later ones of both directions wait, so that an answer never comes out
 * before its request. */
#ifndef CAPTURE_SEGMENTS_H
#define CAPTURE_SEGMENTS_H

#include "network/flows.h"

/* Past these a connection stops waiting for a segment. */
#define SEGMENTS_MAX_HELD 256
#define SEGMENTS_MAX_HELD_BYTES ((size_t)128 * 1024)

void segments_add(flows_t *flows, const ip_packet_t *ip, const segment_t *captured);

/* Gives up on the missing segments that are overdue at this time. */
void segments_expire(flows_t *flows, flow_t *flow, int64_t now_ns);

/* Hands on all that a flow holds. `loss` is as for stream_break. */
void segments_flush(flows_t *flows, flow_t *flow, const char *loss);

#endif
