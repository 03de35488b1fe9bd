#include "serial/echo.h"
#include "serial/marks.h"
#include "unit.h"

static echo_match_t match(const char *sent, const char *received, size_t *length) {
    hart_bytes_t bytes = unit_hex(received);
    medium_char_t characters[64] = {0};
    for (size_t i = 0; i < bytes.length; i++) {
        characters[i].value = bytes.data[i];
    }
    *length = 0;
    return echo_match(unit_hex(sent), characters, bytes.length, length);
}

TEST(an_echo_is_found_despite_noise_and_lost_preambles) {
    size_t length;
    CHECK_INT(match("0280000082", "00 ff 0280000082 ffff06", &length), ECHO_FOUND);
    CHECK_INT(length, 7);
    CHECK_INT(match("028000", "ffffff 028000 ffff", &length), ECHO_FOUND);
    CHECK_INT(length, 6);
}

TEST(an_answer_is_no_echo) {
    size_t length;
    CHECK_INT(match("0280000082", "ffffff", &length), ECHO_POSSIBLE);
    CHECK_INT(match("0280000082", "ffffff 0280", &length), ECHO_POSSIBLE);
    CHECK_INT(match("0280000082", "ffffff 06", &length), ECHO_ABSENT);
    CHECK_INT(match("0280000082", "ffffff 0680 0280000082", &length), ECHO_ABSENT);
    CHECK_INT(length, 0);
}

TEST(marks_are_undone_wherever_a_read_splits_them) {
    hart_bytes_t marked = unit_hex("ffff ffff 06 ff0080 00 ff00ff ffff");
    for (size_t split = 0; split <= marked.length; split++) {
        marks_t marks = {0};
        port_char_t characters[16];
        size_t count = marks_decode(&marks, -1, hart_bytes_slice(marked, 0, split), characters);
        count += marks_decode(&marks, -1, hart_bytes_from(marked, split), characters + count);
        text_t text = {0};
        for (size_t i = 0; i < count; i++) {
            text_add_format(&text, " %s%02x", characters[i].errors != 0 ? "!" : "",
                            characters[i].value);
        }
        CHECK_TEXT(text_string(&text), " ff ff 06 !80 00 !ff ff");
        text_free(&text);
    }
}
