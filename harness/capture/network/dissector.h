/* Finds the HART-IP traffic in packets, from a file or a live interface. */
#ifndef CAPTURE_DISSECTOR_H
#define CAPTURE_DISSECTOR_H

#include "network/flows.h"
#include "network/fragments.h"

typedef struct {
    uint64_t packets;
    uint64_t udp;
    uint64_t tcp;
    uint64_t snapped;
    uint64_t of_unknown_link;
    uint16_t unknown_link_type;
} dissector_counts_t;

typedef struct {
    dissector_counts_t counts;
    fragments_t fragments;
    int64_t expired_at_ns;
    flows_t flows;
} dissector_t;

/* What it finds goes to `backlog`. NULL if memory ran out. */
dissector_t *dissector_new(backlog_t *backlog);
void dissector_free(dissector_t *dissector);

void dissector_add(dissector_t *dissector, const packet_t *packet);

/* Stops waiting for fragments and segments that are overdue at this time. */
void dissector_expire(dissector_t *dissector, int64_t now_ns);

/* After the last packet, hands on what one flow still holds. False once none is left. */
bool dissector_finish_one(dissector_t *dissector);

#endif
