/* The UDP and TCP conversations of a capture. A flow is a stranger until it has carried HART-IP,
 * and a session from then on. */
#ifndef CAPTURE_FLOWS_H
#define CAPTURE_FLOWS_H

#include "input/backlog.h"
#include "network/packet.h"

/* Past these, the flow that has been quiet longest is forgotten. */
#define FLOWS_MAX_SESSIONS 8192
#define FLOWS_MAX_STRANGERS 2048
/* For half messages and early segments, of all flows together. */
#define FLOWS_MAX_BUFFERED ((size_t)4 * 1024 * 1024)
#define FLOWS_BUCKETS 16384

/* One end of a flow, and what is known about the bytes that it sends. */
typedef struct {
    ip_address_t address;
    uint16_t port;

    /* Putting TCP segments in order */
    bool started;
    bool finished;
    bool acknowledges; /* it has acknowledged exactly what we saw, so its numbers can be trusted */
    bool saw_start;
    uint32_t first_sequence;
    uint32_t next_sequence;
    uint32_t acknowledged;   /* by the other end */
    uint32_t reported_until; /* a loss before this is already known */
    uint32_t hole_start;     /* the latest range that was given up on */
    uint32_t hole_end;

    /* Cutting the stream into messages */
    bool aligned;    /* the next byte starts a message */
    bool after_loss; /* the bytes up to the next message are the capture's fault */
    size_t skipped;
    uint8_t *partial;
    size_t partial_length;
    packet_stamp_t stamp; /* of the latest bytes */
} flow_side_t;

/* Enough of a UDP datagram to know it when a mirror port shows it twice. */
typedef struct {
    uint64_t header;
    uint32_t ip_id;
    uint8_t last_byte;
    int sender;
    int64_t time_ns;
} flow_datagram_t;

typedef struct held_segment held_segment_t;

typedef struct flow {
    flow_side_t sides[2];
    bool tcp;
    bool ipv6;
    bool knows_client;
    int client; /* an index into `sides` */
    bool foreign;
    bool encrypted;
    bool awaits_initiate_response;
    hart_session_t session; /* its id is 0 for a stranger */
    flow_datagram_t last_datagram;
    held_segment_t *held; /* in order of arrival */
    size_t held_count;
    size_t held_bytes;

    struct flow *next_in_bucket;
    struct flow *prev, *next;
    struct flow *prev_waiting, *next_waiting;
} flow_t;

typedef struct {
    flow_t *quietest; /* the start of a list in order of use */
    size_t count;
} flow_list_t;

typedef struct {
    backlog_t *backlog;
    flow_list_t sessions;
    flow_list_t strangers;
    flow_t *waiting; /* the flows that hold segments */
    uint64_t sessions_seen;
    size_t buffered;
    flow_t *buckets[FLOWS_BUCKETS];
} flows_t;

/* The flow of a packet, and which of its sides sent it. NULL if there is none. */
flow_t *flows_find(flows_t *flows, const ip_packet_t *ip, const segment_t *segment, int *sender);
/* A new stranger, whose side 0 sent the packet. NULL if memory ran out. */
flow_t *flows_add(flows_t *flows, const ip_packet_t *ip, const segment_t *segment);
/* It must hold no segments and no half message. */
void flows_remove(flows_t *flows, flow_t *flow);
void flows_move_server(flows_t *flows, flow_t *flow, uint16_t port);

/* Hands on an item from one side. Unless it is a message or encryption, which make a session of a
 * stranger, it is dropped for a stranger. */
void flows_emit(flows_t *flows, flow_t *flow, int sender, hart_traffic_kind_t kind,
                hart_bytes_t bytes, const char *note);
/* Tells that a session has ended, and makes it a stranger again. */
void flows_end_session(flows_t *flows, flow_t *flow, int sender, const char *note);

/* Whether it is a session, or on the registered port. */
bool flow_is_expected(const flow_t *flow);
bool flow_ports_are_expected(uint16_t one, uint16_t other);

static inline bool flow_is_session(const flow_t *flow) {
    return flow->session.id != 0;
}

#endif
