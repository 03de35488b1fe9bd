#include "helpers.h"

static const char *render_answer(const hart_device_t *device, uint16_t command, uint8_t code,
                                 const char *data) {
    hart_frame_t frame = answer_of(command, code, data);
    return render_frame(device, &frame);
}

static void learn(hart_device_t *device, uint16_t command, const char *data) {
    hart_frame_t frame = answer_of(command, 0, data);
    hart_device_learn(device, &frame);
}

static const char *words_of(uint16_t command, const char *data, const char *name) {
    static char words[HART_TEXT_CAPACITY];
    hart_frame_t frame = answer_of(command, 0, data);
    hart_decoded_t decoded;
    hart_decode(NULL, NULL, &frame, &decoded);
    const hart_value_t *value = hart_decoded_value(&decoded, name);
    REQUIRE(value != NULL);
    hart_value_words(value, words, sizeof words);
    return words;
}

TEST(an_error_has_no_fields_and_a_warning_has) {
    CHECK_TEXT(render_answer(NULL, 1, 16, ""), "");
    CHECK_TEXT(render_answer(NULL, 22, 33, ""), "");
    CHECK_TEXT(render_answer(NULL, 1, 0xC0, ""), "");
    CHECK_TEXT(render_answer(NULL, 1, 6, "07 41480000"), "rest=0741480000");
    CHECK_TEXT(render_answer(NULL, 1, 8, "07 41480000"), "pv_units=7 pv=12.5[bar]");
}

TEST(short_and_long_data_lose_nothing) {
    CHECK_TEXT(render_answer(NULL, 1, 0, "07 4148"), "pv_units=7 rest=4148");
    CHECK_TEXT(render_answer(NULL, 1, 0, "07 41480000 99"), "pv_units=7 pv=12.5[bar] rest=99");
    CHECK_TEXT(render_answer(NULL, 200, 0, "0102"), "rest=0102");
}

TEST(without_a_revision_the_length_picks_the_layout) {
    CHECK_CONTAINS(render_answer(NULL, 9, 0, "00 00 41 07 3f800000 c0 00007d00"),
                   "=192 time_stamp=00:00:01.000");
    CHECK_CONTAINS(render_answer(NULL, 9, 0, "00 0041073f800000c0*2"),
                   "slot1_value=1[bar] slot1_status=192");
    CHECK_CONTAINS(render_answer(NULL, 15, 0, "00*16 26"), "distributor=38");
}

TEST(the_revision_picks_the_layout) {
    hart_device_t device = {0};
    learn(&device, 0, "fe 26 4e 05 06 03 0c 28 00 000102 06 08 0203 00");
    CHECK_CONTAINS(render_answer(&device, 9, 0, "00 00 41 07 3f800000 c0 00007d00"),
                   "slot1_code=0 ");
    CHECK_CONTAINS(render_answer(&device, 48, 0, "00*8 01"), "outputs_saturated=01");
    hart_frame_t newer_request = request_of(38, "0102");
    CHECK_TEXT(render_frame(&device, &newer_request), "change_counter=258");
}

TEST(an_identity_states_its_own_revision) {
    hart_device_t device = {.revision = 7};
    CHECK_CONTAINS(render_answer(&device, 75, 0, "fe e6 4e 05 05 03 0c 08 00 000102"),
                   "manufacturer_id=230 device_type=78");
    CHECK_INT(hart_identity_address(bytes_of("fe e6 4e 05 05 03 0c 08 00 000102")), 0x264E000102);
}

TEST(a_classification_picks_expanded_units) {
    hart_device_t device = {0};
    CHECK_TEXT(render_answer(&device, 1, 0, "ae 3f800000"), "pv_units=174 pv=1");
    learn(&device, 8, "41 6a 00 00");
    CHECK_CONTAINS(render_answer(&device, 3, 0, "40800000 ae 3f800000 b1 40000000"),
                   "pv=1[hPa] sv_units=177 sv=2[L/d]");
    CHECK_CONTAINS(render_answer(&device, 35, 0, "ae 41200000 00000000"), "upper=10[hPa]");
    CHECK_CONTAINS(render_answer(&device, 65, 0, "01 b1 41200000 00000000"), "upper=10[L/d]");

    hart_device_t mapped = {0};
    const char *information = "02 000000 b1 42c80000 00*12 6a fa";
    CHECK_CONTAINS(render_answer(&mapped, 54, 0, information), "upper_limit=100[L/d]");
    learn(&mapped, 54, information);
    learn(&mapped, 50, "02 fa fa fa");
    CHECK_CONTAINS(render_answer(&mapped, 33, 0, "02 b1 3f800000"), "1[L/d]");
    CHECK_CONTAINS(render_answer(&mapped, 1, 0, "b1 3f800000"), "1[L/d]");
}

