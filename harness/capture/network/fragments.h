/* Puts IP datagrams together from their fragments. */
#ifndef CAPTURE_FRAGMENTS_H
#define CAPTURE_FRAGMENTS_H

#include "network/packet.h"

#define FRAGMENTS_MAX_DATAGRAMS 32

typedef struct fragments_datagram fragments_datagram_t;

/* Takes a whole datagram, or the start of one whose other fragments never came. */
typedef void fragments_receiver_t(void *context, const ip_packet_t *ip, packet_stamp_t stamp);

typedef struct {
    fragments_receiver_t *receive;
    void *context;
    fragments_datagram_t *datagrams[FRAGMENTS_MAX_DATAGRAMS]; /* oldest first */
    size_t count;
} fragments_t;

/* False if memory ran out. */
bool fragments_add(fragments_t *fragments, const ip_packet_t *ip, packet_stamp_t stamp);

/* Gives up on the datagrams that began before this time. */
void fragments_expire(fragments_t *fragments, int64_t before_ns);

void fragments_free(fragments_t *fragments);

#endif
