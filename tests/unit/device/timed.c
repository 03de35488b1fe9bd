#include "bench.h"

TEST(the_clock_runs_over_a_leap_day) {
    start_revision(7);
    READS(90, "", "010100 00000000 010100 00000000 02");
    READS(89, "01 1C027C A4CB0300 0000", "01 1C027C A4CB0300");
    wait_ms(2000);
    READS(90, "", "1D027C 00007D00 1C027C A4CB0300 00");
    READS(89, "00 000000 00000000 0000", "00 1D027C 00007D00");
    REFUSES(89, "02 01017C 00000000 0000", 2);
    REFUSES(89, "01 01017C A4CB8000 0000", 3);
    emu_device_cycle_power(device, now);
    READS(90, "", "010100 00000000 010100 00000000 02");
}

TEST(a_trend_collects_and_keeps_its_samples) {
    start_revision(7);
    WRITES(92, "00 01 00 00007D00");
    wait_ms(1500);
    emu_device_set_process(device, now, 0, 8);
    wait_ms(600);
    READS(93, "00", NULL);
    CHECK_PART(0, 30,
               "00 00 41 07 010100 0000FA00 00007D00 41000000 C0 40A00000 C0" NOT_A_NUMBER "30");
    WRITES(92, "00 00 00 00007D00");
    wait_ms(5000);
    EXPECT(93, "00", 8, NULL);
    CHECK_PART(15, 5, "41000000 C0");
    READS(91, "00", "00 01 00 00 00007D00");
}

TEST(an_average_trend_weighs_by_time) {
    start_revision(7);
    WRITES(92, "00 03 00 00007D00");
    wait_ms(500);
    emu_device_set_process(device, now, 0, 15);
    wait_ms(500);
    ask(PRIMARY, 93, "00");
    CHECK_PART(15, 5, "41200000 C0");
}

TEST(trend_settings_are_checked) {
    start_revision(7);
    REFUSES(92, "00 04 00 00007D00", 2);
    REFUSES(92, "00 01 00 0DBBA001", 3);
    REFUSES(92, "00 01 00 00000000", 4);
    EXPECT(92, "00 01 00 00007D01", 8, "00 01 00 00007D00");
    REFUSES(92, "01 01 00 00007D00", 11);
    REFUSES(92, "00 01 09 00007D00", 17);
}

TEST(a_one_shot_action_runs_its_command) {
    start_revision(7);
    WRITES(99, "00 0013 03 000042");
    WRITES(97, "00 91 FB 0013 010100 00007D00");
    READS(96, "00", "00 01 91 FB 0013 010100 00007D00");
    READS(98, "00", "00 0013 03 000042");
    wait_ms(999);
    READS(16, "", "000000");
    wait_ms(1);
    READS(16, "", "000042");
    WRITES(19, "000001");
    wait_ms(86400000);
    READS(16, "", "000001");
}

TEST(a_daily_action_samples_again) {
    double sample = 0;
    start_revision(7);
    WRITES(97, "00 80 00 FFFF 000000 00007D00");
    CU_ASSERT_FALSE(emu_device_read_sample(device, 0, &sample));
    wait_ms(2000);
    emu_device_set_process(device, now, 0, 8);
    CU_ASSERT(emu_device_read_sample(device, 0, &sample) && sample == 5);
    wait_ms(86400000);
    CU_ASSERT(emu_device_read_sample(device, 0, &sample) && sample == 8);
}

TEST(action_settings_are_checked) {
    describe(7);
    config.choices.clock_resolution_ms = 1000;
    start();
    REFUSES(97, "01 90 00 FFFF 010100 00000000", 2);
    EXPECT(97, "00 90 00 FFFF 010100 00007D01", 8, "00 90 00 FFFF 010100 00007D00");
    REFUSES(97, "00 92 00 FFFF 010100 00000000", 9);
    REFUSES(97, "00 90 00 FFFF 000100 00000000", 10);
    REFUSES(97, "00 90 00 FFFF 010100 A4CB8000", 11);
    REFUSES(97, "00 90 09 FFFF 010100 00000000", 12);
    REFUSES(97, "00 91 FB 0004 010100 00000000", 13);
    REFUSES(99, "00 0013 03 0000", 5);
    REFUSES(99, "01 0013 03 000000", 9);
    REFUSES(99, "00 0013 02 0000", 10);
    REFUSES(99, "00 0004 00", 13);
}
