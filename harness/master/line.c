/* From a request to the characters that leave, with any damage that is asked for. */
#include "state.h"

#include "support/clock.h"

#define MAX_POLLING_ADDRESS 63
/* Well over the limit of one character time, and well short of RT2. */
#define CLEAR_GAP_NS (4 * HART_CHARACTER_NS)

static bool damages_frame(const master_damage_t *damage) {
    return damage->set_delimiter || damage->set_byte_count || damage->burst_bit ||
           damage->expansion.length > 0 || damage->check_byte_xor != 0 || damage->cut > 0 ||
           damage->character_count > 0;
}

static bool check_abilities(const master_request_t *request, const link_abilities_t *can,
                            problem_t *problem) {
    const master_damage_t *damage = &request->damage;
    if (damage->character_count > MASTER_MAX_CHARACTER_FAULTS ||
        damage->preambles > MASTER_MAX_PREAMBLES || damage->leading.length > MAX_LEADING_NOISE) {
        return problem_set(problem,
                           "a request can have at most %d damaged characters, %d preambles and %d "
                           "bytes of noise before them",
                           MASTER_MAX_CHARACTER_FAULTS, MASTER_MAX_PREAMBLES, MAX_LEADING_NOISE);
    }
    uint8_t errors = 0;
    for (size_t i = 0; i < damage->character_count; i++) {
        errors |= damage->characters[i].errors;
    }
    const char *lack = NULL;
    if (request->other_master && !can->other_master) {
        lack = "be the other master";
    } else if ((damage->set_preambles || damage->leading.length > 0) && !can->preambles) {
        lack = "choose what comes before the delimiter";
    } else if ((errors & HART_CHAR_PARITY) != 0 && !can->parity_errors) {
        lack = "send a parity error";
    } else if ((errors & HART_CHAR_FRAMING) != 0 && !can->framing_errors) {
        lack = "send a framing error";
    } else if ((errors & HART_CHAR_GAP) != 0 && !can->gaps) {
        lack = "leave a gap in a frame";
    }
    return lack == NULL || problem_set(problem, "this link cannot %s", lack);
}

static bool put_sound_frame(hart_writer_t *writer, const master_t *master,
                            const master_request_t *request, problem_t *problem) {
    if (request->to == MASTER_TO_DEVICE && !master->has_device) {
        return problem_set(problem, "no device has been chosen");
    }
    hart_frame_t frame = {
        .type = HART_FRAME_REQUEST,
        .long_address = request->to != MASTER_TO_POLLING,
        .primary = master_is_primary(master) != request->other_master,
        .burst_mode = request->damage.burst_bit,
        .address = request->to == MASTER_TO_DEVICE ? master->device.address : request->address,
        .expansion = request->damage.expansion,
        .command = request->command,
        .extended = request->extended,
        .data = request->data,
    };
    if (frame.address > (frame.long_address ? HART_LONG_ADDRESS_MASK : MAX_POLLING_ADDRESS)) {
        return problem_set(problem, "a polling address goes up to 63, and a long one has 38 bits");
    }
    return hart_frame_build(writer, &frame) ||
           problem_set(
               problem,
               "command %u does not fit in a frame, which holds %d bytes of data and 3 of expansion",
               request->command, HART_MAX_DATA);
}

static void damage_frame(uint8_t *frame, size_t length, const master_damage_t *damage) {
    uint8_t *check_byte = &frame[length - 1];
    size_t count_at = hart_header_length(frame[0]) - 1;
    if (damage->set_byte_count && count_at < length) {
        *check_byte ^= frame[count_at] ^ damage->byte_count;
        frame[count_at] = damage->byte_count;
    }
    if (damage->set_delimiter) {
        *check_byte ^= frame[0] ^ damage->delimiter;
        frame[0] = damage->delimiter;
    }
    *check_byte ^= damage->check_byte_xor;
}

