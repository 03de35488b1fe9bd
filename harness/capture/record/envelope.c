#include "record/envelope.h"

#include "hartcheck/hartip.h"
#include "network/packet.h"

#define HOP_LIMIT 64
#define DONT_FRAGMENT 0x4000
#define LOCAL_MAC UINT64_C(0x020000000000)

/* Addresses that are set aside for examples (RFC 5737). */
static const hart_session_t made_up_session = {
    .id = 1,
    .client = {.address = {192, 0, 2, 1}, .port = HART_RECORDED_WIRE_PORT},
    .server = {.address = {192, 0, 2, 2}, .port = HARTIP_PORT},
};

typedef struct {
    const hart_session_t *session;
    bool from_server;
    int64_t time_ns;
} route_t;

static uint32_t add_words(uint32_t sum, hart_bytes_t bytes) {
    for (size_t at = 0; at < bytes.length; at += 2) {
        sum += (uint32_t)hart_get_u8(bytes, at) << 8 | hart_get_u8(bytes, at + 1);
    }
    return sum;
}

static void store_checksum(uint8_t *place, uint32_t sum) {
    while (sum > UINT16_MAX) {
        sum = (sum & UINT16_MAX) + (sum >> 16);
    }
    /* To UDP a checksum of 0 means none. */
    sum = sum == UINT16_MAX ? sum : ~sum;
    place[0] = (uint8_t)(sum >> 8);
    place[1] = (uint8_t)sum;
}

void envelope_put_ethernet(hart_writer_t *packet, bool from_server, bool ipv6) {
    hart_put_uint(packet, LOCAL_MAC | (from_server ? 1 : 2), 6);
    hart_put_uint(packet, LOCAL_MAC | (from_server ? 2 : 1), 6);
    hart_put_uint(packet, ipv6 ? ETHERTYPE_IPV6 : ETHERTYPE_IPV4, 2);
}

/* Returns the sum of the pseudo-header, with which the UDP or TCP checksum starts. */
static uint32_t put_ip(hart_writer_t *packet, route_t route, uint32_t id, size_t length) {
    const hart_session_t *session = route.session;
    bool ipv6 = session->client.ipv6;
    uint8_t protocol = session->tcp ? PROTOCOL_TCP : PROTOCOL_UDP;
    envelope_put_ethernet(packet, route.from_server, ipv6);
    size_t start = packet->length;
    if (ipv6) {
        hart_put_uint(packet, 0x60000000 | (id & 0xFFFFF), 4);
        hart_put_uint(packet, length, 2);
        hart_put_u8(packet, protocol);
        hart_put_u8(packet, HOP_LIMIT);
    } else {
        hart_put_uint(packet, 0x4500, 2);
        hart_put_uint(packet, 20 + length, 2);
        hart_put_uint(packet, id & UINT16_MAX, 2);
        hart_put_uint(packet, DONT_FRAGMENT, 2);
        hart_put_u8(packet, HOP_LIMIT);
        hart_put_u8(packet, protocol);
        hart_put_uint(packet, 0, 2);
    }
    size_t addresses = packet->length;
    hart_bytes_t client = {session->client.address, ipv6 ? 16 : 4};
    hart_bytes_t server = {session->server.address, ipv6 ? 16 : 4};
    hart_put_bytes(packet, route.from_server ? server : client);
    hart_put_bytes(packet, route.from_server ? client : server);
    if (!ipv6) {
        store_checksum(packet->data + start + 10,
                       add_words(0, hart_bytes_from(hart_writer_bytes(packet), start)));
    }
    return add_words((uint32_t)length + protocol,
                     hart_bytes_from(hart_writer_bytes(packet), addresses));
}

static envelope_connection_t *connection_of(envelope_t *envelope, route_t route) {
    return &envelope->connections[route.session->id % ENVELOPE_CONNECTIONS];
}

