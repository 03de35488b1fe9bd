#include "bench.h"

#define RT1 (33 * CT)
#define RT2 (8 * CT)

/* Returns when the answer that switched it on has ended. */
static emu_loop_t *start_bursting(void) {
    emu_loop_t *loop = bench_open(NULL);
    bench_add(NULL, NULL);
    bench_ask("82 a3 92 00 00 01 6c 01 01");
    CHECK_INT(hart_get_u8(bench_ask("82 a3 92 00 00 01 6d 01 01"), 1), 0xE3);
    return loop;
}

static void check_burst(const char *header, int64_t start_ns) {
    heard_t heard = bench_hear();
    CHECK_BYTES(hart_bytes_slice(heard.frame, 0, 8), header);
    CHECK_INT(heard.start_ns, start_ns);
    CHECK_INT(heard.errors, 0);
}

TEST(bursts_at_once_then_alternates_masters_with_rt2_between) {
    emu_loop_t *loop = start_bursting();
    check_burst("81 e3 92 00 00 01 01 07", emu_loop_now(loop));
    check_burst("81 63 92 00 00 01 01 07", emu_loop_now(loop) + RT2);
    check_burst("81 e3 92 00 00 01 01 07", emu_loop_now(loop) + RT2);
}

TEST(a_burst_follows_any_devices_answer_at_once) {
    emu_loop_t *loop = start_bursting();
    bench_hear();
    CHECK_BYTES(hart_bytes_slice(bench_ask("82 23 92 00 00 01 07 00"), 0, 2), "86 63");
    check_burst("81 63 92 00 00 01 01 07", emu_loop_now(loop));
    CHECK_BYTES(hart_bytes_slice(bench_ask("82 a3 92 00 00 02 07 00"), 0, 6), "86 a3 92 00 00 02");
    check_burst("81 e3 92 00 00 01 01 07", emu_loop_now(loop));
}

TEST(it_restarts_the_link_when_nobody_answers) {
    emu_loop_t *loop = start_bursting();
    bench_hear();
    bench_send(PREAMBLES "02 09 00 00 0b");
    check_burst("81 63 92 00 00 01 01 07", emu_loop_now(loop) + RT1);
}

TEST(a_request_out_of_turn_collides_and_is_not_heard) {
    emu_loop_t *loop = start_bursting();
    emu_character_t character;
    REQUIRE(emu_loop_receive(loop, EMU_LOOP_NEVER, &character));
    CHECK_INT(emu_loop_has_carrier(loop), true);
    bench_send(PREAMBLES "02 80 00 00 82");
    CHECK_INT(bench_hear().errors, HART_CHAR_FRAMING);
    CHECK_INT(hart_get_u8(bench_hear().frame, 0), 0x81);
}

TEST(burst_mode_survives_a_power_cycle_and_ends_with_command_109) {
    emu_loop_t *loop = start_bursting();
    bench_hear();
    REQUIRE(emu_loop_control(loop, 0, "power-cycle", NULL));
    CHECK_INT(hart_get_u8(bench_hear().frame, 0), 0x81);
    CHECK_INT(hart_get_u8(bench_ask("82 a3 92 00 00 01 6d 01 00"), 1), 0xA3);
    CHECK_BYTES(bench_hear().frame, "");
}
