#include "bench.h"

#define READ_PV "82 a3 92 00 00 01 01 00 b3"
#define PV_ANSWER "86 a3 92 00 00 01 01 07 00 20 07 41 48 00 00 9e"

static void check_silent(const char *hex, size_t damaged_at, uint8_t errors) {
    bench_open(NULL);
    bench_send_damaged(hex, damaged_at, errors);
    CHECK_BYTES(bench_hear().frame, "");
    bench_send(PREAMBLES READ_PV);
    CHECK_BYTES(bench_hear().frame, PV_ANSWER);
}

TEST(answers_in_time_with_its_preambles_and_no_gaps) {
    emu_loop_t *loop = bench_open(NULL);
    CHECK_INT(emu_loop_next_due(loop), EMU_LOOP_NEVER);
    bench_send(PREAMBLES READ_PV);
    CHECK_INT(emu_loop_next_due(loop), 17 * CT);
    heard_t heard = bench_hear();
    CHECK_BYTES(heard.frame, PV_ANSWER);
    CHECK_INT(heard.preambles, 5);
    CHECK_INT(heard.start_ns, 17 * CT);
    CHECK_INT(heard.end_ns, (17 + 5 + 16) * CT);
    CHECK_INT(emu_loop_has_carrier(loop), false);
}

TEST(sends_the_preambles_that_command_59_set) {
    bench_open(NULL);
    bench_ask("82 a3 92 00 00 01 3b 01 0c");
    bench_send(PREAMBLES READ_PV);
    CHECK_INT(bench_hear().preambles, 12);
}

TEST(needs_two_preambles_and_takes_any_more) {
    check_silent("ff " READ_PV, 0, 0);
    check_silent("ff ff " READ_PV, 0, HART_CHAR_PARITY);
    check_silent("ff ff 00 " READ_PV, 0, 0);
    bench_open(NULL);
    bench_send("00 13 ff ff " READ_PV);
    CHECK_BYTES(bench_hear().frame, PV_ANSWER);
    bench_open(NULL);
    bench_send(PREAMBLES PREAMBLES PREAMBLES PREAMBLES PREAMBLES READ_PV);
    CHECK_BYTES(bench_hear().frame, PV_ANSWER);
}

TEST(repeats_the_address_form_and_master_but_not_the_burst_bit) {
    bench_open(NULL);
    CHECK_BYTES(hart_bytes_slice(bench_ask("02 40 00 00"), 0, 9), "06 00 00 18 00 20 fe e3 92");
    CHECK_BYTES(bench_ask("82 63 92 00 00 01 07 00"), "86 23 92 00 00 01 07 04 00 00 00 01");
}

TEST(is_silent_for_frames_that_are_not_its_business) {
    check_silent("ff ff 02 81 00 00 83", 0, 0);                   /* another polling address */
    check_silent("ff ff 82 a3 92 00 00 02 01 00 b0", 0, 0);       /* another long address */
    check_silent("ff ff 02 80 01 00 83", 0, 0);                   /* short, not command 0 */
    check_silent("ff ff 82 80 00 00 00 00 00 00 02", 0, 0);       /* broadcast command 0 */
    check_silent("ff ff a2 a3 92 00 00 01 00 01 00 93", 0, 0);    /* an expansion byte */
    check_silent("ff ff 86 a3 92 00 00 01 01 02 00 00 b5", 0, 0); /* an answer */
    check_silent("ff ff 83 a3 92 00 00 01 01 00 b2", 0, 0);       /* no such frame type */
}

TEST(is_silent_when_it_cannot_trust_the_header) {
    check_silent("ff ff " READ_PV, 2, HART_CHAR_PARITY);  /* delimiter */
    check_silent("ff ff " READ_PV, 3, HART_CHAR_PARITY);  /* address */
    check_silent("ff ff " READ_PV, 7, HART_CHAR_FRAMING); /* address */
    check_silent("ff ff " READ_PV, 9, HART_CHAR_PARITY);  /* byte count */
    check_silent("ff ff 82 a3 92 00 00 01 01 01 b2", 0, 0);
}

TEST(a_broadcast_is_answered_only_when_whole_and_for_its_tag) {
    check_silent("ff ff 82 80 00 00 00 00 0b 06 04 10 41 04 10 42 0c", 0, 0);
    check_silent("ff ff 82 80 00 00 00 00 0b 06 04 10 41 04 10 41 00", 0, 0);
    CHECK_BYTES(hart_bytes_slice(bench_ask("82 80 00 00 00 00 0b 06 04 10 41 04 10 41"), 0, 13),
                "86 80 00 00 00 00 0b 18 00 00 fe e3 92");
}

