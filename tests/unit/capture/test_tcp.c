#include "packets.h"

typedef struct {
    pcap_builder_t pcap;
    uint16_t port;
    uint32_t next[2];
} connection_t;

enum {
    CLIENT,
    SERVER
};

/* Takes the next sequence numbers of one side. */
static route_t route_for(connection_t *connection, int side, uint8_t flags, size_t length) {
    route_t route = {.tcp = true,
                     .from_server = side,
                     .server_port = connection->port,
                     .flags = flags,
                     .sequence = connection->next[side],
                     .acknowledged = connection->next[!side]};
    connection->next[side] += (uint32_t)length + (flags & (SYN | FIN) ? 1 : 0);
    return route;
}

static route_t prepare(connection_t *connection, int side, const char *hex) {
    return route_for(connection, side, ACK, strlen(hex) / 2);
}

static void send_hex(connection_t *connection, int side, const char *hex) {
    pcap_add_hex(&connection->pcap, prepare(connection, side, hex), hex);
}

static void send_flags(connection_t *connection, int side, uint8_t flags) {
    pcap_add_hex(&connection->pcap, route_for(connection, side, flags, 0), "");
}

static void shake_hands(connection_t *connection) {
    send_flags(connection, CLIENT, SYN);
    send_flags(connection, SERVER, SYN | ACK);
    send_flags(connection, CLIENT, ACK);
}

/* The client's sequence numbers wrap within its first message. */
static connection_t join_late(uint16_t port) {
    return (connection_t){pcap_begin(RAW_IP), port, {UINT32_MAX - 5, 7000}};
}

static connection_t connect_to(uint16_t port) {
    connection_t connection = join_late(port);
    shake_hands(&connection);
    return connection;
}

#define CHECK_GIVES(connection, expected) \
    CHECK_TEXT(pcap_read(&(connection).pcap)->summary, expected)

TEST(a_lost_segment_costs_only_its_message) {
    connection_t connection = connect_to(0);
    send_hex(&connection, CLIENT, INITIATE);
    send_hex(&connection, SERVER, INITIATED);
    prepare(&connection, CLIENT, REQUEST);
    send_hex(&connection, SERVER, "010103000002000f06");
    prepare(&connection, SERVER, "8000");
    send_hex(&connection, SERVER, "024000c4");
    send_hex(&connection, CLIENT, KEEP_ALIVE);
    send_hex(&connection, SERVER, KEPT_ALIVE);
    const reading_t *reading = pcap_read(&connection.pcap);
    CHECK_TEXT(reading->summary, ">" INITIATE " <" INITIATED " loss <010103000002000f06 loss "
                                 "noise:024000c4 >" KEEP_ALIVE " <" KEPT_ALIVE);
    CHECK_TEXT(reading->items[2].note, "the capture lacks 13 bytes that the client sent");
    CU_ASSERT(reading->items[3].note != NULL && reading->items[5].note != NULL);
}

TEST(a_segment_that_is_sent_again_much_later_is_still_read) {
    connection_t connection = connect_to(0);
    send_hex(&connection, CLIENT, INITIATE);
    route_t late = prepare(&connection, CLIENT, REQUEST);
    send_hex(&connection, CLIENT, KEEP_ALIVE);
    connection.pcap.microseconds += 60000000;
    pcap_add_hex(&connection.pcap, late, REQUEST);
    pcap_add_hex(&connection.pcap, late, REQUEST);
    CHECK_GIVES(connection, ">" INITIATE " loss >" KEEP_ALIVE " >" REQUEST);
}

TEST(a_capture_may_start_inside_a_message) {
    static const uint16_t ports[] = {5094, 20004};
    for (size_t i = 0; i < COUNT_OF(ports); i++) {
        connection_t connection = join_late(ports[i]);
        send_hex(&connection, SERVER, "0100c4" ANSWER "0101");
        send_hex(&connection, SERVER, "020000030008");
        send_hex(&connection, CLIENT, REQUEST);
        CHECK_GIVES(connection, "<" ANSWER " <" KEPT_ALIVE " >" REQUEST);
    }
}

