#include "safety/settings.h"
#include "unit.h"

/* No bytes if the answer does not hold the value. */
static hart_bytes_t value_from(uint16_t write, unsigned revision, const char *answer_hex) {
    static uint8_t buffer[HART_MAX_DATA];
    hart_writer_t value = hart_writer_on(buffer, sizeof buffer);
    const setting_t *setting = setting_written_by(write, revision);
    REQUIRE(setting != NULL);
    hart_frame_t answer = {.data = unit_hex(answer_hex)};
    return (hart_bytes_t){buffer, setting_take_value(setting, &answer, &value) ? value.length : 0};
}

TEST(a_value_is_the_request_that_writes_it) {
    const char *information = "00 01 07 41200000 3f800000 40000000 00 fa 00";
    CHECK_BYTES(value_from(35, 7, information), "07 41200000 3f800000");
    CHECK_BYTES(value_from(36, 7, information), "07 41200000 3f800000");
    CHECK_BYTES(value_from(34, 7, information), "40000000");
    CHECK_BYTES(value_from(47, 7, information), "01");
    CHECK_BYTES(value_from(53, 7, "00 02 40 20 41c80000 c0 00000000"), "02 20");
    CHECK_BYTES(value_from(53, 5, "02 20 41c80000"), "02 20");
    CHECK_BYTES(value_from(79, 7, "00 02 40 20 41c80000 c0 00000000"), "02 00 20 41c80000 c0");
    CHECK_BYTES(value_from(66, 7, "01 27 41400000 42480000"), "01 27 7fa00000");
    CHECK_BYTES(value_from(118, 7, "00 01 71 ffffffff"), "00 01");
}

TEST(burst_settings_have_the_form_of_the_revision) {
    const char *hart7 = "01 1f 0001fafafafafafa 02 03 0009 00007d00 0000fa00 01 41 07 3f800000";
    CHECK_BYTES(value_from(109, 7, hart7), "01 02");
    CHECK_BYTES(value_from(108, 7, hart7), "0009 02");
    CHECK_BYTES(value_from(107, 7, hart7), "0001fafafafafafa 02");
    CHECK_BYTES(value_from(103, 7, hart7), "02 00007d00 0000fa00");
    CHECK_BYTES(value_from(104, 7, hart7), "02 01 41 07 3f800000");
    CHECK_BYTES(value_from(108, 6, "00 03 0001fafa"), "03");
    CHECK_BYTES(value_from(107, 6, "00 03 0001fafa"), "0001fafa");
}

TEST(a_lock_is_on_or_off_whoever_holds_it) {
    CHECK_BYTES(value_from(71, 7, "04"), "00");
    CHECK_BYTES(value_from(71, 7, "0f"), "01");
}

TEST(a_short_answer_gives_no_value) {
    CHECK_BYTES(value_from(35, 7, "00 01 07 41200000 3f8000"), "");
    CHECK_BYTES(value_from(59, 5, "fe 26 4e 05 05 01 01 08 00 000001"), "");
    CHECK_BYTES(value_from(71, 7, ""), "");
}

static bool ranges_agree(const char *a, const char *b) {
    return setting_values_agree(setting_written_by(35, 7), unit_hex(a), unit_hex(b));
}

TEST(only_floats_may_differ_and_only_by_rounding) {
    CU_ASSERT(ranges_agree("07 41200000 00000000", "07 41200001 33000000"));
    CU_ASSERT(ranges_agree("07 7fa00000 7f800000", "07 7fa00000 7f800000"));
    CU_ASSERT(!ranges_agree("07 41200000 00000000", "07 41210000 00000000"));
    CU_ASSERT(!ranges_agree("07 41200000 00000000", "08 41200000 00000000"));
    CU_ASSERT(!ranges_agree("07 41200000 00000000", "07 7fa00000 00000000"));
    CU_ASSERT(!ranges_agree("07 7f800000 00000000", "07 7f800000 41200000"));
}

TEST(every_setting_is_read_by_a_read_and_fits_its_write) {
    const setting_t *setting = NULL;
    for (size_t i = 0; (setting = setting_at(i)) != NULL; i++) {
        const hart_command_t *read = hart_command_find(NULL, setting->read);
        const hart_command_t *write = hart_command_find(NULL, setting->write);
        REQUIRE(read != NULL && write != NULL);
        CHECK_INT(read->effect, HART_EFFECT_READ);
        CU_ASSERT(write->effect == HART_EFFECT_WRITE || write->effect == HART_EFFECT_DISRUPT);
        size_t length = setting->parts[0].length + setting->parts[1].length;
        if (length > 0 && length < SETTING_REST) {
            CU_ASSERT_PTR_NOT_NULL(hart_layout_exact(write->request, setting->until, length));
        }
    }
}
