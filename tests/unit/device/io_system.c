#include "bench.h"

static void start_io_system(void) {
    describe_io_system();
    start();
}

/* Sees a delayed request through. */
static uint8_t relay(uint16_t command, const char *request) {
    CHECK_INT(ask(PRIMARY, command, request), 33);
    while (ask(PRIMARY, command, request) == 34) {
        wait_ms(100);
    }
    return last.code;
}

TEST(sub_devices_are_listed_and_polled) {
    start_io_system();
    ask(PRIMARY, 0, "");
    CHECK_PART(8, 1, "04");
    READS(74, "", "02 02 02 0003 02 01 03");
    READS(84, "0001", "0001 00 00 00F9 F901 000011 05 48490000 00000000" ZEROS_8 ZEROS_8 ZEROS_8);
    ask(PRIMARY, 84, "0000");
    CHECK_PART(0, 4, "0000 FB FB");
    REFUSES(84, "0004", 2);
    CHECK_INT(relay(75, "00 00 00"), 0);
    CHECK_BYTES(last_data(), "FE F9 01 05 05 01 01 08 00 000011");
    REFUSES(75, "00 01 00", 9);
    REFUSES(75, "00 00 40", 2);
    REFUSES(75, "02 00 00", 21);
    REFUSES(75, "00 02 00", 22);
}

TEST(a_command_is_passed_on_as_the_configured_master) {
    start_io_system();
    CHECK_INT(relay(77, "00 00 05 82 3901000011 01 00"), 0);
    CHECK_BYTES(last_data(), "00 00 86 B901000011 01 07 00 20 07 40A00000");
    WRITES(87, "00");
    CHECK_INT(relay(77, "01 01 05 82 B901000013 1F 02 0200"), 0);
    CHECK_BYTES(last_data(), "01 01 86 3901000013 1F 07 00 28 0200 555300");
    REFUSES(77, "00 00 05 82 3901000011 13 03 0000", 5);
    REFUSES(77, "00 00 05 86 3901000011 01 02 0000", 2);
    REFUSES(87, "02", 2);
}

TEST(a_long_answer_does_not_fit) {
    start_io_system();
    CHECK_INT(relay(77, "01 01 05 82 B901000013 4E 10 04 005D0100 005D0100 005D0100 001000"), 23);
}

TEST(an_absent_device_is_dead_after_the_retries) {
    start_io_system();
    WRITES(88, "02");
    REFUSES(88, "01", 4);
    REFUSES(88, "06", 3);
    CHECK_INT(relay(77, "00 00 05 82 B901000099 01 00"), 35);
    CHECK_INT(now, 300000000);
    relay(77, "00 00 05 02 80 00 00");
    READS(85, "00 00", "00 00 0004 0001 0000 0000 0000");
    READS(86, "0001", "0001 0001 0001 0000");
    ask(PRIMARY, 94, "");
    CHECK_PART(8, 8, "00000002 00000001");
}

TEST(sub_devices_answer_at_their_long_address) {
    start_io_system();
    CU_ASSERT(send_frame("82 B901000012 00 00"));
    CHECK_PART(4, 1, "06");
    CU_ASSERT_FALSE(send_frame("02 81 00 00"));
    send_frame("82 B901000013 16 20" LONG_TAG);
    CU_ASSERT(send_frame("82 8000000000 15 20" LONG_TAG));
    CHECK_PART(9, 3, "000013");
}

TEST(a_mapping_follows_its_device_through_the_list) {
    start_io_system();
    WRITES(102, "00 0002");
    WRITES(102, "80 0001");
    REFUSES(102, "03 0001", 2);
    REFUSES(102, "00 0004", 9);
    WRITES(109, "01 00");
    CU_ASSERT(emu_device_burst(device, now, true, &last) && last.command == 77);
    CHECK_BYTES(last_data(), "01 01 86 B901000012 01 07 00 28 07 40A00000");
    emu_device_connect_sub_device(device, now, 0, false);
    READS(101, "00", "00 0001");
    READS(101, "80", "80 FFFF");
    READS(48, "", "000000000000 00 00 00 00 00 01 00 00");
    CHECK_INT(relay(75, "00 00 00"), 35);
}
