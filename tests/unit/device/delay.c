#include "bench.h"

#define TRIM "00 01 07 40A00000"

static void start_delaying(uint8_t buffers) {
    describe(7);
    config.commands[22].delay_ms = 100;
    config.commands[82].delay_ms = 300;
    config.commands[513].delay_ms = 100;
    config.choices.delay_buffers = buffers;
    start();
}

TEST(a_delayed_write_is_initiated_runs_and_completes) {
    start_delaying(2);
    REFUSES(513, "4445 00", 33);
    REFUSES(513, "4445 00", 34);
    READS(512, "", "5553 00");
    wait_ms(100);
    READS(512, "", "4445 00");
    WRITES(513, "4445 00");
    CHECK_INT(emu_device_change_counter(device), 1);
    REFUSES(513, "4445 00", 33);
}

TEST(a_command_conflicts_until_its_result_is_collected) {
    start_delaying(2);
    REFUSES(513, "4445 00", 33);
    REFUSES(513, "4652 00", 36);
    wait_ms(100);
    EXPECT_FROM(SECONDARY, 513, "4445 00", 36, "");
    WRITES(513, "4445 00");
    EXPECT_FROM(SECONDARY, 513, "4445 00", 33, "");
}

TEST(each_master_has_one_buffer) {
    start_delaying(2);
    REFUSES(82, TRIM, 33);
    REFUSES(22, LONG_TAG, 32);
    EXPECT_FROM(SECONDARY, 83, "00", 36, "");
    EXPECT_FROM(SECONDARY, 71, "01", 11, "");
    EXPECT_FROM(SECONDARY, 22, LONG_TAG, 33, "");
    wait_ms(100);
    EXPECT_FROM(SECONDARY, 22, LONG_TAG, 0, LONG_TAG);
    REFUSES(82, TRIM, 34);
}

TEST(flush_drops_only_the_askers_work) {
    start_delaying(2);
    REFUSES(513, "4445 00", 33);
    EXPECT_FROM(SECONDARY, 106, "", 0, "");
    REFUSES(513, "4445 00", 34);
    READS(106, "", "");
    wait_ms(100);
    READS(512, "", "5553 00");
}

TEST(a_single_buffer_is_flushed_by_either_master) {
    start_delaying(1);
    REFUSES(513, "4445 00", 33);
    EXPECT_FROM(SECONDARY, 22, LONG_TAG, 32, "");
    EXPECT_FROM(SECONDARY, 106, "", 0, "");
    EXPECT_FROM(SECONDARY, 22, LONG_TAG, 33, "");
}

TEST(flush_may_spare_running_work) {
    start_delaying(2);
    config.choices.flush_spares_running = true;
    start();
    REFUSES(513, "4445 00", 33);
    EXPECT(106, "", 8, "");
    wait_ms(100);
    READS(106, "", "");
    READS(512, "", "4445 00");
}

TEST(errors_come_at_once_or_after_the_delay) {
    start_delaying(2);
    REFUSES(513, "4445 02", 2);
    config.choices.delays_errors = true;
    start();
    REFUSES(513, "4445 02", 33);
    wait_ms(100);
    REFUSES(513, "4445 02", 2);
}

TEST(an_abandoned_result_is_forgotten) {
    start_delaying(2);
    REFUSES(513, "4445 00", 33);
    wait_ms(60000);
    REFUSES(22, LONG_TAG, 32);
    wait_ms(100);
    REFUSES(22, LONG_TAG, 33);
}
