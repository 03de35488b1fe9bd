/* Identity and addressing: commands 0, 6, 7, 11, 21, 59, 72 and 73. */
#include "identity.h"

#include "command.h"

#define EXPANSION_CODE 254
#define FLAG_PROTOCOL_BRIDGE 0x04
#define MIN_PREAMBLES 5
#define MAX_PREAMBLES 20
#define SQUAWK_ONCE 2

enum {
    CODE_UNABLE_TO_SQUAWK = 9,
    CODE_INVALID_MODE = 12
};

uint64_t emu_device_long_address(const emu_device_t *device) {
    return emu_identity_address(&device->config.identity);
}

uint8_t emu_device_polling_address(const emu_device_t *device) {
    return device->state.settings.polling_address;
}

uint8_t emu_device_response_preambles(const emu_device_t *device) {
    return device->state.settings.response_preambles;
}

static uint8_t read_identity(call_t *call) {
    const emu_identity_t *identity = &call->config->identity;
    hart_writer_t *answer = call->answer;
    hart_put_u8(answer, EXPANSION_CODE);
    hart_put_uint(answer, emu_identity_expanded_type(identity), 2);
    hart_put_u8(answer, identity->request_preambles);
    hart_put_u8(answer, identity->revision);
    hart_put_u8(answer, identity->device_revision);
    hart_put_u8(answer, identity->software_revision);
    hart_put_u8(answer, (uint8_t)(identity->hardware_revision << 3 | identity->signaling));
    hart_put_u8(answer, identity->flags | (call->config->io.cards ? FLAG_PROTOCOL_BRIDGE : 0));
    hart_put_uint(answer, identity->device_id, 3);
    if (identity->revision >= 6) {
        hart_put_u8(answer, call->settings->response_preambles);
        hart_put_uint(answer, call->config->variable_count - 1, 1);
        hart_put_uint(answer, emu_device_change_counter(call->device), 2);
        hart_put_u8(answer, emu_device_extended_status(call->device));
    }
    if (identity->revision >= 7) {
        hart_put_uint(answer, identity->manufacturer, 2);
        hart_put_uint(answer, emu_identity_private_label(identity), 2);
        hart_put_u8(answer, identity->device_profile);
    }
    return HART_CODE_SUCCESS;
}

static uint8_t identify_if_named(call_t *call, const uint8_t *name, size_t length) {
    bool named =
        hart_bytes_equal(hart_bytes_slice(call->request, 0, length), (hart_bytes_t){name, length});
    return named ? read_identity(call) : CODE_SILENCE;
}

static uint8_t identify_by_tag(call_t *call) {
    return identify_if_named(call, call->settings->tag_descriptor_date, TAG_BYTES);
}

static uint8_t identify_by_long_tag(call_t *call) {
    return identify_if_named(call, call->settings->long_tag, LONG_TAG_BYTES);
}

static uint8_t find_device(call_t *call) {
    if (!call->live->find_armed) {
        return CODE_SILENCE;
    }
    call->live->find_armed = false;
    return read_identity(call);
}

static uint8_t read_loop_configuration(call_t *call) {
    hart_put_u8(call->answer, call->settings->polling_address);
    if (revision_of(call->device) >= 6) {
        hart_put_u8(call->answer, call->settings->loop_enabled);
    }
    return HART_CODE_SUCCESS;
}

static uint8_t write_polling_address(call_t *call) {
    bool hart5 = revision_of(call->device) == 5;
    uint8_t address = request_u8(call, 0);
    uint8_t mode = hart5 || call->request.length == 1 ? address == 0 : request_u8(call, 1);
    if (address > (hart5 ? 15 : 63)) {
        return HART_CODE_INVALID_SELECTION;
    }
    if (mode > 1) {
        return CODE_INVALID_MODE;
    }
    call->settings->polling_address = address;
    call->settings->loop_enabled = mode;
    if (!mode) {
        call->live->channels[0].fixed = false;
    }
    return read_loop_configuration(call);
}

static uint8_t write_response_preambles(call_t *call) {
    uint8_t wanted = request_u8(call, 0);
    uint8_t fewest = call->config->choices.fewest_response_preambles;
    if (wanted > MAX_PREAMBLES) {
        return HART_CODE_TOO_LARGE;
    }
    if (wanted < MIN_PREAMBLES) {
        return HART_CODE_TOO_SMALL;
    }
    call->settings->response_preambles = wanted < fewest ? fewest : wanted;
    hart_put_u8(call->answer, call->settings->response_preambles);
    return wanted < fewest ? CODE_SET_TO_NEAREST : HART_CODE_SUCCESS;
}

static uint8_t squawk(call_t *call) {
    if (!call->config->choices.can_squawk) {
        return CODE_UNABLE_TO_SQUAWK;
    }
    if (call->config->choices.later_additions && revision_of(call->device) >= 7) {
        uint8_t control = call->request.length ? request_u8(call, 0) : SQUAWK_ONCE;
        hart_put_u8(call->answer, control < SQUAWK_ONCE ? control : SQUAWK_ONCE);
    }
    return HART_CODE_SUCCESS;
}

const command_t emu_identity_commands[] = {
    {0, 5, 0, READS | MANDATORY, read_identity},
    {6, 5, 1, WRITES | BUSY | MANDATORY, write_polling_address},
    {7, 6, 0, READS | MANDATORY, read_loop_configuration},
    {11, 5, 0, BROADCAST | MANDATORY, identify_by_tag},
    {21, 6, 0, BROADCAST | MANDATORY, identify_by_long_tag},
    {59, 5, 1, WRITES | BUSY, write_response_preambles},
    {72, 6, 0, ACTS | BUSY, squawk},
    {73, 6, 0, BROADCAST, find_device},
    {0},
};
