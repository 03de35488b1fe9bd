#include "helpers.h"

#include <stdio.h>

static const example_t *const example_lists[] = {universal_examples, common_practice_examples,
                                                 later_examples};

static void check_example(const example_t *example, bool is_request) {
    hart_device_t device = {.revision = example->revision};
    hart_frame_t frame = is_request ? request_of(example->command, example->hex)
                                    : answer_of(example->command, 0, example->hex);
    CHECK_TEXT(render_frame(&device, &frame), example->values);
    const hart_command_t *command = hart_command_find(NULL, example->command);
    REQUIRE(command != NULL);
    hart_layouts_t forms = is_request ? command->request : command->response;
    if (forms.count > 0 && !hart_layout_exact(forms, example->revision, frame.data.length)) {
        CHECK_TEXT("an illegal length", example->hex);
    }
}

TEST(every_command_decodes_as_its_specification_says) {
    static unsigned covered[UINT16_MAX + 1];
    for (size_t i = 0; i < COUNT_OF(example_lists); i++) {
        for (const example_t *example = example_lists[i]; example->hex; example++) {
            covered[example->command] |= example->direction;
            if (example->direction & REQUEST) {
                check_example(example, true);
            }
            if (example->direction & RESPONSE) {
                check_example(example, false);
            }
        }
    }
    for (const hart_command_t *command = hart_command_next(NULL, NULL); command;
         command = hart_command_next(NULL, command)) {
        CHECK_INT(covered[command->number] == BOTH ? -1 : command->number, -1);
    }
}

TEST(response_codes_are_those_of_the_tables) {
    // clang-format off
    static const struct {
        const char *commands;
        const char *codes;
    } tables[] = {
        {" 0 11 21 73 ", ""},
        {" 1 2 3 61 ", "6 8 16"},
        {" 6 ", "2 5 6 7 12 16 32"},
        {" 7 8 ", "16"},
        {" 9 ", "2 5 6 8 14 16 30"},
        {" 12 13 14 15 16 20 ", "16 32"},
        {" 17 19 49 58 ", "5 6 7 16 32"},
        {" 18 ", "5 6 7 9 16 32"},
        {" 22 ", "5 6 7 16 32 33 34 35 36"},
        {" 33 60 ", "2 5 6 8 16"},
        {" 34 59 ", "3 4 5 6 7 8 16 32"},
        {" 35 ", "2 5 6 7 8 9 10 11 12 13 14 16 18 29 32"},
        {" 36 ", "6 7 8 9 10 14 16 29 32"},
        {" 37 ", "6 7 9 10 14 16 29 32"},
        {" 38 ", "5 6 7 9 16"},
        {" 39 44 47 51 56 ", "2 5 6 7 16 32"},
        {" 40 ", "3 4 5 6 7 11 16 32"},
        {" 41 42 74 76 ", "6 16 32"},
        {" 43 ", "6 7 9 10 16 32"},
        {" 45 46 ", "3 4 5 6 7 9 11 16 32"},
        {" 48 ", "5 6 8 14 16"},
        {" 50 57 94 ", "6 16"},
        {" 52 ", "2 5 6 7 9 10 16 32"},
        {" 53 ", "5 6 7 11 12 16 32"},
        {" 54 63 70 ", "2 5 6 16 32"},
        {" 55 64 ", "2 3 4 5 6 7 8 16 32"},
        {" 62 119 ", "2 5 6 8"},
        {" 65 ", "5 6 7 8 9 10 11 12 13 14 15 16 28 29 32"},
        {" 66 ", "3 4 5 6 7 11 12 15 16 32"},
        {" 67 68 ", "3 4 5 6 7 9 11 12 15 16 32"},
        {" 69 ", "5 6 7 13 15 16 32"},
        {" 71 ", "5 6 10 11 16 32 33 34 35 36"},
        {" 72 ", "6 9 16 32"},
        {" 75 ", "2 5 6 9 16 21 22 32 33 34 35 36"},
        {" 77 ", "2 5 6 21 22 23 32 33 34 35 36"},
        {" 78 ", "2 5 6 8 9 30 32 33 34 35 36"},
        {" 79 ", "2 5 6 7 8 10 16 17 18 19 32 33 34 35 36"},
        {" 80 81 ", "5 6 17 19 32"},
        {" 82 ", "2 3 4 5 6 7 9 10 11 13 14 16 17 18 19 32 33 34 35 36"},
        {" 83 ", "2 5 6 7 16 17 19 32 33 34 35 36"},
        {" 84 86 96 98 101 115 ", "2 5 6"},
        {" 85 ", "2 5 6 21 22 32"},
        {" 87 116 ", "2 5 6 7 16"},
        {" 88 ", "3 4 5 6 7 16"},
        {" 89 ", "2 3 5 6 7 16"},
        {" 90 95 512 ", "6"},
        {" 91 ", "5 6 11"},
        {" 92 ", "2 3 4 5 6 7 8 11 16 17"},
        {" 93 ", "5 6 8 11"},
        {" 97 ", "2 5 6 7 8 9 10 11 12 13 16 32 33 34 35 36"},
        {" 99 ", "2 5 6 7 8 9 10 13 16 32 33 34 35 36"},
        {" 102 ", "2 5 6 7 9 16"},
        {" 103 117 ", "5 6 7 8 9 16 32 33 34 35 36"},
        {" 104 ", "2 3 4 5 6 7 9 11 12 13 16 32 33 34 35 36"},
        {" 105 ", "6 9 32"},
        {" 106 ", "6 8 16 32"},
        {" 107 108 ", "2 5 6 7 8 9"},
        {" 109 ", "2 5 6 7 8 9 16 32 33 34 35 36"},
        {" 110 ", "6 7 8 16"},
        {" 113 ", "5 6 10 11 12 16 17 19 32 33 34 35 36"},
        {" 114 ", "5 6 17 19 32 33 34 35 36"},
        {" 118 ", "2 5 6 7 8 14 16 32 33 34 35 36"},
        {" 513 ", "2 5 7 16 32 33 34 35 36"},
    };
    // clang-format on
    for (const hart_command_t *command = hart_command_next(NULL, NULL); command;
         command = hart_command_next(NULL, command)) {
        char number[16];
        const char *expected = "a table in this test";
        snprintf(number, sizeof number, " %d ", command->number);
        for (size_t i = 0; i < COUNT_OF(tables); i++) {
            expected = strstr(tables[i].commands, number) ? tables[i].codes : expected;
        }
        text_t codes = {0};
        for (size_t i = 0; i < command->code_count; i++) {
            text_add_format(&codes, "%s%d", i > 0 ? " " : "", command->codes[i].code);
            CU_ASSERT_PTR_NOT_NULL(hart_code_meaning(command, command->codes[i].code));
        }
        if (command->source == HART_SOURCE_SPECIFICATION) {
            CHECK_TEXT(text_string(&codes), expected);
        }
        text_free(&codes);
    }
}

