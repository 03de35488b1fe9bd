#include "helpers.h"

#include "hartcheck/embedded.h"

#include <stdio.h>

/* "1:pv_units=7 ...|2:...", then what is left over. */
static const char *render_walk(hart_walk_t walk) {
    static char result[1024];
    text_t text = {0};
    hart_embedded_t embedded;
    while (hart_walk_next(&walk, &embedded)) {
        text_add_format(&text, "%d:%s", embedded.frame.command,
                        render_frame(NULL, &embedded.frame));
        text_add_format(&text, embedded.frame.missing ? " lacks %zu|" : "|",
                        embedded.frame.missing);
    }
    text_add_hex(&text, walk.rest.data, walk.rest.length, 0);
    snprintf(result, sizeof result, "%s", text_string(&text));
    text_free(&text);
    return result;
}

static const char *carried_by(hart_frame_t frame) {
    return render_walk(hart_walk_frame(&frame));
}

TEST(commands_are_found_inside_others) {
    CHECK_TEXT(carried_by(request_of(77, "00 01 05 82 a392000001 09 01 03")), "9:slot0_code=3|");
    CHECK_TEXT(carried_by(answer_of(77, 0, "00 01 86 a392000001 01 07 0040 07 41480000 ee")),
               "1:pv_units=7 pv=12.5[bar]|ee");
    CHECK_TEXT(carried_by(answer_of(77, 0, "00 01 86 a392000001 1f 07 0000 0200 444500")),
               "512:country=DE si_units=0|");
    CHECK_TEXT(carried_by(answer_of(77, 33, "")), "");
    CHECK_TEXT(carried_by(request_of(77, "00 01 05 07 80")), "0780");
    CHECK_TEXT(carried_by(request_of(78, "02 0001 00 0036 01 02")), "1:|54:variable=2|");
    CHECK_TEXT(carried_by(answer_of(78, 30, "00 02 0010 04 00 000102 0001 06 00 07")),
               "16:assembly_number=258|1:pv_units=7 lacks 4|");
    CHECK_TEXT(carried_by(answer_of(98, 0, "00 003b 01 05")), "59:response_preambles=5|");
    CHECK_TEXT(carried_by(request_of(98, "00 003b 01 05")), "");
    CHECK_TEXT(carried_by(answer_of(1, 0, "07 41480000")), "");

    hartip_message_t direct;
    hartip_parse(bytes_of("01 01 04 00 0001 0015 0000 0010 04 00 000102 0001 01 10"), &direct);
    CHECK_TEXT(render_walk(hart_walk_direct(&direct)), "16:assembly_number=258|1:|");
}

static const char *impact_of(uint16_t command, const char *data) {
    static char result[64];
    hart_frame_t request = request_of(command, data);
    hart_impact_t impact = hart_request_impact(NULL, &request);
    snprintf(result, sizeof result, impact.has_unknown ? "%s %d, unknown %d" : "%s %d",
             hart_effect_name(impact.effect), impact.command, impact.unknown_command);
    return result;
}

TEST(what_a_request_does_depends_on_its_data) {
    CHECK_TEXT(impact_of(48, ""), "read 48");
    CHECK_TEXT(impact_of(48, "00"), "write 48");
    CHECK_TEXT(impact_of(38, ""), "write 38");
    CHECK_TEXT(impact_of(17, ""), "write 17");
    CHECK_TEXT(impact_of(89, "00*10"), "read 89");
    CHECK_TEXT(impact_of(89, "01 00*9"), "write 89");
    CHECK_TEXT(impact_of(89, ""), "write 89");
    CHECK_TEXT(impact_of(119, "00"), "read 119");
    CHECK_TEXT(impact_of(119, "00*8"), "write 119");
    CHECK_TEXT(impact_of(130, ""), "read 130, unknown 130");
}

