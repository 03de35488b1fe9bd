#include "bench.h"

#include <math.h>

static void check_near(size_t offset, double expected) {
    CU_ASSERT_DOUBLE_EQUAL(hart_get_float(last_data(), offset), expected, 1e-3);
}

TEST(units_convert_value_limits_and_range) {
    start_revision(7);
    WRITES(44, "0C");
    READS(1, "", "0C 43FA0000");
    READS(14, "", "000000 0C 44FA0000 C2C80000 42C80000");
    READS(15, "", "00 00 0C 447A0000 00000000 00000000 00 FA 00");
    WRITES(53, "01 21");
    READS(33, "01", "01 21 429A0000");
    WRITES(65, "01 21 42C80000 00000000");
    READS(63, "01", "01 00 00 21 42C80000 00000000 00000000 00");
    REFUSES(44, "20", 2);
    REFUSES(53, "09 07", 11);
    REFUSES(53, "00 20", 12);
}

TEST(variable_information) {
    start_revision(7);
    WRITES(56, "00 123456");
    WRITES(55, "00 40000000");
    READS(54, "00", "00 123456 07 41A00000 BF800000 40000000 3F800000 41 FA 00000C80");
    WRITES(49, "654321");
    READS(14, "", "654321 07 41A00000 BF800000 3F800000");
    REFUSES(54, "03", 2);
    REFUSES(56, "03 000000", 2);
}

TEST(damping_is_one_time_constant) {
    describe(7);
    config.choices.damping_step_s = 0.5;
    start();
    EXPECT(34, "40066666", 8, "40000000");
    REFUSES(34, "42C80000", 3);
    REFUSES(34, NOT_A_NUMBER, 3);
    REFUSES(34, "BF800000", 4);
    emu_device_set_process(device, now, 246, 6);
    wait_ms(2000);
    ask(PRIMARY, 1, "");
    check_near(1, 6 - exp(-1));
}

TEST(channel_damping_slows_only_the_channel) {
    start_revision(7);
    WRITES(64, "00 3F800000");
    emu_device_set_process(device, now, 0, 10);
    wait_ms(1000);
    ask(PRIMARY, 2, "");
    check_near(0, 20 - 8 * exp(-1));
    check_near(4, 100);
}

TEST(range_values_are_checked) {
    start_revision(7);
    WRITES(35, "0C 44FA0000 00000000");
    READS(2, "", "41000000 41C80000");
    READS(1, "", "07 40A00000");
    WRITES(35, "07 00000000 41A00000");
    READS(2, "", "41800000 42960000");
    REFUSES(35, "07 41200000 41F00000", 9);
    REFUSES(35, "07 41200000 C0000000", 10);
    REFUSES(35, "07 41F00000 00000000", 11);
    REFUSES(35, "07 C0000000 00000000", 12);
    REFUSES(35, "07 41F00000 C0000000", 13);
    REFUSES(35, "20 41200000 00000000", 18);
    REFUSES(35, "07 41200000 41200000", 29);
    EXPECT(35, "07 3F000000 00000000", 14, "07 3F000000 00000000");
    REFUSES(65, "02 07 41200000 00000000", 15);
    REFUSES(65, "00 20 41200000 00000000", 28);
}

TEST(range_follows_the_applied_process) {
    start_revision(7);
    READS(36, "", "");
    READS(2, "", "41A00000 42C80000");
    READS(37, "", "");
    READS(63, "00", "00 00 00 07 41200000 40A00000 00000000 00");
    REFUSES(36, "", 29);
    emu_device_set_process(device, now, 0, 16);
    EXPECT(37, "", 14, "");
    READS(63, "00", "00 00 00 07 41A00000 41800000 00000000 00");
    emu_device_set_process(device, now, 0, 19.5);
    REFUSES(37, "", 9);
    emu_device_set_process(device, now, 0, -2);
    REFUSES(36, "", 10);
}

