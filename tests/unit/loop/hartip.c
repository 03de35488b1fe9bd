#include "bench.h"

#define INITIATE "01 00 00 00 00 01 00 0d 01 00 00 75 30"
#define KEEP_ALIVE "01 00 02 00 00 09 00 08"
#define KEPT_ALIVE "01 01 02 00 00 09 00 08"

static peer_t *join(bool tcp) {
    peer_t *peer = bench_connect(tcp);
    CHECK_BYTES(bench_call(peer, INITIATE), "01 01 00 00 00 01 00 0d 01 00 00 75 30");
    return peer;
}

static peer_t *start(bool tcp) {
    bench_open(NULL);
    bench_serve(false);
    return join(tcp);
}

static uint8_t status_of(hart_bytes_t message) {
    REQUIRE(message.length >= 8);
    return message.data[3];
}

TEST(a_session_opens_lives_and_closes) {
    peer_t *peer = start(false);
    CHECK_BYTES(bench_call(peer, KEEP_ALIVE), KEPT_ALIVE);
    CHECK_BYTES(bench_call(peer, "01 00 01 00 ff ff 00 08"), "01 01 01 00 ff ff 00 08");
    CHECK_INT(emu_client_has_ended(peer->client), true);
    CHECK_BYTES(bench_call(peer, KEEP_ALIVE), "");
    CHECK_BYTES(bench_call(bench_connect(false), KEEP_ALIVE), "");
}

TEST(a_bad_initiate_gets_its_status_and_no_session) {
    static const struct {
        const char *request;
        uint8_t status;
    } cases[] = {{"01 00 00 00 00 01 00 0d 02 00 00 75 30", 2},
                 {"01 00 00 00 00 01 00 0c 01 00 00 75", 5},
                 {"02 00 00 00 00 01 00 0d 01 00 00 75 30", 9},
                 {"07 00 00 00 00 01 00 0d 01 00 00 75 30", 14}};
    start(true);
    peer_t *peer = bench_connect(true);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CHECK_INT(status_of(bench_call(peer, cases[i].request)), cases[i].status);
        CHECK_INT(emu_client_has_session(peer->client), false);
    }
}

TEST(a_secure_server_refuses_version_1) {
    bench_open(NULL);
    bench_serve(true);
    CHECK_BYTES(hart_bytes_slice(bench_call(bench_connect(true), INITIATE), 0, 4), "02 01 00 0e");
}

TEST(a_second_initiate_is_refused_unless_udp_repeats_the_first) {
    peer_t *peer = start(false);
    CHECK_INT(status_of(bench_call(peer, INITIATE)), 0);
    CHECK_INT(status_of(bench_call(peer, "01 00 00 00 00 02 00 0d 01 00 00 75 30")), 16);
    CHECK_BYTES(bench_call(peer, KEEP_ALIVE), KEPT_ALIVE);
    CHECK_INT(status_of(bench_call(join(true), INITIATE)), 16);
}

TEST(the_seventeenth_session_waits_for_a_free_one) {
    peer_t *first = start(true);
    for (int i = 1; i < 16; i++) {
        join(i % 2 == 0);
    }
    CHECK_INT(status_of(bench_call(bench_connect(true), INITIATE)), 15);
    bench_call(first, "01 00 01 00 00 02 00 08");
    join(true);
}

TEST(an_idle_session_ends_and_any_request_keeps_it) {
    start(false);
    peer_t *peer = bench_connect(false);
    CHECK_BYTES(bench_call(peer, "01 00 00 00 00 01 00 0d 01 00 00 00 05"),
                "01 01 00 08 00 01 00 0d 01 00 00 03 e8");
    bench_pass(999 * NS_PER_MS);
    CHECK_BYTES(bench_call(peer, KEEP_ALIVE), KEPT_ALIVE);
    bench_pass(999 * NS_PER_MS);
    CHECK_INT(emu_client_has_ended(peer->client), false);
    bench_pass(NS_PER_MS);
    CHECK_INT(emu_client_has_ended(peer->client), true);
    CHECK_BYTES(bench_collect(peer), "");
}