TEST(what_a_request_does_includes_what_it_carries) {
    CHECK_TEXT(impact_of(31, "002a"), "disrupt 42");
    CHECK_TEXT(impact_of(31, "00"), "read 31");
    CHECK_TEXT(impact_of(78, "01 0001 00 002b 00"), "calibrate 43");
    CHECK_TEXT(impact_of(78, "01 002a"), "disrupt 42");
    CHECK_TEXT(impact_of(78, "01 0030 09"), "write 48");
    CHECK_TEXT(impact_of(77, "00 00 05 82 a392000001 4e 06 01 001f 02 002d"), "calibrate 45");
    CHECK_TEXT(impact_of(77, "00 00 05 82 a392000001 2a"), "read 77, unknown 77");
    CHECK_TEXT(impact_of(77, "00 00 05 82 a392000001 1f 02"), "read 77, unknown 31");
    CHECK_TEXT(impact_of(99, "00 0028 04 41400000"), "disrupt 40");
    CHECK_TEXT(impact_of(97, "00 91 fb 002b 010100 00000000"), "calibrate 43");
    CHECK_TEXT(impact_of(97, "00 90 00 ffff 010100 00000000"), "write 97");
}

/* The bytes as hex, with "xx" for each hidden one. */
static const char *masked(hart_bytes_t bytes, bool is_hartip) {
    static char result[2048];
    bool hidden[1024];
    bool has_secret =
        is_hartip ? hart_secrets_in_hartip(bytes, hidden) : hart_secrets_in_frame(bytes, hidden);
    for (size_t i = 0; i < bytes.length; i++) {
        snprintf(result + 2 * i, 3, has_secret && hidden[i] ? "xx" : "%02x", bytes.data[i]);
    }
    return result;
}

TEST(only_the_secret_is_hidden_in_sound_traffic) {
    CHECK_TEXT(masked(request_of(546, "02 a1a2").bytes, false), "82a3920000011f05022202xxxxxx");
    CHECK_TEXT(masked(answer_of(546, 10, "").bytes, false), "86a3920000011f040a00022287");
    CHECK_TEXT(masked(answer_of(16, 0, "022200").bytes, false), "86a3920000011005000002220083");
    CHECK_CONTAINS(masked(request_of(541, "01 00 a1*64 69*128").bytes, false), "xxxx6969");
    CHECK_CONTAINS(masked(request_of(77, "00 00 05 02 80 4e 07 01 0222 03 02 a1a2").bytes, false),
                   "02220302xxxxxx");
    CHECK_TEXT(masked(bytes_of("01 00 04 00 0001 0013 0000 0222 03 02a1a2 0001 00"), true),
               "0100040000010013000002220302xxxx000100");
}

TEST(a_damaged_command_that_fits_its_layout_is_shown) {
    hart_bytes_t whole = answer_of(543, 0, "0202 61*64").bytes;
    CHECK_CONTAINS(masked(hart_bytes_slice(whole, 0, whole.length - 1), false), "02026161");
    whole = request_of(545, "61*64").bytes;
    CU_ASSERT_PTR_NULL(strstr(masked(hart_bytes_slice(whole, 0, whole.length - 1), false), "6161"));
}

TEST(damage_does_not_uncover_a_secret) {
    hart_bytes_t whole = answer_of(542, 0, "01 00 42 a1*66 69*128").bytes;
    uint8_t copy[HART_MAX_FRAME];
    for (size_t at = 0; at < whole.length; at++) {
        CU_ASSERT_PTR_NULL(strstr(masked(hart_bytes_slice(whole, 0, at + 1), false), "a1a1"));
        memcpy(copy, whole.data, whole.length);
        copy[at] ^= 0x84;
        CU_ASSERT_PTR_NULL(strstr(masked((hart_bytes_t){copy, whole.length}, false), "a1a1"));
        memmove(copy + at, copy + at + 1, whole.length - at - 1);
        CU_ASSERT_PTR_NULL(strstr(masked((hart_bytes_t){copy, whole.length - 1}, false), "a1a1"));
    }
    CU_ASSERT_PTR_NULL(strstr(masked(request_of(78, "01 0222 02 04 a1*4").bytes, false), "a1"));
}
