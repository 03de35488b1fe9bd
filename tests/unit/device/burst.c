#include "bench.h"

#include "support/clock.h"

/* How many HART-IP messages with this command go out in the next while. */
static int published(uint16_t command, int64_t milliseconds) {
    int count = 0;
    int64_t end = now + milliseconds * NS_PER_MS;
    emu_answer_t answer;
    for (;;) {
        while (emu_device_publish(device, now, true, &answer)) {
            if (answer.command == command) {
                last = answer;
                count++;
            }
        }
        int64_t next = emu_device_next_publish(device);
        REQUIRE(next > now);
        now = next < end ? next : end;
        if (now == end) {
            return count;
        }
    }
}

TEST(burst_configuration_reads_back) {
    start_revision(7);
    WRITES(108, "0009 02");
    WRITES(107, "01 00 FAFAFAFAFAFA 02");
    WRITES(103, "02 00007D00 001D4C00");
    WRITES(104, "02 02 40 21 42C80000");
    WRITES(109, "01 02");
    READS(105, "02", "01 1F 0100FAFAFAFAFAFA 02 03 0009 00007D00 001D4C00 02 40 21 42C80000");
    CU_ASSERT(last.burst_mode);
    emu_device_cycle_power(device, now);
    CU_ASSERT(emu_device_burst(device, now, true, &last));
    CHECK_BYTES(last_data(), "00 01 40 20 41C80000 C0 00 41 07 40A00000 C0 00000000");
}

TEST(burst_settings_are_checked) {
    start_revision(7);
    EXPECT(103, "00 00000001 00000001", 8, "00 00003E80 00003E80");
    EXPECT(103, "00 0001D4C0 FFFFFFFF", 8, "00 0001F400 06DDD000");
    REFUSES(103, "03 00007D00 00007D00", 9);
    REFUSES(104, "00 01 41 07 00000000", 4);
    REFUSES(104, "00 01 40 07 3F800000", 11);
    REFUSES(104, "00 01 41 20 3F800000", 12);
    REFUSES(104, "00 05 41 07 3F800000", 13);
    REFUSES(105, "03", 9);
    REFUSES(107, "09 FAFAFAFAFAFAFA 00", 2);
    REFUSES(108, "0011 00", 2);
    REFUSES(109, "02 00", 2);
    WRITES(104, "00 01 41 07 3F800000");
    EXPECT(108, "0002 00", 8, "0002 00");
    ask(PRIMARY, 105, "00");
    CHECK_PART(22, 7, "00 00 39 00000000");
}

TEST(short_burst_requests) {
    start_revision(7);
    WRITES(104, "00 01 41 07 3F800000");
    WRITES(108, "02");
    REFUSES(108, "0002", 5);
    READS(107, "01 00", "0100FAFAFAFAFAFA 00");
    REFUSES(107, "0001020001", 5);
    READS(109, "01", "01 00");
    REFUSES(109, "04", 5);
    READS(105, "", "01 02 0100FAFAFAFAFAFA 00 03 0002 00003E80 001D4C00 00 00 39 00000000");
    start_revision(6);
    READS(107, "01", "01FAFAFA");
    WRITES(108, "09");
    WRITES(109, "01");
    READS(105, "", "01 09 01FAFAFA");
}

TEST(the_fastest_message_fills_the_tokens) {
    start_revision(7);
    CU_ASSERT_FALSE(emu_device_burst(device, now, true, &last));
    WRITES(108, "0003 01");
    WRITES(103, "01 0001F400 0001F400");
    WRITES(109, "01 00");
    WRITES(109, "01 01");
    int slow = 0;
    for (int token = 0; token < 40; token++, wait_ms(300)) {
        REQUIRE(emu_device_burst(device, now, true, &last));
        slow += last.command == 3;
    }
    CHECK_INT(slow, 3);
}