TEST(on_tcp_no_timer_may_be_asked_for_but_a_session_must) {
    start(true);
    peer_t *mute = bench_connect(true);
    peer_t *peer = bench_connect(true);
    CHECK_INT(status_of(bench_call(peer, "01 00 00 00 00 01 00 0d 01 00 00 00 00")), 0);
    bench_pass(86400 * NS_PER_SECOND);
    CHECK_BYTES(bench_call(peer, KEEP_ALIVE), KEPT_ALIVE);
    CHECK_INT(emu_client_has_ended(mute->client), true);
}

TEST(the_frames_master_bit_chooses_the_master) {
    peer_t *peer = start(true);
    CHECK_BYTES(bench_call(peer, "01 00 03 00 00 02 00 11 82 a3 92 00 00 01 07 00 b5"),
                "01 01 03 00 00 02 00 15 86 a3 92 00 00 01 07 04 00 20 00 01 94");
    CHECK_BYTES(bench_call(peer, "01 00 03 00 00 03 00 11 82 23 92 00 00 01 07 00 35"),
                "01 01 03 00 00 03 00 15 86 23 92 00 00 01 07 04 00 20 00 01 14");
    CHECK_BYTES(bench_call(peer, "01 00 03 00 00 04 00 11 82 a3 92 00 00 01 01 00 00"),
                "01 01 03 00 00 04 00 13 86 a3 92 00 00 01 01 02 88 00 3d");
}

TEST(what_cannot_be_served_leaves_the_session_open) {
    peer_t *peer = start(true);
    CHECK_BYTES(bench_call(peer, "01 00 03 00 00 02 00 0d 02 85 00 00 87"), "");
    CHECK_BYTES(bench_call(peer, "01 00 03 00 00 02 00 0a 82 a3"), "");
    CHECK_BYTES(bench_call(peer, "01 00 03 00 00 02 00 08"), "01 01 03 05 00 02 00 08");
    CHECK_BYTES(bench_call(peer, "01 00 4d 00 00 03 00 08"), "01 0f 4d 00 00 03 00 09 02");
    CHECK_BYTES(bench_call(peer, KEPT_ALIVE), "");
    CHECK_BYTES(bench_call(peer, KEEP_ALIVE), KEPT_ALIVE);
}

TEST(tcp_messages_may_be_split_or_joined) {
    peer_t *peer = start(true);
    CHECK_BYTES(bench_call(peer, "01 00 02"), "");
    CHECK_BYTES(bench_call(peer, "00 00 09 00 08" KEEP_ALIVE "01 00 04 00 00 0a 00 0d 00"),
                KEPT_ALIVE KEPT_ALIVE);
    CHECK_BYTES(bench_call(peer, "00 00 07 00"), "01 01 04 00 00 0a 00 10 20 00 00 07 03 00 00 01");
}

TEST(an_impossible_length_ends_only_that_connection) {
    peer_t *good = start(true);
    peer_t *tcp = join(true);
    peer_t *udp = join(false);
    CHECK_BYTES(bench_call(tcp, "01 00 02 00 00 09 00 07" KEEP_ALIVE), "");
    CHECK_INT(emu_client_has_ended(tcp->client), true);
    CHECK_BYTES(bench_call(udp, "01 00 02 00 00 09 ff ff"), "");
    CHECK_BYTES(bench_call(udp, KEEP_ALIVE), KEPT_ALIVE);
    CHECK_BYTES(bench_call(good, KEEP_ALIVE), KEPT_ALIVE);
}

TEST(a_direct_pdu_runs_each_entry) {
    peer_t *peer = start(false);
    CHECK_BYTES(
        bench_call(peer, "01 00 04 00 00 02 00 16 00 00  00 13 03 01 02 03  00 10 00  03 00 00"),
        "01 01 04 00 00 02 00 1c 60 00  00 13 04 00 01 02 03  00 10 04 00 01 02 03  03 00 01 40");
    CHECK_BYTES(bench_call(peer, "01 00 04 00 00 03 00 0e 00 00 00 13 03 09"),
                "01 01 04 05 00 03 00 08");
}

