#include "station.h"

/* Well inside the slave time-out of 28 characters, and after a master's modem has turned round. */
#define RESPONSE_DELAY_NS (3 * HART_CHARACTER_NS)

const emu_settings_t honest_settings = {
    .min_preambles = 2,
    .max_preambles = INT32_MAX,
    .gap_ns = HART_CHARACTER_NS,
    .receive_buffer = HART_MAX_DATA,
    .burst_pause_ns = 8 * HART_CHARACTER_NS,          /* RT2 */
    .burst_after_request_ns = 33 * HART_CHARACTER_NS, /* the primary master's RT1 */
    .burst_alternates = true,
    .max_sessions = 16,
    .timer_scale = 1,
    .keep_alive_counts = true,
    .close_ends_session = true,
    .needs_session = true,
    .needs_subscription = true,
    .reassembles = true,
};

bool station_open(station_t *station, emu_profile_t *profile, emu_faults_t *faults,
                  problem_t *problem) {
    station->faults = faults;
    station->settings = honest_settings;
    station->instrument = emu_instrument_create(profile, problem);
    return station->instrument != NULL &&
           emu_faults_attach(faults, station->instrument, &station->settings, problem);
}

void station_close(station_t *station) {
    emu_faults_free(station->faults);
    emu_instrument_free(station->instrument);
}

void station_advance(station_t *station, int64_t now_ns) {
    emu_instrument_advance(station->instrument, now_ns);
    emu_faults_settle(station->faults);
}

bool station_run(station_t *station, const emu_request_t *request, emu_answer_t *answer) {
    return station->faults != NULL ? emu_faults_exchange(station->faults, request, answer)
                                   : emu_instrument_run(station->instrument, request, answer);
}

bool station_control(station_t *station, const char *line, problem_t *problem) {
    return station->faults != NULL ? emu_faults_control(station->faults, line, problem)
                                   : emu_instrument_control(station->instrument, line, problem);
}

bool station_check_scripts(station_t *station, problem_t *problem) {
    return emu_faults_check(station->faults, problem) &&
           emu_profile_check(emu_instrument_profile(station->instrument), problem);
}

static emu_form_t form_of(const emu_frame_t *frame) {
    if (!frame->long_address) {
        return EMU_FORM_SHORT;
    }
    return frame->address == HART_BROADCAST_ADDRESS ? EMU_FORM_BROADCAST : EMU_FORM_LONG;
}

static uint32_t reasons_for_silence(const emu_heard_t *heard, bool addressed) {
    const emu_frame_t *frame = &heard->frame;
    uint32_t reasons = 0;
    if (frame->type != HART_FRAME_REQUEST) {
        reasons |= EMU_IGNORE_NOT_REQUEST;
    }
    if (frame->expansion_length > 0) {
        reasons |= EMU_IGNORE_EXPANSION;
    }
    if (form_of(frame) == EMU_FORM_BROADCAST) {
        reasons |= emu_is_broadcast_command(frame->command) ? 0 : EMU_IGNORE_BROADCAST;
        return reasons | (heard->errors != 0 ? EMU_IGNORE_BROADCAST_ERROR : 0);
    }
    if (form_of(frame) == EMU_FORM_SHORT && frame->command != 0) {
        reasons |= EMU_IGNORE_SHORT_ADDRESS;
    }
    return reasons | (addressed ? 0 : EMU_IGNORE_ADDRESS);
}

void station_overhear(station_t *station, const emu_frame_t *heard) {
    emu_outgoing_t copy = {.frame = *heard, .byte_count = EMU_NOWHERE};
    uint8_t bytes[HART_MAX_FRAME];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    outgoing_write(&copy, &writer);
    hart_frame_t frame;
    if (hart_frame_parse(hart_writer_bytes(&writer), &frame) == HART_PARSE_OK) {
        emu_instrument_overhear(station->instrument, &frame);
    }
}

static bool run_frame(station_t *station, const emu_frame_t *frame, emu_answer_t *answer) {
    hart_bytes_t data = {frame->data, frame->length};
    emu_request_t request = {
        .command = frame->command,
        .extended = frame->command == HART_COMMAND_EXPANSION && frame->length >= 2,
        .primary = frame->primary,
        .form = form_of(frame),
        .address = frame->address,
    };
    if (request.extended) {
        request.command = hart_get_u16(data, 0);
        data = hart_bytes_from(data, 2);
    }
    memcpy(request.data, data.data, data.length);
    request.length = data.length;
    return station_run(station, &request, answer);
}

