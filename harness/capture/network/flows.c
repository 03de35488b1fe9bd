#include "network/flows.h"

#include "hartcheck/hartip.h"

#include <stdlib.h>
#include <utlist.h>

#define FIRST_UNPRIVILEGED_PORT 1024

static inline uint64_t hash_of_end(ip_address_t address, uint16_t port) {
    const uint64_t mixer = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t hash = (address.words[0] ^ address.words[1] * mixer ^ (uint64_t)port << 32) * mixer;
    return (hash ^ hash >> 32) * mixer;
}

/* The sum makes it the same for both directions. */
static inline flow_t **bucket_of(flows_t *flows, ip_address_t one, uint16_t one_port,
                                 ip_address_t other, uint16_t other_port) {
    uint64_t hash = hash_of_end(one, one_port) + hash_of_end(other, other_port);
    return &flows->buckets[(hash >> 40) % FLOWS_BUCKETS];
}

static flow_t **bucket_of_flow(flows_t *flows, const flow_t *flow) {
    return bucket_of(flows, flow->sides[0].address, flow->sides[0].port, flow->sides[1].address,
                     flow->sides[1].port);
}

static void add_to_bucket(flows_t *flows, flow_t *flow) {
    flow_t **bucket = bucket_of_flow(flows, flow);
    flow->next_in_bucket = *bucket;
    *bucket = flow;
}

static void remove_from_bucket(flows_t *flows, flow_t *flow) {
    flow_t **place = bucket_of_flow(flows, flow);
    while (*place != flow) {
        place = &(*place)->next_in_bucket;
    }
    *place = flow->next_in_bucket;
}

static flow_list_t *list_of(flows_t *flows, const flow_t *flow) {
    return flow_is_session(flow) ? &flows->sessions : &flows->strangers;
}

static void add_to_list(flows_t *flows, flow_t *flow) {
    flow_list_t *list = list_of(flows, flow);
    DL_APPEND(list->quietest, flow);
    list->count++;
}

static void remove_from_list(flows_t *flows, flow_t *flow) {
    flow_list_t *list = list_of(flows, flow);
    DL_DELETE(list->quietest, flow);
    list->count--;
}

static inline bool side_is(const flow_side_t *side, ip_address_t address, uint16_t port) {
    return side->port == port && ip_address_equal(side->address, address);
}

flow_t *flows_find(flows_t *flows, const ip_packet_t *ip, const segment_t *segment, int *sender) {
    flow_t *flow = *bucket_of(flows, ip->source, segment->source_port, ip->destination,
                              segment->destination_port);
    for (; flow != NULL; flow = flow->next_in_bucket) {
        int from = side_is(&flow->sides[0], ip->source, segment->source_port) ? 0 : 1;
        if (side_is(&flow->sides[from], ip->source, segment->source_port) &&
            side_is(&flow->sides[!from], ip->destination, segment->destination_port) &&
            flow->tcp == (ip->protocol == PROTOCOL_TCP) && flow->ipv6 == ip->ipv6) {
            if (flow->next != NULL) {
                remove_from_list(flows, flow);
                add_to_list(flows, flow);
            }
            *sender = from;
            return flow;
        }
    }
    return NULL;
}

flow_t *flows_add(flows_t *flows, const ip_packet_t *ip, const segment_t *segment) {
    flow_t *flow = calloc(1, sizeof *flow);
    if (flow == NULL) {
        flows->backlog->out_of_memory = true;
        return NULL;
    }
    flow->sides[0].address = ip->source;
    flow->sides[0].port = segment->source_port;
    flow->sides[1].address = ip->destination;
    flow->sides[1].port = segment->destination_port;
    flow->tcp = ip->protocol == PROTOCOL_TCP;
    flow->ipv6 = ip->ipv6;
    flow->client = segment->source_port == HARTIP_PORT;
    flow->knows_client =
        (segment->source_port == HARTIP_PORT) != (segment->destination_port == HARTIP_PORT);
    add_to_bucket(flows, flow);
    add_to_list(flows, flow);
    return flow;
}

void flows_remove(flows_t *flows, flow_t *flow) {
    remove_from_bucket(flows, flow);
    remove_from_list(flows, flow);
    free(flow);
}

void flows_move_server(flows_t *flows, flow_t *flow, uint16_t port) {
    remove_from_bucket(flows, flow);
    flow->sides[!flow->client].port = port;
    flow->session.server.port = port;
    add_to_bucket(flows, flow);
}

/* A client of a well-known service may have drawn 5094 as its own port. */
bool flow_ports_are_expected(uint16_t one, uint16_t other) {
    return (one == HARTIP_PORT && other >= FIRST_UNPRIVILEGED_PORT) ||
           (other == HARTIP_PORT && one >= FIRST_UNPRIVILEGED_PORT);
}

bool flow_is_expected(const flow_t *flow) {
    return flow_is_session(flow) ||
           flow_ports_are_expected(flow->sides[0].port, flow->sides[1].port);
}

static hart_endpoint_t endpoint_of(const flow_t *flow, int side) {
    hart_endpoint_t endpoint = {.port = flow->sides[side].port, .ipv6 = flow->ipv6};
    memcpy(endpoint.address, &flow->sides[side].address, sizeof endpoint.address);
    return endpoint;
}

static void begin_session(flows_t *flows, flow_t *flow, int sender, hart_bytes_t message) {
    if (!flow->knows_client) {
        bool is_request = (hart_get_u8(message, 1) & 0x0F) == HARTIP_REQUEST;
        flow->client = is_request ? sender : !sender;
        flow->knows_client = true;
    }
    remove_from_list(flows, flow);
    flow->session =
        (hart_session_t){++flows->sessions_seen, flow->tcp, endpoint_of(flow, flow->client),
                         endpoint_of(flow, !flow->client)};
    add_to_list(flows, flow);
}

void flows_emit(flows_t *flows, flow_t *flow, int sender, hart_traffic_kind_t kind,
                hart_bytes_t bytes, const char *note) {
    if (!flow_is_session(flow)) {
        if (kind != HART_TRAFFIC_HARTIP && kind != HART_TRAFFIC_ENCRYPTED) {
            return;
        }
        begin_session(flows, flow, sender, bytes);
    }
    const packet_stamp_t *stamp = &flow->sides[sender].stamp;
    backlog_add(flows->backlog, &(hart_traffic_t){.kind = kind,
                                                  .packet = stamp->number,
                                                  .bytes = bytes,
                                                  .note = note,
                                                  .has_time = stamp->has_time,
                                                  .time_ns = stamp->time_ns,
                                                  .session = &flow->session,
                                                  .from_server = sender != flow->client});
}

void flows_end_session(flows_t *flows, flow_t *flow, int sender, const char *note) {
    flows_emit(flows, flow, sender, HART_TRAFFIC_CLOSED, (hart_bytes_t){0}, note);
    remove_from_list(flows, flow);
    flow->session.id = 0;
    add_to_list(flows, flow);
}