TEST(triggers_choose_between_the_two_periods) {
    start_revision(7);
    WRITES(103, "00 00007D00 0003E800");
    WRITES(109, "04 00");
    CU_ASSERT_FALSE(emu_device_is_bursting(device));
    CHECK_INT(published(1, 16000), 16);
    WRITES(104, "00 02 41 0C 447A0000");
    CHECK_INT(published(1, 16000), 2);
    emu_device_set_process(device, now, 0, 11);
    CHECK_INT(published(1, 16000), 16);
    WRITES(104, "00 03 41 07 41200000");
    CHECK_INT(published(1, 16000), 2);
    WRITES(104, "00 01 41 07 3F800000");
    CHECK_INT(published(1, 2000), 1);
    emu_device_set_process(device, now, 0, 11.5);
    CHECK_INT(published(1, 2000), 0);
    emu_device_set_process(device, now, 0, 12.5);
    CHECK_INT(published(1, 2000), 1);
    WRITES(104, "00 04 41 07 00000000");
    CHECK_INT(published(1, 2000), 1);
    emu_device_set_process(device, now, 0, 12.6);
    CHECK_INT(published(1, 2000), 1);
}

static void start_notifying(const char *timing) {
    start_revision(7);
    WRITES(116, "00 00 01");
    WRITES(117, timing);
    WRITES(109, "04 00");
    WRITES(118, "00 04");
    published(119, 1000);
}

TEST(an_event_repeats_until_it_is_acknowledged) {
    start_notifying("00 00007D00 001D4C00 00000000");
    emu_device_set_diagnostic(device, now, 0, 1, true);
    CHECK_INT(published(119, 1000), 0);
    emu_device_set_diagnostic(device, now, 0, 0, true);
    CHECK_INT(published(119, 3000), 3);
    CHECK_BYTES(last_data(), "00 0000FA00 0004 50 03");
    emu_device_set_diagnostic(device, now, 0, 0, false);
    READS(115, "00", "00 01 44 0000FA00 00007D00 001D4C00 00000000 00 01 0000000000" ZEROS_8);
    READS(119, "00", "00 0000FA00 0004 50 03");
    EXPECT(119, "00 0000FA01 0004 50 03", 8, "00 0000FA00 0004 50 03");
    EXPECT(119, "00 0000FA00 0004 50 03", 8, "00 00027100 0004 50 02");
    READS(119, "00 00027100 0004 50 02", "00 FFFFFFFF 0004 50 02");
    CHECK_INT(published(119, 59000), 0);
    CHECK_INT(published(119, 2000), 1);
}

TEST(a_glitch_shorter_than_the_debounce_is_no_event) {
    start_notifying("00 00007D00 001D4C00 0000FA00");
    emu_device_set_diagnostic(device, now, 0, 0, true);
    wait_ms(1000);
    emu_device_set_diagnostic(device, now, 0, 0, false);
    CHECK_INT(published(119, 5000), 0);
    emu_device_set_diagnostic(device, now, 0, 0, true);
    CHECK_INT(published(119, 2500), 1);
    CHECK_PART(1, 4, "00036B00");
}

TEST(events_need_burst_mode) {
    start_notifying("00 00007D00 001D4C00 00000000");
    WRITES(19, "000001");
    ask(PRIMARY, 115, "00");
    CHECK_PART(2, 1, "14");
    WRITES(109, "00 00");
    WRITES(19, "000002");
    CHECK_INT(published(119, 5000), 0);
    REFUSES(116, "01 00", 2);
    REFUSES(117, "01 00007D00 001D4C00 00000000", 9);
    REFUSES(118, "00 02", 2);
}

TEST(an_event_that_the_process_causes_is_stamped_when_it_happens) {
    start_notifying("00 00007D00 001D4C00 00000000");
    WRITES(118, "00 00");
    WRITES(116, "00 04");
    WRITES(34, "41200000");
    WRITES(118, "00 04");
    /* The current saturates at 10.3125 bar, 7.58 s after this step. */
    emu_device_set_process(device, now, 0, 15);
    wait_ms(30000);
    ask(PRIMARY, 119, "00");
    CHECK_PART(1, 4, "00043300");
}
