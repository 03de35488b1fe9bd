#include "bench.h"

#include <stdio.h>
#include <stdlib.h>

TEST(each_master_has_its_own_status_bits) {
    start_revision(7);
    CHECK_INT(status_of(PRIMARY), HART_STATUS_COLD_START);
    CHECK_INT(status_of(PRIMARY), 0);
    CHECK_INT(status_of(SECONDARY), HART_STATUS_COLD_START);
    WRITES(19, "000001");
    REFUSES(38, "0000", 9);
    REFUSES(38, "00", 5);
    WRITES(38, "0001");
    CHECK_INT(status_of(PRIMARY), 0);
    CHECK_INT(status_of(SECONDARY), HART_STATUS_CONFIG_CHANGED);
    EXPECT_FROM(SECONDARY, 38, "", 0, "0001");
    CHECK_INT(last.device_status, 0);
}

TEST(hart_5_masters_may_share_their_status_bits) {
    describe(5);
    config.choices.one_set_of_status_bits = true;
    start();
    WRITES(19, "000001");
    READS(38, "", "");
    CHECK_INT(status_of(SECONDARY), 0);
}

TEST(more_status_is_acknowledged_by_each_master) {
    const char *raised = "000400000000 00 00 00 00 00 00 00 00";
    start_revision(7);
    emu_device_set_diagnostic(device, now, 1, 2, true);
    READS(48, "", raised);
    REFUSES(48, "0004", 5);
    EXPECT(48, "000000000000" ZEROS_8, 14, raised);
    CHECK_INT(last.device_status, HART_STATUS_MORE_STATUS);
    WRITES(48, raised);
    CHECK_INT(last.device_status, 0);
    CU_ASSERT(status_of(SECONDARY) & HART_STATUS_MORE_STATUS);
    emu_device_set_diagnostic(device, now, 1, 2, false);
    emu_device_set_diagnostic(device, now, 1, 2, true);
    CHECK_INT(status_of(PRIMARY), HART_STATUS_MORE_STATUS);
    CU_ASSERT_FALSE(emu_device_set_diagnostic(device, now, 14, 0, true));
}

TEST(the_counter_moves_for_configuration_only) {
    start_revision(7);
    WRITES(40, "41000000");
    WRITES(71, "00");
    WRITES(39, "00");
    READS(72, "", "");
    READS(89, "01 01017C 00000000 0000", "01 01017C 00000000");
    REFUSES(44, "FF", 2);
    CHECK_INT(emu_device_change_counter(device), 0);
    WRITES(44, "07");
    WRITES(79, "00 01 07 41200000 C0");
    CHECK_INT(emu_device_change_counter(device), 2);

    config.choices.counts_only_real_changes = true;
    config.identity.change_counter = 0xFFFF;
    start();
    WRITES(44, "07");
    CHECK_INT(emu_device_change_counter(device), 0xFFFF);
    WRITES(44, "0C");
    CHECK_INT(emu_device_change_counter(device), 0);
}

TEST(write_protect) {
    start_revision(7);
    emu_device_set_write_protect(device, now, true);
    REFUSES(19, "000001", 7);
    REFUSES(40, "41000000", 7);
    REFUSES(113, "02 00 0000000000 00 00 00000000", 16);
    READS(15, "", "00 00 07 41200000 00000000 00000000 01 FA 00");
    READS(119, "00", NULL);
    WRITES(71, "01");
}

TEST(the_lock_keeps_the_other_master_out) {
    start_revision(7);
    WRITES(71, "01");
    EXPECT_FROM(SECONDARY, 76, "", 0, "05");
    EXPECT_FROM(SECONDARY, 19, "000001", 16, "");
    EXPECT_FROM(SECONDARY, 71, "00", 16, "");
    EXPECT_FROM(SECONDARY, 108, "01", 6, "");
    WRITES(19, "000001");
    emu_device_cycle_power(device, now);
    READS(76, "", "00");
    EXPECT_FROM(SECONDARY, 71, "02", 0, "02");
    emu_device_cycle_power(device, now);
    READS(76, "", "03");
    EXPECT_FROM(SECONDARY, 71, "03", 0, "03");
    EXPECT_FROM(SECONDARY, 19, "000001", 16, "");
    EXPECT_FROM(SECONDARY, 71, "04", 10, "");
    EXPECT_FROM(SECONDARY, 71, "00", 0, "00");
    WRITES(19, "000002");
}

