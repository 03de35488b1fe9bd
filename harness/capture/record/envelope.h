/* Wraps traffic in Ethernet packets that any analyser takes for HART-IP.
 *
 * The server's port is always 5094, as Wireshark looks nowhere else. Serial frames become the
 * token-passing messages of a made-up UDP session. */
#ifndef CAPTURE_ENVELOPE_H
#define CAPTURE_ENVELOPE_H

#include "hartcheck/traffic.h"

#define ENVELOPE_CONNECTIONS 4096
#define ENVELOPE_MAX_PAYLOAD 65000
#define ENVELOPE_MAX_PACKET (ENVELOPE_MAX_PAYLOAD + 100)

typedef void envelope_receiver_t(void *context, hart_bytes_t packet, int64_t time_ns);

typedef struct {
    uint64_t session_id;       /* 0 while none is open */
    uint32_t next_sequence[2]; /* of the client and of the server */
} envelope_connection_t;

/* Start from {0}, and set `receive` and `context`. */
typedef struct {
    envelope_receiver_t *receive;
    void *context;
    uint32_t packets;
    uint16_t requests;
    uint16_t publishes;
    uint16_t latest_request[2]; /* of the secondary and of the primary master */
    envelope_connection_t connections[ENVELOPE_CONNECTIONS];
    uint8_t packet[ENVELOPE_MAX_PACKET];
} envelope_t;

/* Gives no packet for what a network could not have carried, such as noise on a serial line. */
void envelope_add(envelope_t *envelope, const hart_traffic_t *traffic);

/* An Ethernet header with made-up addresses. */
void envelope_put_ethernet(hart_writer_t *packet, bool from_server, bool ipv6);

#endif
