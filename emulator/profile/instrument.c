#include "instrument_parts.h"

#include <stdlib.h>

emu_instrument_t *emu_instrument_create(emu_profile_t *profile, problem_t *problem) {
    emu_instrument_t *instrument = calloc(1, sizeof *instrument);
    if (instrument == NULL) {
        emu_profile_free(profile);
        problem_set(problem, "out of memory");
        return NULL;
    }
    instrument->profile = profile;
    instrument->device = emu_device_create(emu_profile_config(profile), 0, problem);
    if (instrument->device == NULL) {
        emu_instrument_free(instrument);
        return NULL;
    }
    return instrument;
}

void emu_instrument_free(emu_instrument_t *instrument) {
    if (instrument == NULL) {
        return;
    }
    if (instrument->device != NULL) {
        emu_device_destroy(instrument->device);
    }
    emu_profile_free(instrument->profile);
    free(instrument);
}

emu_device_t *emu_instrument_device(const emu_instrument_t *instrument) {
    return instrument->device;
}

emu_profile_t *emu_instrument_profile(const emu_instrument_t *instrument) {
    return instrument->profile;
}

void emu_instrument_advance(emu_instrument_t *instrument, int64_t now_ns) {
    if (now_ns > instrument->now_ns) {
        instrument->now_ns = now_ns;
    }
}

int64_t emu_instrument_now(const emu_instrument_t *instrument) {
    return instrument->now_ns;
}

void emu_instrument_hurry(emu_instrument_t *instrument, int64_t duration_ns) {
    instrument->ahead_ns += duration_ns;
}

emu_device_t *emu_instrument_find(emu_instrument_t *instrument, bool long_address,
                                  uint64_t address) {
    hart_frame_t frame = {
        .type = HART_FRAME_REQUEST, .long_address = long_address, .address = address};
    return emu_device_addressed(instrument->device, device_time(instrument), &frame);
}

/* The device checks addresses too, so it is given one that it accepts. */
static uint64_t acceptable_address(emu_instrument_t *instrument, const emu_request_t *request) {
    if (request->form == EMU_FORM_BROADCAST && emu_is_broadcast_command(request->command)) {
        return HART_BROADCAST_ADDRESS;
    }
    uint64_t own = emu_device_long_address(instrument->device);
    bool for_sub_device = request->form == EMU_FORM_LONG && request->address != own &&
                          emu_instrument_find(instrument, true, request->address) != NULL;
    return for_sub_device ? request->address : own;
}

bool emu_instrument_run(emu_instrument_t *instrument, const emu_request_t *request,
                        emu_answer_t *answer) {
    hart_frame_t frame = {
        .type = HART_FRAME_REQUEST,
        .long_address = true,
        .address = acceptable_address(instrument, request),
        .primary = request->primary,
        .command = request->command,
        .extended = request->extended || request->command > UINT8_MAX,
        .data = {request->data, request->length},
        .has_header = true,
        .checksum_ok = true,
    };
    int64_t now = device_time(instrument);
    bool answered = request->form == EMU_FORM_DIRECT
                        ? emu_device_execute(instrument->device, now, frame.primary, frame.command,
                                             frame.data, answer)
                        : emu_device_handle(instrument->device, now, &frame, answer);
    if (!answered) {
        return false;
    }
    if (frame.address == HART_BROADCAST_ADDRESS ||
        frame.address == emu_device_long_address(instrument->device)) {
        emu_profile_fix_answer(instrument->profile, frame.data, answer);
        if (answer->code == HART_CODE_NOT_IMPLEMENTED && instrument->extension != NULL) {
            instrument->extension(instrument->extension_context, frame.data, answer);
        }
    }
    return true;
}

void emu_instrument_overhear(emu_instrument_t *instrument, const hart_frame_t *frame) {
    emu_device_overhear(instrument->device, device_time(instrument), frame);
}

void emu_instrument_extend(emu_instrument_t *instrument, emu_extension_t *extension,
                           void *context) {
    instrument->extension = extension;
    instrument->extension_context = context;
}

bool emu_instrument_burst(emu_instrument_t *instrument, bool primary, emu_answer_t *message) {
    return emu_device_burst(instrument->device, device_time(instrument), primary, message);
}

bool emu_instrument_publish(emu_instrument_t *instrument, bool primary, emu_answer_t *message) {
    return emu_device_publish(instrument->device, device_time(instrument), primary, message);
}

int64_t emu_instrument_next_publish(const emu_instrument_t *instrument) {
    int64_t due = emu_device_next_publish(instrument->device);
    return due == EMU_NEVER ? due : due - instrument->ahead_ns;
}

void emu_instrument_save(const emu_instrument_t *instrument, emu_instrument_state_t *state) {
    state->device = emu_device_save(instrument->device);
    state->stored = *emu_profile_stored(instrument->profile);
    state->ahead_ns = instrument->ahead_ns;
}

void emu_instrument_restore(emu_instrument_t *instrument, const emu_instrument_state_t *state) {
    emu_device_restore(instrument->device, state->device);
    *emu_profile_stored(instrument->profile) = state->stored;
    instrument->ahead_ns = state->ahead_ns;
}
