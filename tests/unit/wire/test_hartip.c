#include "hartcheck/hartip.h"
#include "unit.h"

TEST(message_is_parsed_and_built) {
    hartip_message_t message;
    hart_frame_t frame;
    CHECK_INT(hartip_parse(unit_hex("01 00 03 00 01 07 00 0f ff ff 02 81 00 00 83 01"), &message),
              HART_PARSE_OK);
    CU_ASSERT(hartip_is_plausible(&message));
    CHECK_INT(message.sequence, 263);
    CHECK_INT(hartip_parse_frame(&message, &frame), HART_PARSE_OK);
    CHECK_BYTES(frame.bytes, "02 81 00 00 83");

    uint8_t built[32];
    hart_writer_t writer = hart_writer_on(built, sizeof built);
    CU_ASSERT(hartip_build(&writer, &message));
    CHECK_BYTES(hart_writer_bytes(&writer), "01 00 03 00 01 07 00 0f ff ff 02 81 00 00 83");
}

TEST(bad_messages) {
    hartip_message_t message;
    hart_frame_t frame;
    CHECK_INT(hartip_parse(unit_hex("01 00 03"), &message), HART_PARSE_TRUNCATED);
    CHECK_INT(hartip_parse(unit_hex("01 00 03 00 00 01 00 0d 02"), &message), HART_PARSE_TRUNCATED);
    CHECK_INT(hartip_parse(unit_hex("01 00 03 00 00 01 00 07"), &message), HART_PARSE_INVALID);
    hartip_parse(unit_hex("03 00 00 13 0e e0 00 08"), &message);
    CU_ASSERT(!hartip_is_plausible(&message));
    hartip_parse(unit_hex("01 0f 03 00 00 01 00 09 02"), &message);
    CHECK_INT(hartip_parse_frame(&message, &frame), HART_PARSE_INVALID);
}

TEST(direct_pdu_entries) {
    hart_bytes_t body = unit_hex("40 00  00 10 04 08 01 02 03  02 08 05 00");
    size_t offset = HARTIP_DIRECT_FIRST_ENTRY;
    hartip_entry_t entry;
    CHECK_INT(hartip_parse_entry(body, true, &offset, &entry), HART_PARSE_OK);
    CU_ASSERT(entry.command == 16 && entry.has_code && entry.code == 8);
    CHECK_BYTES(entry.data, "01 02 03");
    CHECK_INT(hartip_parse_entry(body, true, &offset, &entry), HART_PARSE_TRUNCATED);
    CHECK_INT(entry.command, 520);
    CHECK_INT(offset, body.length);
}