TEST(square_root_bends_the_current_and_not_the_percent) {
    start_revision(7);
    emu_device_set_process(device, now, 0, 2.5);
    WRITES(47, "01");
    READS(2, "", "41400000 41C80000");
    REFUSES(47, "04", 2);
    REFUSES(69, "01 04", 13);
    REFUSES(69, "02 00", 15);
}

TEST(saturation_limits_and_alarm) {
    start_revision(7);
    status_of(PRIMARY);
    emu_device_set_process(device, now, 0, 15);
    READS(2, "", "41A40000 43160000");
    CHECK_INT(last.device_status, HART_STATUS_LOOP_SATURATED);
    emu_device_set_process(device, now, 0, 30);
    READS(9, "00", "02 00 41 07 41A00000 60 00000000");
    CU_ASSERT(last.device_status & HART_STATUS_PV_OUT_OF_LIMITS);
    emu_device_set_process(device, now, 1, -60);
    CU_ASSERT(status_of(PRIMARY) & HART_STATUS_NON_PV_OUT_OF_LIMITS);
    emu_device_set_malfunction(device, now, true);
    READS(62, "00", "00 27 41B00000 00 27 41B00000 00 27 41B00000 00 27 41B00000");
    CU_ASSERT(last.device_status & HART_STATUS_MALFUNCTION);
}

TEST(mapping_moves_the_loop_and_keeps_each_range) {
    start_revision(7);
    READS(51, "01", "01 01 FA FA");
    READS(1, "", "20 41C80000");
    READS(51, "00 02 00 00", "00 02 FA FA");
    READS(63, "00", "00 00 00 07 41200000 00000000 00000000 00");
    REFUSES(51, "01 03", 2);
    READS(50, "", "00 02 FA FA");
}

TEST(fixed_current) {
    start_revision(7);
    WRITES(40, "41000000");
    READS(2, "", "41000000 42480000");
    CU_ASSERT(last.device_status & HART_STATUS_LOOP_FIXED);
    REFUSES(40, "41F00000", 3);
    REFUSES(40, "3F800000", 4);
    READS(40, "00000000", "41400000");
    CHECK_INT(last.device_status, 0);
}

TEST(further_channels) {
    start_revision(7);
    READS(70, "01", "01 27 41A00000 40800000");
    WRITES(66, "01 27 41000000");
    READS(60, "01", "01 27 41000000 42480000");
    READS(48, "", "000000000000 00 00 00 00 00 00 00 01");
    WRITES(66, "01 FA" NOT_A_NUMBER);
    READS(60, "01", "01 27 41400000 42480000");
    REFUSES(66, "01 07 41000000", 12);
    REFUSES(66, "02 27 41000000", 15);
    REFUSES(62, "00 02", 2);
}

TEST(loop_trim_moves_the_real_current) {
    double meter = 0;
    start_revision(7);
    REFUSES(45, "40800000", 9);
    WRITES(40, "40800000");
    REFUSES(46, "41A00000", 9);
    REFUSES(45, "40C00000", 3);
    WRITES(45, "40880000");
    emu_device_read_meter(device, 0, &meter);
    CU_ASSERT_DOUBLE_EQUAL(meter, 3.75, 1e-9);
    WRITES(66, "01 27 41A00000");
    WRITES(68, "01 27 419C0000");
    emu_device_read_meter(device, 1, &meter);
    CU_ASSERT_DOUBLE_EQUAL(meter, 20.5, 1e-9);
}

