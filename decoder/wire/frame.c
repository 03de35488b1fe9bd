#include "hartcheck/frame.h"

#define LONG_ADDRESS_BIT 0x80U
#define PRIMARY_BIT 0x80U
#define BURST_BIT 0x40U
#define FIRST_ADDRESS_BITS 0x3FU
#define MAX_EXPANSION 3U

uint8_t hart_checksum(hart_bytes_t bytes) {
    /* A word at a time: this runs over every byte of a capture. */
    uint64_t sum = 0;
    size_t i = 0;
    for (; i + sizeof sum <= bytes.length; i += sizeof sum) {
        uint64_t word;
        memcpy(&word, bytes.data + i, sizeof word);
        sum ^= word;
    }
    for (; i < bytes.length; i++) {
        sum ^= bytes.data[i];
    }
    sum ^= sum >> 32;
    sum ^= sum >> 16;
    return (uint8_t)(sum ^ sum >> 8);
}

static void parse_header(hart_bytes_t header, hart_frame_t *frame) {
    uint8_t first = hart_get_u8(header, 1);
    frame->primary = (first & PRIMARY_BIT) != 0;
    frame->burst_mode = (first & BURST_BIT) != 0;
    frame->address = first & FIRST_ADDRESS_BITS;
    size_t address_end = 2;
    if (frame->long_address) {
        frame->address = frame->address << 32 | hart_get_u32(header, 2);
        address_end = 6;
    }
    frame->expansion = hart_bytes_slice(header, address_end, header.length - 2 - address_end);
    frame->command = hart_get_u8(header, header.length - 2);
    frame->byte_count = hart_get_u8(header, header.length - 1);
    frame->has_header = true;
}

static void parse_data_field(hart_bytes_t field, hart_frame_t *frame) {
    if (frame->type != HART_FRAME_REQUEST && field.length >= 2) {
        frame->has_status = true;
        frame->code = hart_get_u8(field, 0);
        frame->device_status = hart_get_u8(field, 1);
        field = hart_bytes_from(field, 2);
    }
    if (frame->command == HART_COMMAND_EXPANSION && field.length >= 2) {
        frame->extended = true;
        frame->command = hart_get_u16(field, 0);
        field = hart_bytes_from(field, 2);
    }
    frame->data = field;
}

hart_parse_t hart_frame_parse(hart_bytes_t bytes, hart_frame_t *frame) {
    static const hart_frame_t blank;
    *frame = blank;
    frame->bytes = bytes;
    uint8_t delimiter = hart_get_u8(bytes, 0);
    if (bytes.length > 0 && !hart_is_delimiter(delimiter)) {
        return HART_PARSE_INVALID;
    }
    frame->type = (hart_frame_type_t)(delimiter & 7U);
    frame->physical_layer = delimiter >> 3 & 3U;
    frame->long_address = (delimiter & LONG_ADDRESS_BIT) != 0;

    size_t header_length = hart_header_length(delimiter);
    if (bytes.length >= header_length) {
        parse_header(hart_bytes_slice(bytes, 0, header_length), frame);
        parse_data_field(hart_bytes_slice(bytes, header_length, frame->byte_count), frame);
    }
    size_t length = header_length + frame->byte_count + 1;
    if (bytes.length < length) {
        frame->missing = length - bytes.length;
        return HART_PARSE_TRUNCATED;
    }
    frame->bytes.length = length;
    frame->checksum_ok = hart_checksum(frame->bytes) == 0;
    return HART_PARSE_OK;
}

static void put_address(hart_writer_t *writer, const hart_frame_t *frame) {
    uint64_t first = frame->long_address ? frame->address >> 32 : frame->address;
    hart_put_u8(writer,
                (uint8_t)((first & FIRST_ADDRESS_BITS) | (frame->primary ? PRIMARY_BIT : 0) |
                          (frame->burst_mode ? BURST_BIT : 0)));
    if (frame->long_address) {
        hart_put_uint(writer, frame->address, 4);
    }
}

bool hart_frame_build(hart_writer_t *writer, const hart_frame_t *frame) {
    bool is_answer = frame->type != HART_FRAME_REQUEST;
    bool extended = frame->extended || frame->command > UINT8_MAX;
    size_t byte_count = (is_answer ? 2U : 0U) + (extended ? 2U : 0U) + frame->data.length;
    if (byte_count > HART_MAX_DATA || frame->expansion.length > MAX_EXPANSION) {
        return false;
    }
    size_t start = writer->length;
    hart_put_u8(writer, (uint8_t)((frame->long_address ? LONG_ADDRESS_BIT : 0) |
                                  frame->expansion.length << 5 | (frame->physical_layer & 3U) << 3 |
                                  frame->type));
    put_address(writer, frame);
    hart_put_bytes(writer, frame->expansion);
    hart_put_u8(writer, extended ? HART_COMMAND_EXPANSION : (uint8_t)frame->command);
    hart_put_u8(writer, (uint8_t)byte_count);
    if (is_answer) {
        hart_put_u8(writer, frame->code);
        hart_put_u8(writer, frame->device_status);
    }
    if (extended) {
        hart_put_uint(writer, frame->command, 2);
    }
    hart_put_bytes(writer, frame->data);
    hart_put_u8(writer, hart_checksum(hart_bytes_from(hart_writer_bytes(writer), start)));
    return !writer->overflowed;
}

uint64_t hart_identity_address(hart_bytes_t identity) {
    uint64_t device_type = hart_get_u16(identity, 1);
    return (device_type << 24 | hart_get_uint(identity, 9, 3)) & HART_LONG_ADDRESS_MASK;
}
