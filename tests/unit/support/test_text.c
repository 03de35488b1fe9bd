#include "unit.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static void check_float(float value, const char *expected) {
    text_t text = {0};
    text_add_float(&text, value);
    CHECK_TEXT(text_string(&text), expected);
    text_free(&text);
}

TEST(floats_are_short) {
    check_float(12.5F, "12.5");
    check_float(0.1F, "0.1");
    check_float(-0.00025F, "-0.00025");
    check_float(100, "100");
    check_float(0, "0");
    check_float(1.0F / 3, "0.33333334");
    check_float(1e20F, "1e20");
    check_float(FLT_MAX, "3.4028235e38");
    check_float(FLT_TRUE_MIN, "1e-45");
    check_float(-INFINITY, "-Infinity");
    check_float(NAN, "NaN");
}

TEST(floats_read_back_exactly) {
    uint64_t seed = 7;
    text_t text = {0};
    unsigned wrong = 0;
    for (uint32_t round = 0; round < 200000; round++) {
        /* The first rounds are the powers of two, where the neighbours are unevenly spaced. */
        uint32_t bits = round < 255 ? round << 23 : unit_random(&seed);
        float value;
        memcpy(&value, &bits, sizeof value);
        text.length = 0;
        text_add_float(&text, value);
        const char *printed = text_string(&text);
        wrong += !isnan(value) &&
                 (strtof(printed, NULL) != value || (float)strtod(printed, NULL) != value);
    }
    CHECK_INT(wrong, 0);
    text_free(&text);
}

TEST(integers_and_hex) {
    text_t text = {0};
    text_add_int(&text, INT64_MIN);
    text_add_char(&text, ' ');
    text_add_uint(&text, UINT64_MAX);
    text_add_char(&text, ' ');
    text_add_digits(&text, 7, 3);
    text_add_char(&text, ' ');
    text_add_hex(&text, unit_hex("0a ff").data, 2, ':');
    CHECK_TEXT(text_string(&text), "-9223372036854775808 18446744073709551615 007 0a:ff");
    text_free(&text);
}

static void check_escape(void (*add)(text_t *, const char *, size_t), const char *input,
                         const char *expected) {
    text_t text = {0};
    add(&text, input, strlen(input));
    CHECK_TEXT(text_string(&text), expected);
    text_free(&text);
}

TEST(foreign_text_stays_text) {
    check_escape(text_add_for_terminal, "é\033[2J\xc2\x9b", "é\\x1b[2J\\x9b");
    check_escape(text_add_for_terminal, "a\xff\xc0\x80", "a\uFFFD\uFFFD\uFFFD");
    check_escape(text_add_for_xml, "<a b='&'>\001", "&lt;a b=&#39;&amp;&#39;&gt;\\x01");
    check_escape(text_add_json_string, "\"\\\n", "\"\\\"\\\\\\u000a\"");
    check_escape(text_add_csv_cell, " =1+1", "\"' =1+1\"");
    check_escape(text_add_csv_cell, "a\"b\t", "\"a\"\"b\\x09\"");
}
