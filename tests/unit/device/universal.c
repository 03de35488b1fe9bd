#include "bench.h"

TEST(identity_grows_with_the_revision) {
    start_revision(5);
    READS(0, "", "FE F9 01 05 05 01 01 08 00 000001");
    start_revision(6);
    READS(0, "", "FE F9 01 05 06 01 01 08 00 000001 05 02 0000 00");
    start_revision(7);
    READS(0, "", "FE F901 05 07 01 01 08 00 000001 05 02 0000 00 00F9 00F9 01");
}

TEST(only_frames_for_the_device_are_answered) {
    start_revision(7);
    CU_ASSERT(send_frame("02 80 00 00"));
    CU_ASSERT(send_frame("82 B901000001 01 00"));
    CU_ASSERT_FALSE(send_frame("02 81 00 00"));
    CU_ASSERT_FALSE(send_frame("02 80 01 00"));
    CU_ASSERT_FALSE(send_frame("82 B901000002 01 00"));
    CU_ASSERT_FALSE(send_frame("82 8000000000 00 00"));
}

TEST(tags_pick_out_the_device) {
    start_revision(7);
    CU_ASSERT(send_frame("82 8000000000 0B 06 414B71 820820"));
    CU_ASSERT_FALSE(send_frame("82 8000000000 0B 06 414B72 820820"));
    CU_ASSERT_FALSE(send_frame("82 B901000001 0B 03 414B71"));
    CU_ASSERT_FALSE(send_frame("82 8000000000 15 20" LONG_TAG));
    WRITES(22, LONG_TAG);
    CU_ASSERT(send_frame("82 8000000000 15 20" LONG_TAG));
    CHECK_INT(last.length, 22);
}

TEST(find_device_answers_once_for_each_press) {
    start_revision(7);
    CU_ASSERT_FALSE(send_frame("82 8000000000 49 00"));
    CU_ASSERT(emu_device_press_find_button(device, now));
    CU_ASSERT(send_frame("82 8000000000 49 00"));
    CU_ASSERT_FALSE(send_frame("82 8000000000 49 00"));
}

TEST(command_31_needs_a_number_from_512) {
    start_revision(7);
    send_frame("82 B901000001 1F 01 02");
    CU_ASSERT(last.code == 5 && last.command == 31 && !last.extended);
    send_frame("82 B901000001 1F 02 0001");
    CU_ASSERT(last.code == 20 && last.command == 1 && last.extended);
    send_frame("82 B901000001 1F 02 0200");
    CHECK_BYTES(last_data(), "5553 00");
    send_frame("82 B901000001 1F 02 0400");
    CU_ASSERT(last.code == 64 && last.command == 1024 && last.extended);
    start_revision(5);
    send_frame("82 B901000001 1F 02 0200");
    CU_ASSERT(last.code == 64 && last.command == 31 && !last.extended);
}

TEST(older_revisions_lack_later_commands) {
    start_revision(5);
    REFUSES(7, "", 64);
    REFUSES(9, "00", 64);
    REFUSES(71, "00", 64);
    READS(15, "", "00 00 07 41200000 00000000 00000000 00 F9");
    READS(38, "", "");
    READS(51, "00", "00");
    READS(62, "00", "00 27 41400000");
    start_revision(6);
    REFUSES(103, "", 64);
    REFUSES(520, "", 64);
    READS(15, "", "00 00 07 41200000 00000000 00000000 00 F9 00");
    READS(9, "F6", "00 F6 00 FA" NOT_A_NUMBER "30");
    ask(PRIMARY, 9, "00 00 00 00 00");
    CHECK_INT(last.length, 33);
}

TEST(polling_address_and_loop_mode) {
    start_revision(7);
    READS(6, "05", "05 00");
    CU_ASSERT(last.device_status & HART_STATUS_LOOP_FIXED);
    CU_ASSERT(send_frame("02 85 00 00"));
    READS(2, "", "40800000 42480000");
    REFUSES(40, "41000000", 11);
    REFUSES(45, "40800000", 11);
    REFUSES(66, "00 27 41000000", 11);
    WRITES(6, "3F 01");
    READS(7, "", "3F 01");
    READS(6, "00", "00 01");
    REFUSES(6, "40 00", 2);
    REFUSES(6, "00 02", 12);
    REFUSES(6, "", 5);
    start_revision(5);
    READS(6, "0F 01", "0F");
    REFUSES(6, "10", 2);
}

TEST(process_data) {
    start_revision(7);
    wait_ms(1000);
    READS(1, "", "07 40A00000");
    READS(3, "", "41400000 07 40A00000 20 41C80000");
    READS(8, "", "41 40 FA FA");
    READS(9, "F7 F4 F5 09",
          "00 F7 40 20 41C80000 C0  F4 00 39 42480000 C0  F5 54 27 41400000 C0"
          "09 00 FA" NOT_A_NUMBER "30 00007D00");
    READS(33, "01 09", "01 20 41C80000 09 FA" NOT_A_NUMBER);
    READS(61, "", "27 41400000 07 40A00000 20 41C80000 FA" NOT_A_NUMBER "FA" NOT_A_NUMBER);
    READS(110, "", "07 40A00000 20 41C80000");
    REFUSES(9, "FB", 2);
    REFUSES(33, "", 5);
}

TEST(command_9_may_serve_fewer_slots) {
    describe(7);
    config.choices.command_9_slots = 4;
    start();
    EXPECT(9, "00 00 00 00 00", 30, NULL);
    CHECK_INT(last.length, 37);
}

TEST(labels_are_stored) {
    start_revision(7);
    READS(13, "", "414B71820820 FFFFFFFFFFFFFFFFFFFFFFFF 010164");
    WRITES(18, "010203040506 0708090A0B0C0D0E0F101112 1D0278");
    REFUSES(18, "010203040506 0708090A0B0C0D0E0F101112 1D0279", 9);
    READS(13, "", "010203040506 0708090A0B0C0D0E0F101112 1D0278");
    READS(57, "", "414B71820820 FFFFFFFFFFFFFFFFFFFFFFFF 010164");
    READS(19, "ABCDEF 99", "ABCDEF");
    REFUSES(19, "1234", 5);
    READS(16, "", "ABCDEF");
    WRITES(521, LONG_TAG);
    READS(520, "", LONG_TAG);
    WRITES(513, "4445 01");
    REFUSES(513, "4445 02", 2);
    READS(512, "", "4445 01");
}

TEST(response_preambles) {
    describe(7);
    config.identity.response_preambles = 7;
    config.choices.fewest_response_preambles = 7;
    start();
    WRITES(59, "14");
    CHECK_INT(emu_device_response_preambles(device), 20);
    EXPECT(59, "05", 8, "07");
    REFUSES(59, "04", 4);
    REFUSES(59, "15", 3);
}

TEST(aggregated_commands) {
    start_revision(7);
    READS(78, "02 0001 00 0036 01 09", "00 02 0001 06 00 07 40A00000 0036 01 02");
    REFUSES(78, "01 0013 03 000000", 9);
    REFUSES(78, "02 0001 00", 5);
    REFUSES(78, "00", 2);
    EXPECT(78, "04 005D0100 005D0100 005D0100 005D0100", 30, NULL);
    CHECK_INT(last.length, 2 + 3 * 79);
}
