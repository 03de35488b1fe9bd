/* Stepping through the commands that another carries. */
#include "hartcheck/embedded.h"

/* Stand-ins for `carrier`: commands 0 and 1 carry nothing. */
enum {
    NOTHING = 0,
    DIRECT_PDU = 1
};

hart_walk_t hart_walk_frame(const hart_frame_t *frame) {
    bool is_request = frame->type == HART_FRAME_REQUEST;
    hart_walk_t walk = {frame->command, frame->type, {frame->data.data, 0}};
    size_t start = 1;
    switch (frame->command) {
    case 77:
        start = is_request ? 3 : 2;
        break;
    case 78:
        start = is_request ? 1 : 2;
        break;
    case 98:
    case 99:
        walk.type = HART_FRAME_REQUEST;
        break;
    default:
        walk.carrier = NOTHING;
        return walk;
    }
    bool has_data = is_request
                        ? frame->command != 98
                        : frame->has_status && hart_code_class(frame->code) != HART_CLASS_ERROR;
    if (has_data) {
        walk.rest = hart_bytes_from(frame->data, start);
    }
    return walk;
}

hart_walk_t hart_walk_direct(const hartip_message_t *message) {
    static const hart_frame_type_t types[] = {
        [HARTIP_REQUEST] = HART_FRAME_REQUEST,
        [HARTIP_RESPONSE] = HART_FRAME_RESPONSE,
        [HARTIP_PUBLISH] = HART_FRAME_BURST,
    };
    if (message->id != HARTIP_DIRECT || message->type > HARTIP_PUBLISH) {
        return (hart_walk_t){.carrier = NOTHING};
    }
    return (hart_walk_t){DIRECT_PDU, types[message->type],
                         hart_bytes_from(message->body, HARTIP_DIRECT_FIRST_ENTRY)};
}

/* Command 77 holds a frame without its check byte. */
static bool next_frame(hart_walk_t *walk, hart_frame_t *frame) {
    size_t header_length = hart_header_length(hart_get_u8(walk->rest, 0));
    size_t length = header_length + hart_get_u8(walk->rest, header_length - 1);
    hart_frame_parse(hart_bytes_slice(walk->rest, 0, length), frame);
    if (!frame->has_header) {
        return false;
    }
    frame->missing--;
    walk->rest = hart_bytes_from(walk->rest, length);
    return true;
}

/* The others hold entries of number, byte count, response code if it is an answer, and data. */
static bool next_entry(hart_walk_t *walk, hart_frame_t *frame) {
    const size_t header_length = 3;
    if (walk->rest.length < header_length - 1) {
        return false;
    }
    hartip_entry_t entry;
    size_t length = 0;
    hartip_parse_entry(walk->rest, walk->type != HART_FRAME_REQUEST, &length, &entry);
    *frame = (hart_frame_t){
        .type = walk->type,
        .command = entry.command,
        .code = entry.code,
        .data = entry.data,
        .has_status = entry.has_code,
        .byte_count = entry.byte_count,
        .bytes = hart_bytes_slice(walk->rest, 0, length),
        .missing = header_length + entry.byte_count - length,
        .has_header = true,
    };
    if (frame->command == HART_COMMAND_EXPANSION && frame->data.length >= 2) {
        frame->extended = true;
        frame->command = hart_get_u16(frame->data, 0);
        frame->data = hart_bytes_from(frame->data, 2);
    }
    walk->rest = hart_bytes_from(walk->rest, length);
    return true;
}

bool hart_walk_next(hart_walk_t *walk, hart_embedded_t *embedded) {
    if (walk->carrier == NOTHING || walk->rest.length == 0) {
        return false;
    }
    embedded->addressed = walk->carrier == 77;
    if (!(embedded->addressed ? next_frame : next_entry)(walk, &embedded->frame)) {
        return false;
    }
    embedded->frame.checksum_ok = embedded->frame.missing == 0;
    if (walk->carrier != 78 && walk->carrier != DIRECT_PDU) {
        walk->carrier = NOTHING;
    }
    return true;
}