TEST(the_counter_moves_as_the_addendum_says) {
    text_t moving = {0};
    for (const hart_command_t *command = hart_command_next(NULL, NULL); command;
         command = hart_command_next(NULL, command)) {
        if (command->counter == HART_COUNTER_MOVES) {
            text_add_format(&moving, "%d ", command->number);
        }
    }
    CHECK_TEXT(text_string(&moving),
               "6 17 18 19 22 34 35 36 37 43 44 45 46 47 49 51 52 53 55 56 59 79 82 83 "
               "87 88 92 97 99 102 103 104 107 108 109 113 116 117 118 513 ");
    text_free(&moving);
}

static void check_fields_abut(const hart_command_t *command, hart_layouts_t forms) {
    for (const hart_layout_t *form = forms.items; form < forms.items + forms.count; form++) {
        size_t end = 0;
        for (const hart_field_t *field = form->fields;
             field && field < form->fields + form->field_count; field++) {
            bool abuts = field->offset == end || (field->mask && field->offset + 1U == end);
            CHECK_INT(abuts && hart_layout_field(form, field->name) == field ? -1 : command->number,
                      -1);
            end = field->offset + field->length;
        }
        CHECK_INT(end >= form->max_length ? -1 : command->number, -1);
    }
}

TEST(fields_cover_every_byte_once) {
    for (const hart_command_t *command = hart_command_next(NULL, NULL); command;
         command = hart_command_next(NULL, command)) {
        if (command->request.count > 0) {
            check_fields_abut(command, command->request);
            check_fields_abut(command, command->response);
        }
    }
}

TEST(a_code_has_its_class_and_its_commands_meaning) {
    CHECK_INT(hart_code_class(8), HART_CLASS_WARNING);
    CHECK_INT(hart_code_class(14), HART_CLASS_WARNING);
    CHECK_INT(hart_code_class(112), HART_CLASS_WARNING);
    CHECK_INT(hart_code_class(29), HART_CLASS_ERROR);
    CHECK_INT(hart_code_class(33), HART_CLASS_ERROR);
    CHECK_INT(hart_code_class(255), HART_CLASS_ERROR);
    CHECK_TEXT(hart_code_meaning(hart_command_find(NULL, 35), 9), "Lower Range Value Too High");
    CHECK_TEXT(hart_code_meaning(hart_command_find(NULL, 18), 9), "Invalid Date Code Detected");
    CHECK_TEXT(hart_code_meaning(NULL, 64), "Command Not Implemented");
    CU_ASSERT_PTR_NULL(hart_code_meaning(hart_command_find(NULL, 1), 9));
    CU_ASSERT_TRUE(hart_code_is_listed(hart_command_find(NULL, 9), 7, 30));
    CU_ASSERT_FALSE(hart_code_is_listed(hart_command_find(NULL, 9), 6, 30));
}

TEST(a_numbers_class_depends_on_the_revision) {
    CHECK_INT(hart_number_class(48, 7), HART_NUMBER_UNIVERSAL);
    CHECK_INT(hart_number_class(48, 6), HART_NUMBER_COMMON_PRACTICE);
    CHECK_INT(hart_number_class(4, 7), HART_NUMBER_RESERVED);
    CHECK_INT(hart_number_class(126, 7), HART_NUMBER_NON_PUBLIC);
    CHECK_INT(hart_number_class(253, 5), HART_NUMBER_DEVICE_SPECIFIC);
    CHECK_INT(hart_number_class(512, 7), HART_NUMBER_COMMON_PRACTICE);
    CHECK_INT(hart_number_class(512, 6), HART_NUMBER_RESERVED);
    CHECK_INT(hart_number_class(1280, 6), HART_NUMBER_DEVICE_FAMILY);
    CHECK_INT(hart_number_class(64768, 7), HART_NUMBER_DEVICE_SPECIFIC);
    CHECK_INT(hart_number_class(65535, 7), HART_NUMBER_RESERVED);
}