TEST(a_voltage_mode_device_has_its_loop_current_in_volts) {
    hart_device_t device = {0};
    learn(&device, 0, "fe 26 4e 05 06 03 0c 29 00 000102 06 08 0203 00");
    CHECK_CONTAINS(render_answer(&device, 2, 0, "40400000 42480000"), "loop_current=3[V]");
}

TEST(tags_are_learnt_only_from_sound_answers) {
    hart_device_t device = {0};
    hart_frame_t damaged = answer_of(13, 0, "414b71c31820 820820*4 010100");
    damaged.checksum_ok = false;
    hart_device_learn(&device, &damaged);
    CHECK_TEXT(device.tag, "");
    learn(&device, 13, "414b71c31820 820820*4 010100");
    learn(&device, 22, "fc*32");
    CHECK_TEXT(device.tag, "PT-101");
    CHECK_INT(strlen(device.long_tag), 64);
}

TEST(values_are_explained_in_words) {
    CHECK_TEXT(words_of(13, "820820*6 000000", "date"), "invalid date (day 0, month 0, year 1900)");
    CHECK_TEXT(words_of(13, "820820*6 1d027c", "date"), "");
    CHECK_TEXT(words_of(1, "07 7fa00000", "pv"), "NaN");
    CHECK_TEXT(words_of(1, "07 ff800000", "pv"), "-Infinity");
    CHECK_TEXT(words_of(1, "fa 7fa00000", "pv_units"), "Not Used");
    CHECK_TEXT(words_of(1, "dc 00000000", "pv_units"), "");
    CHECK_TEXT(words_of(76, "83", "lock_status"), "Device Locked, Lock Is Permanent, 0x80");
    CHECK_TEXT(words_of(79, "00 01 07 00000000 30", "status"), "Bad, Constant");
    CHECK_TEXT(words_of(79, "00 01 07 00000000 c1", "status"), "Good, 0x01");
    CHECK_TEXT(words_of(523, "00 04 33 21", "status_map"), "Failure x2, Maintenance Required, 2");
}

TEST(hartip_bodies_decode) {
    hartip_message_t message;
    hart_decoded_t decoded;
    hartip_parse(bytes_of("01 01 00 08 0001 000d 01 00015f90"), &message);
    hart_decode_hartip(&message, &decoded);
    CHECK_TEXT(render(&decoded), "host_type=1 inactivity_time=90000[ms]");

    hartip_parse(bytes_of("01 01 05 00 0002 0059 00 01 0000000065df2b00 ff*8 0004 003a"
                          " 0a000001 00*16 c000 13e6 0000000000015180 ff*8 0011 0001 0002"
                          " 00000003 00000004 00000005 99"),
                 &message);
    hart_decode_hartip(&message, &decoded);
    CHECK_TEXT(render(&decoded),
               "first_record=0 record_count=1 power_up_time=2024-02-28T12:45:52Z "
               "security_change_time=none server_status=4 record_length=58 rest=99");
    REQUIRE(hart_decode_audit_record(&message, 0, &decoded));
    CHECK_TEXT(
        render(&decoded),
        "client_ipv4=10.0.0.1 client_ipv6=0:0:0:0:0:0:0:0 client_port=49152 server_port=5094 "
        "connect_time=1970-01-02T00:00:00Z disconnect_time=none session_flags=17 "
        "first_change_counter=1 last_change_counter=2 publishes=3 requests=4 responses=5");
    CHECK_INT(decoded.values[2].offset, 42);
    CU_ASSERT_FALSE(hart_decode_audit_record(&message, 1, &decoded));
}
