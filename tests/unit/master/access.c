#include "master/access.h"
#include "hartcheck/catalogue.h"
#include "unit.h"

#define TO_DEVICE "82 a601000001"

static access_t access;

static const char *verdict(const access_need_t *need) {
    return need->server       ? "server"
           : need->undeclared ? "undeclared"
                              : access_level_name(need->level);
}

/* The check byte is added. */
static const char *frame_needs(const char *hex) {
    uint8_t bytes[512];
    hart_writer_t frame = hart_writer_on(bytes, sizeof bytes);
    REQUIRE(hart_put_hex(&frame, hex));
    hart_put_u8(&frame, hart_checksum(hart_writer_bytes(&frame)));
    access_need_t need = {0};
    access_judge_frame(&access, hart_writer_bytes(&frame), &need);
    return verdict(&need);
}

static const char *messages_need(const char *hex) {
    access_need_t need = {0};
    access_judge_hartip(&access, unit_hex(hex), &need);
    return verdict(&need);
}

TEST(a_plain_request_needs_the_effect_of_its_command) {
    CHECK_TEXT(frame_needs("02 80 00 00"), "read");
    CHECK_TEXT(frame_needs(TO_DEVICE "13 03 000001"), "write");
    CHECK_TEXT(frame_needs(TO_DEVICE "2a 00"), "disrupt");
    CHECK_TEXT(frame_needs(TO_DEVICE "2b 00"), "calibrate");
    CHECK_TEXT(frame_needs(TO_DEVICE "30 00"), "read");
    CHECK_TEXT(frame_needs(TO_DEVICE "30 01 00"), "write");
}

TEST(a_malformed_write_is_still_a_write) {
    CHECK_TEXT(frame_needs(TO_DEVICE "13 00"), "write");
    CHECK_TEXT(frame_needs(TO_DEVICE "13"), "write");
    CHECK_TEXT(frame_needs(TO_DEVICE "13 09 00"), "write");
    CHECK_TEXT(frame_needs("86 a601000001 13 00"), "write");
    CHECK_TEXT(frame_needs("87 a601000001 13 00"), "write");
    CHECK_TEXT(frame_needs("02 80 13 00"), "write");
    CHECK_TEXT(frame_needs(TO_DEVICE "30 00 0000"), "write");
    CHECK_TEXT(frame_needs(TO_DEVICE "1f 00 002a"), "disrupt");
}

TEST(expansion_bytes_are_also_read_as_hart_5_reads_them) {
    CHECK_TEXT(frame_needs("a2 a601000001 00 01 00"), "read");
    CHECK_TEXT(frame_needs("a2 a601000001 2a 01 00"), "disrupt");
    CHECK_TEXT(frame_needs("a2 a601000001 00 2a 00"), "disrupt");
}

TEST(a_frame_hidden_in_the_data_counts) {
    CHECK_TEXT(frame_needs(TO_DEVICE "01 0b ffff 82a6010000012a000e"), "disrupt");
    CHECK_TEXT(frame_needs(TO_DEVICE "01 0b ffff 82a6010000012a0000"), "read");
    CHECK_TEXT(frame_needs(TO_DEVICE "01 00 ffff 82a6010000012a0000"), "disrupt");
}

TEST(wrappers_are_looked_into) {
    CHECK_TEXT(frame_needs(TO_DEVICE "1f 01 02"), "read");
    CHECK_TEXT(frame_needs(TO_DEVICE "1f 02 0208"), "read");
    CHECK_TEXT(frame_needs(TO_DEVICE "1f 02 0209"), "write");
    CHECK_TEXT(frame_needs(TO_DEVICE "1f 04 001f 002b"), "calibrate");
    CHECK_TEXT(frame_needs(TO_DEVICE "4d 0b 000005 82a601000002 3000"), "read");
    CHECK_TEXT(frame_needs(TO_DEVICE "4d 0a 000005 82a601000002 2a"), "disrupt");
    CHECK_TEXT(frame_needs(TO_DEVICE "4d 09 000005 0280 1f02 0209"), "write");
    CHECK_TEXT(frame_needs(TO_DEVICE "4e 07 02 000100 000200"), "read");
    CHECK_TEXT(frame_needs(TO_DEVICE "4e 06 01 000100 002a"), "disrupt");
    CHECK_TEXT(frame_needs(TO_DEVICE "63 04 00 002b00"), "calibrate");
    CHECK_TEXT(frame_needs(TO_DEVICE "61 05 000000 0082"), "undeclared");
    CU_ASSERT_STRING_NOT_EQUAL(frame_needs(TO_DEVICE "63 04 00 ffff00"), "undeclared");
    CHECK_TEXT(frame_needs(TO_DEVICE "1f 10 001f001f001f001f001f001f001f0001"), "undeclared");
}

