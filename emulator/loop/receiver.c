#include "receiver.h"

static bool starts_frame(const receiver_t *receiver, const emu_settings_t *settings,
                         uint8_t value) {
    return receiver->preambles >= settings->min_preambles &&
           receiver->preambles <= settings->max_preambles &&
           (hart_is_delimiter(value) || settings->any_frame_type);
}

static bool is_complete(const receiver_t *receiver) {
    size_t header = hart_header_length(receiver->bytes[0]);
    return receiver->length > header && receiver->length > header + receiver->bytes[header - 1];
}

bool receiver_add(receiver_t *receiver, const emu_settings_t *settings, emu_character_t character) {
    bool after_gap = character.end_ns >= receiver_gap_time(receiver, settings);
    receiver->last_end_ns = character.end_ns;
    if (receiver->length == 0) {
        bool damaged = character.errors != 0 && !settings->damaged_start;
        if (after_gap || damaged) {
            receiver->preambles = 0;
        }
        if (damaged) {
            return false;
        }
        if (character.value == HART_PREAMBLE) {
            receiver->preambles += receiver->preambles < INT32_MAX;
            return false;
        }
        if (!starts_frame(receiver, settings, character.value)) {
            receiver->preambles = 0;
            return false;
        }
    }
    receiver->bytes[receiver->length] = character.value;
    receiver->errors[receiver->length++] = character.errors;
    return is_complete(receiver);
}

/* The communication status bits for the characters from `start` up to `end`. */
static uint8_t errors_between(const receiver_t *receiver, size_t start, size_t end) {
    unsigned seen = 0;
    for (size_t i = start; i < end; i++) {
        seen |= receiver->errors[i];
    }
    return (uint8_t)((seen & HART_CHAR_PARITY ? HART_COMM_PARITY : 0) |
                     (seen & HART_CHAR_FRAMING ? HART_COMM_FRAMING : 0) |
                     (seen & HART_CHAR_OVERRUN ? HART_COMM_OVERRUN : 0));
}

static void take_apart(hart_bytes_t bytes, emu_frame_t *frame) {
    uint8_t delimiter = bytes.data[0];
    size_t header = hart_header_length(delimiter);
    frame->type = hart_is_delimiter(delimiter) ? delimiter & 7U : HART_FRAME_REQUEST;
    frame->physical_layer = delimiter >> 3 & 3U;
    frame->long_address = (delimiter & 0x80U) != 0;
    frame->primary = (bytes.data[1] & 0x80U) != 0;
    frame->burst_mode = (bytes.data[1] & 0x40U) != 0;
    frame->address = frame->long_address ? hart_get_uint(bytes, 1, 5) & HART_LONG_ADDRESS_MASK
                                         : bytes.data[1] & 0x3FU;
    frame->expansion_length = delimiter >> 5 & 3U;
    memcpy(frame->expansion, bytes.data + header - 2 - frame->expansion_length,
           frame->expansion_length);
    frame->command = bytes.data[header - 2];

    hart_bytes_t data = hart_bytes_slice(bytes, header, bytes.data[header - 1]);
    memcpy(frame->data, data.data, data.length);
    frame->length = data.length;
}

static void find_flaws(const receiver_t *receiver, const emu_settings_t *settings,
                       emu_heard_t *heard) {
    size_t header = hart_header_length(receiver->bytes[0]);
    size_t address_end = heard->frame.long_address ? 6 : 2;
    heard->errors = errors_between(receiver, 1, receiver->length);
    heard->ignored = 0;
    if (errors_between(receiver, 1, address_end) != 0) {
        heard->ignored |= EMU_IGNORE_ADDRESS_ERROR;
    }
    if (errors_between(receiver, header - 1, header) != 0) {
        heard->ignored |= EMU_IGNORE_COUNT_ERROR;
    }
    if (!is_complete(receiver)) {
        heard->ignored |= EMU_IGNORE_INCOMPLETE;
    } else if (hart_checksum((hart_bytes_t){receiver->bytes, receiver->length}) != 0) {
        heard->errors |= HART_COMM_CHECK_BYTE;
    }
    if (receiver->bytes[header - 1] > settings->receive_buffer) {
        heard->errors |= HART_COMM_BUFFER_OVERFLOW;
    }
}

bool receiver_take(receiver_t *receiver, const emu_settings_t *settings, emu_heard_t *heard) {
    bool has_header = receiver->length >= hart_header_length(receiver->bytes[0]);
    if (has_header) {
        take_apart((hart_bytes_t){receiver->bytes, receiver->length}, &heard->frame);
        heard->frame.preambles = receiver->preambles;
        find_flaws(receiver, settings, heard);
    }
    receiver->length = 0;
    receiver->preambles = 0;
    return has_header;
}

bool receiver_take_bytes(hart_bytes_t bytes, const emu_settings_t *settings, emu_heard_t *heard) {
    while (hart_get_u8(bytes, 0) == HART_PREAMBLE) {
        bytes = hart_bytes_from(bytes, 1);
    }
    if (!hart_is_delimiter(hart_get_u8(bytes, 0)) && !settings->any_frame_type) {
        return false;
    }
    receiver_t receiver = {0};
    while (receiver.length < bytes.length && !is_complete(&receiver)) {
        receiver.bytes[receiver.length] = bytes.data[receiver.length];
        receiver.length++;
    }
    return receiver_take(&receiver, settings, heard);
}
