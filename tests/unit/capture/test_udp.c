#include "packets.h"

#define SERVER .from_server = true

TEST(a_session_follows_its_server_to_another_port) {
    pcap_builder_t pcap = pcap_begin(RAW_IP);
    pcap_add_hex(&pcap, (route_t){0}, INITIATE);
    pcap_add_hex(&pcap, (route_t){.client_port = 40001}, INITIATE);
    pcap_add_hex(&pcap, (route_t){SERVER, .server_port = 5095}, INITIATED);
    pcap_add_hex(&pcap, (route_t){.server_port = 5095}, "0700630000020009ff");
    const reading_t *reading = pcap_read(&pcap);
    CHECK_TEXT(reading->summary, ">" INITIATE " >" INITIATE " <" INITIATED " >0700630000020009ff");
    REQUIRE(reading->count == 4);
    CHECK_INT(reading->items[1].session->id, 2);
    CHECK_INT(reading->items[3].session->id, 1);
    CHECK_INT(reading->items[3].session->server.port, 5095);
}

TEST(any_port_will_do_and_the_message_tells_who_is_the_server) {
    pcap_builder_t pcap = pcap_begin(RAW_IP);
    pcap_add_hex(&pcap, (route_t){SERVER, .server_port = 60000}, ANSWER);
    pcap_add_hex(&pcap, (route_t){.server_port = 60000}, KEEP_ALIVE REQUEST "00");
    CHECK_TEXT(pcap_read(&pcap)->summary, "<" ANSWER " >" KEEP_ALIVE " >" REQUEST " noise:00");
}

TEST(other_protocols_are_not_mistaken_for_it) {
    static const char *const payloads[] = {
        "494e56495445207369703a626f62",             /* SIP */
        "030000130ee000000000000100080003000000",   /* RDP */
        "010001000001000000000000076578616d706c65", /* DNS, with the id 256 */
        "0101000000010008000000000000",             /* a length that disagrees */
        "010003000002000d1122334455",               /* no frame inside */
        "010002000001000a0000",                     /* a keep-alive with a body */
        "16030100020100",                           /* TLS on another port */
    };
    for (size_t i = 0; i < 2 * COUNT_OF(payloads); i++) {
        pcap_builder_t pcap = pcap_begin(RAW_IP);
        pcap_add_hex(&pcap, (route_t){.tcp = i % 2, .server_port = 5060}, payloads[i / 2]);
        pcap_add_hex(&pcap, (route_t){.tcp = i % 2, .client_port = 5094, .server_port = 443},
                     payloads[i / 2]);
        CHECK_TEXT(pcap_read(&pcap)->summary, "");
    }
}

TEST(an_icmp_quote_is_no_message) {
    pcap_builder_t pcap = pcap_begin(RAW_IP);
    pcap_add(&pcap, with_prefix("4500004500000000400100000a0000020a000001 0303000000000000",
                                ip_packet((route_t){0}, unit_hex(REQUEST))));
    CHECK_INT(pcap_read(&pcap)->outcome, CAPTURE_NO_HART);
}

TEST(a_mirrored_packet_counts_once_and_a_retransmission_twice) {
    pcap_builder_t pcap = pcap_begin(RAW_IP);
    pcap_add_hex(&pcap, (route_t){.id = 7}, REQUEST);
    pcap.microseconds -= 990;
    pcap_add_hex(&pcap, (route_t){.id = 7}, REQUEST);
    pcap.microseconds -= 990;
    pcap_add_hex(&pcap, (route_t){.id = 8}, REQUEST);
    pcap_add_hex(&pcap, (route_t){.id = 8}, REQUEST);
    const reading_t *reading = pcap_read(&pcap);
    CHECK_INT(reading->count, 3);
    CHECK_INT(reading->items[1].packet, 3);
}

TEST(a_snapped_packet_is_the_fault_of_the_capture) {
    for (int tcp = 0; tcp < 2; tcp++) {
        pcap_builder_t pcap = pcap_begin(RAW_IP);
        pcap.snap_length = tcp ? 51 : 39;
        pcap_add_hex(&pcap, (route_t){.tcp = tcp}, REQUEST);
        pcap_add_hex(&pcap, (route_t){.tcp = tcp, .sequence = 13}, KEEP_ALIVE);
        const reading_t *reading = pcap_read(&pcap);
        CHECK_TEXT(reading->summary, ">010003000002000d028000 >" KEEP_ALIVE);
        CHECK_CONTAINS(reading->items[0].note, "only the start");
    }
}

TEST(fragments_are_joined_in_any_order) {
    pcap_builder_t pcap = pcap_begin(RAW_IP);
    pcap_add(&pcap, unit_hex("4500001900070002401100000a0000010a000002 0280000082"));
    pcap_add(
        &pcap,
        unit_hex("4500002400072000401100000a0000010a000002 9c4013e600150000 010003000002000d"));
#define IPV6_ADDRESSES "20010db8000000000000000000000001 20010db8000000000000000000000002"
    pcap_add(&pcap, unit_hex("6000000000200040" IPV6_ADDRESSES "2c00010400000000 1100000100000009"
                             "9c4013e600150000 010003000002000d"));
    pcap_add(&pcap, unit_hex("60000000000d2c40" IPV6_ADDRESSES "1100001000000009 0280000082"));
    pcap_add(
        &pcap,
        unit_hex("4500002400082000401100000a0000010a000002 9c4013e600150000 010003000003000d"));
    const reading_t *reading = pcap_read(&pcap);
    CHECK_TEXT(reading->summary, ">" REQUEST " >" REQUEST " >010003000003000d");
    CHECK_INT(reading->items[0].packet, 2);
    CU_ASSERT(reading->items[2].note != NULL);
}

TEST(dtls_is_reported_once) {
    pcap_builder_t pcap = pcap_begin(RAW_IP);
    pcap_add_hex(&pcap, (route_t){0}, "020000000001000d0100007530");
    pcap_add_hex(&pcap, (route_t){0}, "16fefd00000000000000000001aa");
    pcap_add_hex(&pcap, (route_t){SERVER}, "17fefd00010000000000000001bb");
    CHECK_TEXT(pcap_read(&pcap)->summary, ">020000000001000d0100007530 encrypted");
}

TEST(past_the_limit_the_quietest_session_is_forgotten) {
    pcap_builder_t pcap = pcap_begin(RAW_IP);
    for (uint16_t i = 0; i < 8192 + 10; i++) {
        pcap_add_hex(&pcap, (route_t){.client_port = 10000 + i}, KEEP_ALIVE);
    }
    CHECK_INT(pcap_read(&pcap)->count, 8192 + 10 + 10);
}