TEST(a_message_inside_another_protocol_is_not_taken) {
    connection_t connection = connect_to(80);
    send_hex(&connection, SERVER, "485454502f312e31203230300d0a0d0a" ANSWER);
    send_hex(&connection, SERVER, ANSWER);
    CHECK_GIVES(connection, "");
}

TEST(a_wrong_length_or_junk_costs_no_later_message) {
    connection_t connection = connect_to(0);
    send_hex(&connection, CLIENT, "01000300000200ff0280000082");
    send_hex(&connection, CLIENT, KEEP_ALIVE);
    send_hex(&connection, CLIENT, "0100030000020003aa" REQUEST);
    CHECK_GIVES(connection,
                ">01000300000200ff0280000082 >" KEEP_ALIVE " noise:0100030000020003aa >" REQUEST);
}

TEST(ports_that_are_used_again_make_a_new_session) {
    connection_t connection = connect_to(0);
    send_hex(&connection, CLIENT, KEEP_ALIVE);
    send_flags(&connection, CLIENT, FIN | ACK);
    send_flags(&connection, SERVER, FIN | ACK);
    shake_hands(&connection);
    send_hex(&connection, CLIENT, KEEP_ALIVE);
    send_flags(&connection, SERVER, RST);
    const reading_t *reading = pcap_read(&connection.pcap);
    CHECK_TEXT(reading->summary, ">" KEEP_ALIVE " closed >" KEEP_ALIVE " closed");
    REQUIRE(reading->count == 4);
    CHECK_INT(reading->items[2].session->id, 2);
}

TEST(tls_is_reported_once_on_any_port) {
    connection_t connection = connect_to(20004);
    send_hex(&connection, CLIENT, "020000000001000d0100007530");
    send_hex(&connection, CLIENT, "160301000401000000");
    send_hex(&connection, SERVER, "1703030008" KEPT_ALIVE);
    CHECK_GIVES(connection, ">020000000001000d0100007530 encrypted");
}

typedef struct {
    route_t route;
    hart_bytes_t payload;
} piece_t;

static size_t cut_up(connection_t *connection, int side, hart_bytes_t bytes, piece_t *pieces,
                     uint64_t *seed) {
    size_t count = 0;
    for (size_t at = 0; at < bytes.length; count++) {
        hart_bytes_t fresh = hart_bytes_slice(bytes, at, 1 + unit_random(seed) % 20);
        size_t overlap = unit_random(seed) % 4 == 0 ? unit_random(seed) % (at + 1) : 0;
        pieces[count] = (piece_t){route_for(connection, side, ACK, fresh.length),
                                  hart_bytes_slice(bytes, at - overlap, overlap + fresh.length)};
        pieces[count].route.sequence -= (uint32_t)overlap;
        at += fresh.length;
    }
    return count;
}

TEST(split_joined_repeated_and_reordered_segments_change_nothing) {
    const hart_bytes_t turns[] = {unit_hex(INITIATE), unit_hex(INITIATED),
                                  unit_hex(REQUEST KEEP_ALIVE), unit_hex(ANSWER KEPT_ALIVE)};
    for (uint64_t seed = 1, round = 0; round < 1000; round++) {
        connection_t connection = connect_to(round % 2 ? 5094 : 20004);
        piece_t pieces[128];
        size_t count = 0;
        for (size_t turn = 0; turn < COUNT_OF(turns); turn++) {
            count += cut_up(&connection, turn % 2 == 1, turns[turn], pieces + count, &seed);
        }
        for (size_t i = 0; i < count; i++) {
            size_t other = i + unit_random(&seed) % (count - i);
            piece_t piece = pieces[other];
            pieces[other] = pieces[i];
            pieces[i] = piece;
            pcap_add(&connection.pcap, ip_packet(piece.route, piece.payload));
            piece = pieces[unit_random(&seed) % (i + 1)];
            pcap_add(&connection.pcap, ip_packet(piece.route, piece.payload));
        }
        CHECK_GIVES(connection, ">" INITIATE " <" INITIATED " >" REQUEST " >" KEEP_ALIVE " <" ANSWER
                                " <" KEPT_ALIVE);
    }
}