TEST(a_device_catches_what_another_answers_over_hart_ip) {
    bench_open(NULL);
    bench_add("return { format = 1, identity = { device_type = 0xE392, device_id = 2 },"
              "  variables = { { value = 3 } } }",
              NULL);
    bench_serve(false);
    peer_t *peer = join(true);
    /* The first device takes its PV from command 1 of the second. */
    bench_call(peer, "01 00 04 00 00 02 00 1a 00 00  00 71 0d 00 01 e392000002 01 01 41200000");
    bench_call(peer, "01 00 03 00 00 03 00 11 82 a3 92 00 00 02 01 00 b0");
    CHECK_BYTES(hart_bytes_from(bench_call(peer, "01 00 04 00 00 04 00 0d 00 00  00 01 00"), 13),
                "00 07 40400000");
}

TEST(the_audit_log_records_each_session) {
    peer_t *gone = start(true);
    bench_call(gone, "01 00 04 00 00 02 00 10 00 00 00 13 03 01 02 03");
    bench_pass(30 * NS_PER_SECOND);
    CHECK_BYTES(bench_call(join(false), "01 00 05 00 00 02 00 0a 00 05"),
                "01 01 05 08 00 02 00 92  00 02 0000000060000000 0000000060000000 0000 003a"
                "0a000002 00000000000000000000000000000000 1234 13e6 0000000060000000"
                "000000006000001e 0019 0000 0001 00000000 00000002 00000002"
                "0a000002 00000000000000000000000000000000 1234 13e6 000000006000001e"
                "ffffffffffffffff 0010 0001 0001 00000000 00000002 00000001");
}

static hart_bytes_t subscribe(peer_t *peer, const char *id_and_flags) {
    text_t request = {0};
    text_add_format(&request, "01 00 04 00 00 02 00 14 00 00 02 15 07 %s", id_and_flags);
    hart_bytes_t answer = hart_bytes_from(bench_call(peer, text_string(&request)), 13);
    text_free(&request);
    return answer;
}

TEST(subscriptions_are_checked_and_read_back) {
    peer_t *peer = start(true);
    CHECK_BYTES(subscribe(peer, "e3 92 00 00 09 00 01"), "41");
    CHECK_BYTES(subscribe(peer, "e3 92 00 00 01 01 05"), "08 e3 92 00 00 01 00 05");
    CHECK_BYTES(bench_call(peer, "01 00 04 00 00 03 00 12 00 00 02 14 05 e3 92 00 00 01"),
                "01 01 04 00 00 03 00 15 00 00 02 14 08 00 e3 92 00 00 01 00 05");
    CHECK_BYTES(subscribe(peer, "00 00 00 00 00 00 02"), "00 00 00 00 00 00 00 02");
    CHECK_BYTES(subscribe(peer, "e3 92 00 00 01 00 01"), "09");
    CHECK_BYTES(hart_bytes_from(bench_ask("82 a3 92 00 00 01 1f 02 02 14"), 8), "40 00 02 14");
}

TEST(publishes_go_to_subscribers_of_their_kind) {
    peer_t *peer = start(true);
    peer_t *other = join(false);
    subscribe(peer, "00 00 00 00 00 00 01");
    subscribe(other, "00 00 00 00 00 00 04");
    /* Command 1, every second, on HART-IP. */
    bench_call(peer, "01 00 04 00 00 03 00 21 00 00  00 6c 03 00 01 00"
                     "00 67 09 00 00007d00 00007d00  00 6d 02 04 00");
    bench_pass(1500 * NS_PER_MS);
    hart_bytes_t published = bench_collect(peer);
    CHECK_INT(published.length, 2 * 24);
    CHECK_BYTES(hart_bytes_slice(published, 0, 9), "01 02 03 00 00 02 00 18 81");
    CHECK_BYTES(hart_bytes_slice(published, 24, 9), "01 02 03 00 00 03 00 18 81");
    CHECK_BYTES(hart_bytes_slice(published, 18, 5), "07 41 48 00 00");
    CHECK_INT(hart_get_u8(published, 9) ^ hart_get_u8(published, 24 + 9), 0x80);
    CHECK_BYTES(bench_collect(other), "");

    subscribe(peer, "00 00 00 00 00 00 00");
    bench_pass(5 * NS_PER_SECOND);
    CHECK_BYTES(bench_collect(peer), "");
}
