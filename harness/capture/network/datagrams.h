/* HART-IP over UDP. */
#ifndef CAPTURE_DATAGRAMS_H
#define CAPTURE_DATAGRAMS_H

#include "network/flows.h"

void datagrams_add(flows_t *flows, const ip_packet_t *ip, const segment_t *datagram);

#endif