/* An honest frame with everything but its type and address. */
static void frame_answer(const station_t *station, const emu_answer_t *answer,
                         emu_outgoing_t *outgoing) {
    bool extended = answer->extended || answer->command > UINT8_MAX;
    *outgoing = (emu_outgoing_t){
        .frame.preambles = emu_device_response_preambles(station_device(station)),
        .frame.burst_mode = answer->burst_mode,
        .frame.command = extended ? HART_COMMAND_EXPANSION : (uint8_t)answer->command,
        .byte_count = EMU_NOWHERE,
        .gap_at = EMU_NOWHERE,
        .parity_at = EMU_NOWHERE,
        .framing_at = EMU_NOWHERE,
        .copies = 1,
    };
    hart_writer_t writer = hart_writer_on(outgoing->frame.data, HART_MAX_DATA);
    hart_put_u8(&writer, answer->code);
    hart_put_u8(&writer, answer->device_status);
    if (extended) {
        hart_put_uint(&writer, answer->command, 2);
    }
    hart_bytes_t data = {answer->data, answer->length};
    hart_put_bytes(&writer, hart_bytes_slice(data, 0, HART_MAX_DATA - writer.length));
    outgoing->frame.length = writer.length;
}

bool station_answer(station_t *station, emu_heard_t *heard, emu_outgoing_t *outgoing) {
    const emu_frame_t *frame = &heard->frame;
    const emu_device_t *device = station_device(station);
    if (frame->type != HART_FRAME_REQUEST && heard->errors == 0 && heard->ignored == 0) {
        station_overhear(station, frame);
    }
    const emu_device_t *addressed =
        emu_instrument_find(station->instrument, frame->long_address, frame->address);
    heard->ignored |= reasons_for_silence(heard, addressed != NULL);
    heard->own_address = emu_device_long_address(device);
    heard->own_polling_address = emu_device_polling_address(device);
    emu_faults_receive(station->faults, heard);
    if (heard->ignored != 0) {
        return false;
    }

    emu_answer_t answer;
    if (heard->errors != 0) {
        answer = (emu_answer_t){
            .command = frame->command,
            .burst_mode = emu_device_is_bursting(device),
            .code = HART_COMM_ERROR | heard->errors,
            .device_status =
                emu_device_status(addressed != NULL ? addressed : device, frame->primary),
        };
    } else if (!run_frame(station, frame, &answer)) {
        return false;
    }
    frame_answer(station, &answer, outgoing);
    outgoing->frame.type = HART_FRAME_RESPONSE;
    outgoing->frame.long_address = frame->long_address;
    outgoing->frame.address = frame->address;
    outgoing->frame.primary = frame->primary;
    outgoing->delay_ns = RESPONSE_DELAY_NS;
    return emu_faults_transmit(station->faults, outgoing, heard);
}

bool station_frame_burst(station_t *station, emu_answer_t *message, bool primary,
                         emu_outgoing_t *outgoing) {
    if (!emu_faults_burst(station->faults, message)) {
        return false;
    }
    frame_answer(station, message, outgoing);
    outgoing->frame.type = HART_FRAME_BURST;
    outgoing->frame.long_address = true;
    outgoing->frame.address = emu_device_long_address(station_device(station));
    outgoing->frame.primary = primary;
    return emu_faults_transmit(station->faults, outgoing, NULL);
}

/* hart_frame_build would not do, as it makes only good frames. */
void outgoing_write(const emu_outgoing_t *outgoing, hart_writer_t *writer) {
    const emu_frame_t *frame = &outgoing->frame;
    size_t start = writer->length;
    hart_put_u8(writer, (uint8_t)((frame->long_address ? 0x80U : 0) | frame->expansion_length << 5 |
                                  (frame->physical_layer & 3U) << 3 | (frame->type & 7U)));
    uint64_t flags = (frame->primary ? 0x80U : 0) | (frame->burst_mode ? 0x40U : 0);
    if (frame->long_address) {
        hart_put_uint(writer, flags << 32 | (frame->address & HART_LONG_ADDRESS_MASK), 5);
    } else {
        hart_put_uint(writer, flags | (frame->address & 0x3FU), 1);
    }
    hart_put_bytes(writer, (hart_bytes_t){frame->expansion, frame->expansion_length});
    hart_put_u8(writer, frame->command);
    hart_put_u8(writer, outgoing->byte_count == EMU_NOWHERE ? (uint8_t)frame->length
                                                            : (uint8_t)outgoing->byte_count);
    hart_put_bytes(writer, (hart_bytes_t){frame->data, frame->length});
    uint8_t check = hart_checksum(hart_bytes_from(hart_writer_bytes(writer), start));
    hart_put_u8(writer, check ^ outgoing->check_xor);
}
