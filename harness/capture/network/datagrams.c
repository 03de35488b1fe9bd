#include "network/datagrams.h"

#include "network/evidence.h"
#include "support/clock.h"

/* A mirror port repeats a packet within microseconds; no client retransmits this soon. */
#define DUPLICATE_WITHIN_NS (NS_PER_MS / 2)
/* How many of the latest sessions an answer from a new port is compared with. */
#define MOVE_CANDIDATES 1024

static bool is_initiate(hart_bytes_t message, uint8_t type) {
    return hart_get_u8(message, 2) == HARTIP_SESSION_INITIATE && hart_get_u8(message, 1) == type;
}

static bool has_plausible_header(hart_bytes_t bytes) {
    hartip_message_t message;
    return bytes.length >= HARTIP_HEADER_LENGTH &&
           hartip_parse(bytes, &message) != HART_PARSE_INVALID && hartip_is_plausible(&message);
}

/* Whether the first datagram of a flow is HART-IP. */
static bool opens_session(const segment_t *datagram) {
    hart_bytes_t bytes = datagram->payload;
    size_t stated = evidence_stated_length(bytes);
    bool length_agrees =
        stated >= HARTIP_HEADER_LENGTH && stated == bytes.length + datagram->missing;
    if (flow_ports_are_expected(datagram->source_port, datagram->destination_port)) {
        return length_agrees || has_plausible_header(bytes) || evidence_of_encryption(bytes);
    }
    evidence_t evidence = evidence_of_message(bytes);
    if (length_agrees) {
        return evidence != EVIDENCE_NONE;
    }
    return evidence >= EVIDENCE_SHAPE &&
           evidence_of_message(hart_bytes_from(bytes, stated)) >= EVIDENCE_SHAPE;
}

/* A server may answer session initiate from a new port, which then carries the session. */
static flow_t *follow_move(flows_t *flows, const ip_packet_t *ip, const segment_t *datagram) {
    flow_t *flow = flows->sessions.quietest;
    for (size_t i = 0; i < flows->sessions.count && i < MOVE_CANDIDATES; i++) {
        flow = flow->prev;
        const flow_side_t *client = &flow->sides[flow->client];
        if (flow->awaits_initiate_response && client->port == datagram->destination_port &&
            flow->ipv6 == ip->ipv6 && ip_address_equal(client->address, ip->destination) &&
            ip_address_equal(flow->sides[!flow->client].address, ip->source)) {
            flows_move_server(flows, flow, datagram->source_port);
            return flow;
        }
    }
    return NULL;
}

static bool is_duplicate(flow_t *flow, int sender, const ip_packet_t *ip,
                         const segment_t *datagram) {
    hart_bytes_t bytes = datagram->payload;
    flow_datagram_t last = flow->last_datagram;
    flow_datagram_t now = {(uint64_t)hart_get_u32(bytes, 0) << 32 | hart_get_u32(bytes, 4), ip->id,
                           hart_get_u8(bytes, bytes.length - 1), sender, datagram->stamp.time_ns};
    flow->last_datagram = now;
    return now.header == last.header && now.header != 0 && now.ip_id == last.ip_id &&
           now.last_byte == last.last_byte && now.sender == last.sender &&
           datagram->stamp.has_time && now.time_ns > last.time_ns - DUPLICATE_WITHIN_NS &&
           now.time_ns < last.time_ns + DUPLICATE_WITHIN_NS;
}

static void cut_messages(flows_t *flows, flow_t *flow, int sender, const segment_t *datagram) {
    const char *snapped = "the capture kept only the start of this packet";
    hart_bytes_t rest = datagram->payload;
    while (rest.length > 0) {
        size_t stated = evidence_stated_length(rest);
        if (stated < HARTIP_HEADER_LENGTH ||
            (stated != rest.length + datagram->missing && !has_plausible_header(rest))) {
            break;
        }
        bool is_snapped = stated > rest.length && datagram->missing > 0;
        flows_emit(flows, flow, sender, HART_TRAFFIC_HARTIP, hart_bytes_slice(rest, 0, stated),
                   is_snapped ? snapped : NULL);
        if (is_snapped) {
            return;
        }
        rest = hart_bytes_from(rest, stated);
    }
    if (datagram->missing > 0) {
        flows_emit(flows, flow, sender, HART_TRAFFIC_LOSS, (hart_bytes_t){0}, snapped);
    } else if (rest.length > 0) {
        flows_emit(flows, flow, sender, HART_TRAFFIC_NOISE, rest, NULL);
    }
}

void datagrams_add(flows_t *flows, const ip_packet_t *ip, const segment_t *datagram) {
    hart_bytes_t bytes = datagram->payload;
    int sender = 0;
    flow_t *flow = flows_find(flows, ip, datagram, &sender);
    if (flow == NULL && opens_session(datagram)) {
        flow = is_initiate(bytes, HARTIP_RESPONSE) ? follow_move(flows, ip, datagram) : NULL;
        sender = flow != NULL ? !flow->client : 0;
        flow = flow != NULL ? flow : flows_add(flows, ip, datagram);
    }
    if (flow == NULL || is_duplicate(flow, sender, ip, datagram)) {
        return;
    }
    flow->sides[sender].stamp = datagram->stamp;
    if (flow->encrypted) {
        if (!evidence_is_one_message(bytes)) {
            return;
        }
        flows_end_session(flows, flow, sender, "a cleartext session follows on the same ports");
        flow->encrypted = false;
    }
    if (evidence_of_encryption(bytes)) {
        flow->encrypted = true;
        flows_emit(flows, flow, sender, HART_TRAFFIC_ENCRYPTED, (hart_bytes_t){0}, "DTLS");
        return;
    }
    flow->awaits_initiate_response = is_initiate(bytes, HARTIP_REQUEST);
    cut_messages(flows, flow, sender, datagram);
}