static void send_packet(envelope_t *envelope, route_t route, uint8_t flags, hart_bytes_t payload) {
    hart_writer_t packet = hart_writer_on(envelope->packet, sizeof envelope->packet);
    bool tcp = route.session->tcp;
    size_t length = (tcp ? 20 : 8) + payload.length;
    uint32_t sum = put_ip(&packet, route, ++envelope->packets, length);
    size_t start = packet.length;
    hart_put_uint(&packet, route.from_server ? HARTIP_PORT : route.session->client.port, 2);
    hart_put_uint(&packet, route.from_server ? route.session->client.port : HARTIP_PORT, 2);
    if (tcp) {
        uint32_t *next = connection_of(envelope, route)->next_sequence;
        hart_put_uint(&packet, next[route.from_server], 4);
        hart_put_uint(&packet, flags & TCP_ACK ? next[!route.from_server] : 0, 4);
        hart_put_uint(&packet, 0x5000U | flags, 2);
        hart_put_uint(&packet, UINT16_MAX, 2);
        hart_put_uint(&packet, 0, 4);
        next[route.from_server] += (uint32_t)payload.length + (flags & (TCP_SYN | TCP_FIN) ? 1 : 0);
    } else {
        hart_put_uint(&packet, length, 2);
        hart_put_uint(&packet, 0, 2);
    }
    hart_put_bytes(&packet, payload);
    store_checksum(packet.data + start + (tcp ? 16 : 6),
                   add_words(sum, hart_bytes_from(hart_writer_bytes(&packet), start)));
    envelope->receive(envelope->context, hart_writer_bytes(&packet), route.time_ns);
}

/* One side sends the flag, the other answers with it, and the first acknowledges that. */
static void shake_hands(envelope_t *envelope, route_t route, uint8_t flag) {
    const hart_bytes_t nothing = {0};
    route_t back = {route.session, !route.from_server, route.time_ns};
    send_packet(envelope, route, flag == TCP_SYN ? flag : flag | TCP_ACK, nothing);
    send_packet(envelope, back, flag | TCP_ACK, nothing);
    send_packet(envelope, route, TCP_ACK, nothing);
}

static void send_payload(envelope_t *envelope, route_t route, hart_bytes_t payload) {
    envelope_connection_t *connection = connection_of(envelope, route);
    if (route.session->tcp && connection->session_id != route.session->id) {
        *connection =
            (envelope_connection_t){route.session->id, {envelope->packets, envelope->packets}};
        shake_hands(envelope, (route_t){route.session, false, route.time_ns}, TCP_SYN);
    }
    for (size_t at = 0; at < payload.length; at += ENVELOPE_MAX_PAYLOAD) {
        send_packet(envelope, route, TCP_PSH | TCP_ACK,
                    hart_bytes_slice(payload, at, ENVELOPE_MAX_PAYLOAD));
    }
}

static void send_frame(envelope_t *envelope, hart_bytes_t frame, int64_t time_ns) {
    unsigned type = hart_get_u8(frame, 0) & 7U;
    uint16_t *latest = &envelope->latest_request[hart_get_u8(frame, 1) >> 7];
    hartip_message_t message = {.version = 1, .id = HARTIP_TOKEN_PASSING, .body = frame};
    if (type == HART_FRAME_BURST) {
        message.type = HARTIP_PUBLISH;
        message.sequence = ++envelope->publishes;
    } else if (type == HART_FRAME_RESPONSE) {
        message.type = HARTIP_RESPONSE;
        message.sequence = *latest;
    } else {
        message.sequence = *latest = ++envelope->requests;
    }
    uint8_t buffer[HARTIP_HEADER_LENGTH + 2 * HART_MAX_FRAME];
    hart_writer_t writer = hart_writer_on(buffer, sizeof buffer);
    if (hartip_build(&writer, &message)) {
        route_t route = {&made_up_session, message.type != HARTIP_REQUEST, time_ns};
        send_payload(envelope, route, hart_writer_bytes(&writer));
    }
}

void envelope_add(envelope_t *envelope, const hart_traffic_t *traffic) {
    route_t route = {traffic->session != NULL ? traffic->session : &made_up_session,
                     traffic->from_server, traffic->has_time ? traffic->time_ns : 0};
    envelope_connection_t *connection = connection_of(envelope, route);
    if (traffic->kind == HART_TRAFFIC_FRAME) {
        send_frame(envelope, traffic->bytes, route.time_ns);
    } else if (traffic->kind == HART_TRAFFIC_HARTIP ||
               (traffic->kind == HART_TRAFFIC_NOISE && traffic->session != NULL &&
                traffic->note == NULL)) {
        send_payload(envelope, route, traffic->bytes);
        /* What the capture lacked of a message stays a hole, and does not become the sender's
         * fault. */
        size_t stated = hart_get_u16(traffic->bytes, 6);
        if (traffic->kind == HART_TRAFFIC_HARTIP && route.session->tcp && traffic->note != NULL &&
            stated > traffic->bytes.length) {
            connection->next_sequence[route.from_server] +=
                (uint32_t)(stated - traffic->bytes.length);
        }
    } else if (traffic->kind == HART_TRAFFIC_CLOSED && route.session->tcp &&
               connection->session_id == route.session->id) {
        shake_hands(envelope, route, TCP_FIN);
        connection->session_id = 0;
    }
}