/* Gives the length of the frame without what trails it, or 0. */
static size_t put_frame(hart_writer_t *writer, const master_t *master,
                        const master_request_t *request, problem_t *problem) {
    if (request->raw.length > 0) {
        hart_put_bytes(writer, request->raw);
    } else if (!put_sound_frame(writer, master, request, problem)) {
        return 0;
    }
    if (!writer->overflowed) {
        if (request->damage.cut >= writer->length) {
            problem_set(problem, "cutting %zu bytes leaves nothing of the frame",
                        request->damage.cut);
            return 0;
        }
        damage_frame(writer->data, writer->length, &request->damage);
        writer->length -= request->damage.cut;
    }
    size_t length = writer->length;
    hart_put_bytes(writer, request->damage.trailing);
    if (writer->overflowed) {
        problem_set(problem, "a request can have at most %d bytes", MASTER_MAX_REQUEST);
        return 0;
    }
    return length;
}

static bool mark_characters(line_t *line, const master_damage_t *damage, problem_t *problem) {
    for (size_t i = 0; i < line->characters.length; i++) {
        line->marked[i] = (port_char_t){.value = line->values[i]};
    }
    for (size_t i = 0; i < damage->character_count; i++) {
        const master_character_fault_t *fault = &damage->characters[i];
        int64_t at = (int64_t)line->request.frame_at + fault->position;
        if (at < 0 || at >= (int64_t)line->characters.length) {
            return problem_set(problem, "the request has no position %d: they go from %d to %d",
                               fault->position, -(int)line->request.frame_at,
                               (int)(line->characters.length - line->request.frame_at) - 1);
        }
        line->marked[at].errors |= fault->errors;
        if ((fault->errors & HART_CHAR_GAP) != 0) {
            line->marked[at].gap_ns = fault->gap_ns > 0 ? fault->gap_ns : CLEAR_GAP_NS;
        }
    }
    return true;
}

static unsigned count_preambles(const master_t *master, const master_request_t *request) {
    if (request->damage.set_preambles) {
        return request->damage.preambles;
    }
    const master_device_t *gateway = &master->gateway;
    if (request->to == MASTER_TO_LONG && request->address == gateway->address &&
        gateway->preambles != 0) {
        return gateway->preambles;
    }
    bool is_known =
        master->has_device && request->to == MASTER_TO_DEVICE && request->raw.length == 0;
    return is_known ? master->device.preambles : FIRST_CONTACT_PREAMBLES;
}

static bool is_sound_request(hart_bytes_t bytes) {
    hart_frame_t frame;
    return hart_frame_parse(bytes, &frame) == HART_PARSE_OK && frame.checksum_ok &&
           frame.type == HART_FRAME_REQUEST && frame.bytes.length == bytes.length;
}

bool line_build(line_t *line, const master_t *master, const master_request_t *request,
                const link_abilities_t *abilities, problem_t *problem) {
    const master_damage_t *damage = &request->damage;
    if (!check_abilities(request, abilities, problem)) {
        return false;
    }
    unsigned preambles = count_preambles(master, request);
    hart_writer_t lead = hart_writer_on(line->values, sizeof line->values);
    hart_put_bytes(&lead, damage->leading);
    for (unsigned i = 0; i < preambles; i++) {
        hart_put_u8(&lead, HART_PREAMBLE);
    }
    hart_writer_t frame = hart_writer_on(line->values + lead.length, MASTER_MAX_REQUEST);
    size_t length = put_frame(&frame, master, request, problem);
    if (length == 0) {
        return false;
    }
    line->characters = (hart_bytes_t){line->values, lead.length + frame.length};
    line->request = (link_request_t){
        .frame = {frame.data, abilities->preambles ? length : frame.length},
        .characters = line->marked,
        .character_count = line->characters.length,
        .frame_at = lead.length,
        .preambles = preambles,
        .primary = frame.length > 1 ? (frame.data[1] & 0x80U) != 0 : master_is_primary(master),
        .expect_silence = request->expect_silence,
        .timeout_ns = request->timeout_ns,
    };
    line->preambles_on_wire = abilities->preambles ? preambles : 0;
    line->damaged = damages_frame(damage) || !is_sound_request(line->request.frame);
    return mark_characters(line, damage, problem);
}
