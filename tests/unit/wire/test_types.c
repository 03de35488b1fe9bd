#include "unit.h"

#include <math.h>

TEST(packed_ascii) {
    uint8_t bytes[8];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    CU_ASSERT(!hart_put_packed(&writer, "NINE LONG", 6) && !hart_put_packed(&writer, "{", 6));
    CU_ASSERT(hart_put_packed(&writer, "ab-1", 6));
    CHECK_BYTES(hart_writer_bytes(&writer), "04 2b 71 82 08 20");
    char text[HART_TEXT_CAPACITY];
    CHECK_INT(hart_unpack_ascii(unit_hex("04 2b 71 ff ff ff 82 08 20"), text, sizeof text), 8);
    CHECK_TEXT(text, "AB-1????");
}

TEST(latin1) {
    uint8_t bytes[8];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    CU_ASSERT(!hart_put_latin1(&writer, "€", 4) && !hart_put_latin1(&writer, "12345", 4));
    CU_ASSERT(hart_put_latin1(&writer, "°é", 4));
    CHECK_BYTES(hart_writer_bytes(&writer), "b0 e9 00 00");
    char text[HART_TEXT_CAPACITY];
    hart_unpack_latin1(hart_writer_bytes(&writer), text, sizeof text);
    CHECK_TEXT(text, "°é");
    hart_unpack_latin1(hart_writer_bytes(&writer), text, 4);
    CHECK_TEXT(text, "°");
}

TEST(numbers) {
    CU_ASSERT(hart_get_float(unit_hex("41 48 00 00"), 0) == 12.5F);
    CU_ASSERT(hart_get_double(unit_hex("c0 29 00 00 00 00 00 00"), 0) == -12.5);
    CHECK_INT(hart_get_int(unit_hex("ff fe"), 0, 2), -2);
    CHECK_INT(hart_get_uint(unit_hex("01 02"), 0, 3), 0);
    uint8_t bytes[4];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    hart_put_float(&writer, NAN);
    CHECK_BYTES(hart_writer_bytes(&writer), "7f a0 00 00");
    hart_put_u8(&writer, 1);
    CU_ASSERT(writer.overflowed);
}

TEST(dates) {
    CU_ASSERT(hart_date_is_valid(hart_get_date(unit_hex("1d 02 64"), 0)));
    CU_ASSERT(!hart_date_is_valid(hart_get_date(unit_hex("1d 02 00"), 0)));
    CU_ASSERT(!hart_date_is_valid(hart_get_date(unit_hex("00 00 00"), 0)));
    CU_ASSERT(!hart_date_is_valid(hart_get_date(unit_hex("1f 04 7e"), 0)));
}

TEST(hex_needs_whole_bytes) {
    uint8_t bytes[4];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    CU_ASSERT(hart_put_hex(&writer, "0xAb,01"));
    CHECK_BYTES(hart_writer_bytes(&writer), "ab 01");
    CU_ASSERT(!hart_put_hex(&writer, "a") && !hart_put_hex(&writer, "zz"));
}