TEST(reports_each_communication_error_and_does_not_run_the_command) {
    static const char write_assembly[] = "ff ff 82 a3 92 00 00 01 13 03 01 02 03 a2";
    static const struct {
        size_t at;
        uint8_t errors;
        uint8_t status;
    } cases[] = {{8, HART_CHAR_PARITY, 0xC0},
                 {10, HART_CHAR_PARITY, 0xC0},
                 {11, HART_CHAR_FRAMING, 0x90},
                 {12, HART_CHAR_OVERRUN, 0xA0},
                 {13, HART_CHAR_PARITY | HART_CHAR_FRAMING, 0xD0}};
    bench_open(NULL);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bench_send_damaged(write_assembly, cases[i].at, cases[i].errors);
        hart_bytes_t answer = bench_hear().frame;
        CHECK_BYTES(hart_bytes_slice(answer, 0, 8), "86 a3 92 00 00 01 13 02");
        CHECK_INT(hart_get_u8(answer, 8), cases[i].status);
    }
    CHECK_BYTES(bench_ask("82 a3 92 00 00 01 10 00"), "86 a3 92 00 00 01 10 05 00 20 00 00 00");
    bench_send("ff ff 82 a3 92 00 00 01 01 00 b4");
    CHECK_BYTES(bench_hear().frame, "86 a3 92 00 00 01 01 02 88 00 3d");
}

TEST(a_gap_of_one_character_time_ends_a_frame) {
    for (int64_t gap = CT - 1; gap <= CT; gap++) {
        emu_loop_t *loop = bench_open(NULL);
        bench_send("ff ff 82 a3 92 00 00 01 01 00");
        emu_loop_send(loop, (emu_character_t){emu_loop_now(loop) + gap + CT, 0xB3, 0});
        CHECK_BYTES(bench_hear().frame, gap < CT ? PV_ANSWER : "");
    }
}

TEST(waits_for_the_masters_carrier_to_end) {
    emu_loop_t *loop = bench_open(NULL);
    bench_send("ff ff " READ_PV " 00 00 00 00 00 00");
    int64_t end_ns = emu_loop_now(loop);
    heard_t heard = bench_hear();
    CHECK_BYTES(heard.frame, PV_ANSWER);
    CHECK_INT(heard.start_ns, end_ns + 3 * CT);
    CHECK_INT(heard.errors, 0);
}

TEST(command_31_carries_the_number_both_ways) {
    bench_open(NULL);
    CHECK_BYTES(bench_ask("82 a3 92 00 00 01 1f 02 03 00"), "86 a3 92 00 00 01 1f 04 40 20 03 00");
    CHECK_BYTES(bench_ask("82 a3 92 00 00 01 1f 01 02"), "86 a3 92 00 00 01 1f 02 05 00");
}

TEST(a_second_device_takes_the_next_address_and_id) {
    bench_open(NULL);
    bench_add(NULL, NULL);
    CHECK_BYTES(hart_bytes_slice(bench_ask("02 81 00 00"), 15, 3), "00 00 02");
    CHECK_BYTES(hart_bytes_from(bench_ask("82 a3 92 00 00 02 07 00"), 10), "01 00");
    CHECK_BYTES(hart_bytes_from(bench_ask("82 a3 92 00 00 01 07 00"), 10), "00 01");
}

TEST(two_devices_on_one_address_garble_each_other) {
    bench_open(NULL);
    bench_add(NULL, NULL);
    bench_ask("82 a3 92 00 00 02 06 02 00 00");
    bench_send(PREAMBLES "02 80 00 00 82");
    CHECK_INT(bench_hear().errors, HART_CHAR_FRAMING);
}

TEST(random_characters_never_leave_it_deaf) {
    uint64_t seed = 7;
    static const uint8_t likely[] = {0xFF, 0xFF, 0xFF, 0x82, 0x02, 0x80, 0x00, 0xA3};
    emu_loop_t *loop = bench_open(NULL);
    for (int i = 0; i < 200000; i++) {
        uint32_t random = unit_random(&seed);
        uint8_t value = random & 1 ? likely[random >> 1 & 7] : (uint8_t)(random >> 8);
        int64_t gap = random >> 16 < 900 ? 2 * CT : 0;
        emu_loop_send(loop, (emu_character_t){emu_loop_now(loop) + gap + CT, value, 0});
    }
    while (bench_hear().end_ns != 0) {
    }
    CHECK_BYTES(hart_bytes_from(bench_ask("82 a3 92 00 00 01 01 00"), 10), "07 41 48 00 00");
}

static void note_traffic(void *context, const hart_traffic_t *traffic) {
    text_add_format(context, "%s %d+%u:", traffic->kind == HART_TRAFFIC_NOISE ? "noise" : "frame",
                    (int)((traffic->time_ns - 1000) / CT), traffic->preambles);
    text_add_hex(context, traffic->bytes.data, traffic->bytes.length, 0);
    text_add_char(context, '\n');
}

TEST(an_observer_sees_noise_frames_and_broken_frames) {
    text_t seen = {0};
    emu_loop_observe(bench_open(NULL), note_traffic, &seen, 1000);
    bench_send("00 ff ff " READ_PV);
    bench_hear();
    bench_send("ff ff ff 82 a3");
    bench_hear();
    CHECK_TEXT(text_string(&seen), "noise 0+0:00\n"
                                   "frame 1+2:82a3920000010100b3\n"
                                   "frame 15+5:86a3920000010107002007414800009e\n"
                                   "frame 36+3:82a3\n");
    text_free(&seen);
}