TEST(hartip_messages_are_looked_into) {
    CHECK_TEXT(messages_need("010000000001000d 0100007530"), "read");
    CHECK_TEXT(messages_need("010005000001000a 00ff"), "read");
    CHECK_TEXT(messages_need("0100030000010011 82a601000001010025"), "read");
    CHECK_TEXT(messages_need("0100030000010013 ffff82a6010000012a000e"), "disrupt");
    CHECK_TEXT(messages_need("0100040000010010 0000 000100 002b00"), "calibrate");
    CHECK_TEXT(messages_need("0100020000010008 090f030000020011 82a6010000012a000e"), "disrupt");
    CHECK_TEXT(messages_need("0100030000010000 82a6010000012a000e"), "disrupt");
    CHECK_TEXT(messages_need("01000300000100ff 82a6010000012a"), "disrupt");
    CHECK_TEXT(messages_need("010004000001000d 0000 000100 002a00"), "disrupt");
    CHECK_TEXT(messages_need("0100630000010011 82a6010000012a000e"), "disrupt");
    CHECK_TEXT(messages_need("010004000001000d 0000 021d00"), "server");
}

TEST(a_command_with_no_known_effect_has_to_be_declared) {
    CHECK_TEXT(frame_needs(TO_DEVICE "7a 00"), "undeclared");
    CHECK_TEXT(frame_needs(TO_DEVICE "82 00"), "undeclared");
    CHECK_TEXT(frame_needs(TO_DEVICE "7f 00"), "disrupt");
    access_declare(&access, 130, ACCESS_READ);
    access_declare(&access, 42, ACCESS_READ);
    access_declare(&access, 1, ACCESS_WRITE);
    CHECK_TEXT(frame_needs(TO_DEVICE "82 00"), "read");
    CHECK_TEXT(frame_needs(TO_DEVICE "2a 00"), "disrupt");
    CHECK_TEXT(frame_needs(TO_DEVICE "01 00"), "write");
    CHECK_TEXT(frame_needs(TO_DEVICE "4e 07 02 008200 008300"), "undeclared");
    access.declared_count = 0;
}

TEST(no_level_alone_lets_a_server_command_or_an_undeclared_one_pass) {
    static access_t all = {.level = ACCESS_CALIBRATE};
    static const uint16_t barred[] = {122, 128, 253, 258, 539, 541, 543, 547, 64768};
    for (size_t i = 0; i < COUNT_OF(barred); i++) {
        access_need_t need = {0};
        access_judge_command(&all, barred[i], (hart_bytes_t){0}, &need);
        CU_ASSERT_FALSE(access_allows(&all, &need, NULL));
    }
}

TEST(at_read_only_commands_that_read_can_pass) {
    for (uint32_t number = 0; number <= UINT16_MAX; number++) {
        access_need_t need = {0};
        access_judge_command(&access, (uint16_t)number,
                             (hart_bytes_t){(const uint8_t[]){1, 1, 1, 1, 1, 1, 1, 1, 1}, 9},
                             &need);
        const hart_command_t *command = hart_command_find(NULL, (uint16_t)number);
        if (access_allows(&access, &need, NULL)) {
            CU_ASSERT(command != NULL && (command->effect == HART_EFFECT_READ || number == 77));
        }
    }
}

TEST(a_refusal_says_what_would_allow_it) {
    access_need_t need = {0};
    problem_t problem;
    access_judge_command(&access, 78, unit_hex("02 002300 000100"), &need);
    CU_ASSERT_FALSE(access_allows(&access, &need, &problem));
    CHECK_CONTAINS(problem.message, "command 35 (");
    CHECK_CONTAINS(problem.message, "needs --allow write");
}
