#include "hartcheck/frame.h"
#include "unit.h"

static hart_frame_t parsed(const char *hex, hart_parse_t expected) {
    hart_frame_t frame;
    CHECK_INT(hart_frame_parse(unit_hex(hex), &frame), expected);
    return frame;
}

TEST(short_request) {
    hart_frame_t frame = parsed("02 85 00 00 87 00 00", HART_PARSE_OK);
    CU_ASSERT(frame.type == HART_FRAME_REQUEST && frame.primary && !frame.long_address);
    CU_ASSERT(frame.checksum_ok && !frame.has_status);
    CHECK_INT(frame.address, 5);
    CHECK_BYTES(frame.bytes, "02 85 00 00 87");
}

TEST(burst_frame_with_expansion_bytes) {
    hart_frame_t frame = parsed("c1 63 92 00 00 01 aa bb 10 05 00 40 01 02 03 75", HART_PARSE_OK);
    CU_ASSERT(frame.type == HART_FRAME_BURST && frame.burst_mode && !frame.primary);
    CU_ASSERT(frame.checksum_ok);
    CHECK_INT(frame.address, 0x2392000001);
    CHECK_INT(frame.command, 16);
    CHECK_INT(frame.device_status, HART_STATUS_CONFIG_CHANGED);
    CHECK_BYTES(frame.expansion, "aa bb");
    CHECK_BYTES(frame.data, "01 02 03");
}

TEST(command_31_gives_the_extended_number) {
    hart_frame_t frame = parsed("82 a3 92 00 00 01 1f 02 02 08 a5", HART_PARSE_OK);
    CU_ASSERT(frame.extended && frame.checksum_ok && frame.data.length == 0);
    CHECK_INT(frame.command, 520);
    frame = parsed("86 a3 92 00 00 01 1f 02 05 00 ae", HART_PARSE_OK);
    CU_ASSERT(!frame.extended);
    CHECK_INT(frame.command, 31);
}

TEST(communication_error_and_wrong_check_byte) {
    hart_frame_t frame = parsed("86 a3 92 00 00 01 01 02 88 00 3d", HART_PARSE_OK);
    CU_ASSERT(hart_frame_is_comm_error(&frame) && frame.checksum_ok);
    CU_ASSERT(!parsed("02 80 00 00 83", HART_PARSE_OK).checksum_ok);
}

TEST(truncated_is_not_invalid) {
    CHECK_INT(parsed("82 a3 92 00 00 01 00 03 b1", HART_PARSE_TRUNCATED).missing, 3);
    CU_ASSERT(!parsed("82 a3", HART_PARSE_TRUNCATED).has_header);
    parsed("", HART_PARSE_TRUNCATED);
    parsed("03 80 00 00 83", HART_PARSE_INVALID);
}

TEST(identity_address_drops_the_top_two_bits) {
    CHECK_INT(hart_identity_address(unit_hex("fe e3 92 05 07 01 01 08 00 12 34 56")), 0x2392123456);
}

TEST(too_much_data_is_not_built) {
    uint8_t buffer[2 * HART_MAX_FRAME] = {0};
    hart_writer_t writer = hart_writer_on(buffer, sizeof buffer);
    hart_frame_t frame = {.type = HART_FRAME_RESPONSE, .data = {buffer, 254}};
    CU_ASSERT(!hart_frame_build(&writer, &frame));
}

TEST(building_undoes_parsing) {
    uint64_t seed = 1;
    for (int round = 0; round < 5000; round++) {
        uint8_t bytes[HART_MAX_FRAME];
        for (size_t i = 0; i < sizeof bytes; i++) {
            bytes[i] = (uint8_t)unit_random(&seed);
        }
        hart_frame_t frame;
        if (hart_frame_parse((hart_bytes_t){bytes, sizeof bytes}, &frame) != HART_PARSE_OK ||
            frame.byte_count < 2) {
            continue;
        }
        bytes[frame.bytes.length - 1] ^= hart_checksum(frame.bytes);
        uint8_t built[HART_MAX_FRAME];
        hart_writer_t writer = hart_writer_on(built, sizeof built);
        CU_ASSERT(hart_frame_build(&writer, &frame));
        CU_ASSERT(hart_bytes_equal(hart_writer_bytes(&writer), frame.bytes));
    }
}