TEST(self_test_is_busy_but_still_identifies) {
    start_revision(7);
    READS(41, "", "");
    REFUSES(19, "000001", 32);
    READS(0, "", NULL);
    READS(1, "", NULL);
    wait_ms(500);
    WRITES(19, "000001");
}

TEST(occasional_busy_lets_a_retry_through) {
    describe(7);
    config.choices.busy_every = 2;
    start();
    WRITES(19, "000001");
    READS(1, "", NULL);
    REFUSES(19, "000002", 32);
    WRITES(19, "000002");
}

TEST(reset_keeps_settings_and_drops_the_rest) {
    start_revision(7);
    WRITES(19, "000007");
    WRITES(40, "41000000");
    WRITES(79, "01 01 20 41200000 C0");
    READS(95, "", "0004 0003 0000");
    READS(42, "", "");
    CU_ASSERT_FALSE(last.device_status & HART_STATUS_COLD_START);
    CU_ASSERT_FALSE(send_frame("02 80 00 00"));
    wait_ms(50);
    READS(95, "", "0001 0000 0000");
    CHECK_INT(last.device_status, HART_STATUS_COLD_START | HART_STATUS_CONFIG_CHANGED);
    READS(3, "", "41400000 07 40A00000 20 41C80000");
    READS(16, "", "000007");
    CHECK_INT(emu_device_change_counter(device), 2);
}

TEST(a_saved_state_comes_back) {
    describe_io_system();
    start();
    emu_saved_t *saved = emu_device_save(device);
    REQUIRE(saved);
    WRITES(19, "000007");
    send_frame("82 B901000013 13 03 000008");
    emu_device_restore(device, saved);
    free(saved);
    READS(16, "", "000000");
    send_frame("82 B901000013 10 00");
    CHECK_BYTES(last_data(), "000000");
}

static uint8_t answer_with_command(void *context, emu_device_t *asked, bool primary,
                                   uint16_t command, hart_bytes_t request, hart_writer_t *answer) {
    CU_ASSERT(context == &config && asked == device && primary);
    hart_put_uint(answer, command, 2);
    return hart_get_u8(request, 0);
}

TEST(custom_commands_pass_the_same_gates) {
    describe(7);
    config.custom_commands[0] = (emu_custom_command_t){130, 1, true, 0};
    config.custom_commands[1] = (emu_custom_command_t){16, 0, false, 0};
    config.custom_command_count = 2;
    config.custom_handler = answer_with_command;
    config.custom_context = &config;
    start();
    READS(16, "", "0010");
    REFUSES(130, "", 5);
    REFUSES(130, "09", 9);
    EXPECT(130, "08", 8, "0082");
    CHECK_INT(emu_device_change_counter(device), 1);
    emu_device_set_write_protect(device, now, true);
    REFUSES(130, "00", 7);
}

static void check_refused(const char *reason) {
    problem_t problem = {0};
    CU_ASSERT_FALSE(emu_config_check(&config, &problem));
    CHECK_CONTAINS(problem.message, reason);
    describe(7);
}

TEST(impossible_descriptions_are_refused) {
    describe(7);
    config.identity.revision = 8;
    check_refused("revision is 8, but must be from 5 to 7");
    snprintf(config.identity.tag, EMU_TEXT_CAPACITY, "NINECHARS");
    check_refused("tag must be at most 8 characters");
    config.variables[1].other_units[0].code = 7;
    check_refused("variable 1: units 32 cannot be converted to units 7");
    config.mapping[3] = 0;
    check_refused("mapping");
    config.channels[0].upper_range = 21;
    check_refused("channel 0: upper_range is 21");
    config.commands[17].delay_ms = 1;
    check_refused("command 17 may not use a delayed response");
    config.commands[104].implemented = false;
    check_refused("needs command 104");
    config.commands[48].implemented = false;
    check_refused("command 48 is mandatory");
    describe_io_system();
    config.io.sub_devices[1].card = 2;
    check_refused("sub-device 2: card is 2");
}