TEST(transducer_trim) {
    start_revision(7);
    READS(81, "00", "00 03 07 BF800000 416C0000 40880000 41A00000 3F800000");
    READS(80, "01", "01 FA" NOT_A_NUMBER NOT_A_NUMBER);
    WRITES(82, "00 01 07 40800000");
    READS(1, "", "07 40800000");
    REFUSES(82, "00 02 07 40A00000", 13);
    emu_device_set_process(device, now, 0, 15);
    WRITES(82, "00 02 07 41800000");
    READS(1, "", "07 41800000");
    READS(80, "00", "00 07 40800000 41800000");
    REFUSES(82, "00 02 07 41200000", 11);
    REFUSES(82, "00 02 07 41F00000", 3);
    REFUSES(82, "00 02 07 3F800000", 4);
    REFUSES(82, "00 03 07 41800000", 2);
    REFUSES(82, "00 02 20 41800000", 18);
    REFUSES(82, "01 01 20 41C80000", 19);
    REFUSES(83, "09", 17);
    WRITES(83, "00");
    READS(1, "", "07 41700000");
}

TEST(zeroing_has_a_limit) {
    start_revision(7);
    READS(43, "", "");
    READS(1, "", "07 00000000");
    emu_device_set_process(device, now, 0, 15);
    READS(1, "", "07 41200000");
    REFUSES(52, "00", 9);
    REFUSES(52, "09", 2);
}

TEST(forced_variables_warn_whoever_reads_them) {
    start_revision(7);
    EXPECT(79, "00 01 0C 447A0000 C1", 8, "00 01 0C 447A0000 C0");
    EXPECT(3, "", 8, "41A00000 07 41200000 20 41C80000");
    CU_ASSERT(last.device_status & HART_STATUS_LOOP_FIXED);
    READS(33, "01", "01 20 41C80000");
    REFUSES(79, "00 02 07 41200000 C0", 10);
    REFUSES(79, "09 01 07 41200000 C0", 17);
    REFUSES(79, "00 01 20 41200000 C0", 18);
    REFUSES(79, "02 01 07 41200000 C0", 19);
    WRITES(79, "00 00 FA" NOT_A_NUMBER "00");
    READS(1, "", "07 40A00000");
}

TEST(a_positioner_follows_its_loop_current) {
    emu_config_init(&config, 7);
    config.actuator = true;
    config.quirks = (emu_quirks_t){true, true, true};
    config.choices.has_write_protect = false;
    config.variable_count = 3;
    config.variables[0] = (emu_variable_t){.units = 57, .upper_limit = 100};
    config.variables[1] = config.variables[2] = config.variables[0];
    config.variables[1].source = EMU_SOURCE_FOLLOW;
    config.variables[1].damping_s = 1;
    config.variables[2].source = EMU_SOURCE_DIFFERENCE;
    config.variables[2].inputs[1] = 1;
    config.mapping[1] = 1;
    config.mapping[2] = 2;
    start();
    READS(15, "", "00 FA 27 41A00000 40800000 00000000 FB FA 01");
    emu_device_set_process(device, now, 246, 100);
    READS(3, "", "41A00000 39 42C80000 39 42480000 39 42480000");
    wait_ms(60000);
    READS(3, "", "41A00000 39 42C80000 39 42C80000 39 00000000");
    CU_ASSERT_FALSE(emu_device_set_write_protect(device, now, true));
}

TEST(a_variable_is_caught_from_another_device) {
    start_revision(7);
    READS(114, "02", "02 00 0000000000 00 00" NOT_A_NUMBER);
    WRITES(113, "02 01 2601000009 01 01 40000000");
    send_frame("86 A601000008 01 07 0000 0C 44FA0000");
    READS(9, "02", "00 02 41 07 40A00000 00 00000000");
    send_frame("86 A601000009 01 07 0000 0C 447A0000");
    READS(9, "02", "00 02 41 07 41200000 C0 00000000");
    wait_ms(3000);
    READS(9, "02", "00 02 41 07 41200000 00 00017700");
    REFUSES(113, "02 03 2601000009 01 01 40000000", 10);
    REFUSES(113, "02 01 2601000009 01 02 40000000", 11);
    REFUSES(113, "02 01 2601000009 0C 01 40000000", 12);
    REFUSES(114, "09", 17);
    REFUSES(114, "00", 19);
}
