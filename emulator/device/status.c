#include "status.h"

#include "process.h"

/* Bytes of command 48. */
enum {
    BYTE_DEVICE_SPECIFIC = 0,
    BYTE_EXTENDED = 6,
    BYTE_STANDARD_0 = 8,
    BYTE_STANDARD_1 = 9,
    BYTE_SATURATED = 10,
    BYTE_STANDARD_2 = 11,
    BYTE_FIXED = 13,
};

/* Their bits: common tables 17, 29, 30 and 31. */
enum {
    FIRST_DEVICE_SPECIFIC = 0x01,
    VARIABLE_ALERT = 0x02,
    SIMULATION_ACTIVE = 0x01,
    ELECTRONIC_DEFECT = 0x40,
    CONFIGURATION_LOCKED = 0x80,
    EVENT_OVERFLOW = 0x04,
    SUB_DEVICE_LIST_CHANGED = 0x01,
};

static void set_if(uint8_t *byte, unsigned bits, bool condition) {
    if (condition) {
        *byte |= (uint8_t)bits;
    }
}

static void add_standardized(const emu_device_t *device, uint8_t *status) {
    const state_t *state = &device->state;
    for (size_t i = 0; i < device->config.variable_count; i++) {
        set_if(&status[BYTE_STANDARD_0], SIMULATION_ACTIVE, state->live.variables[i].forced);
    }
    for (size_t i = 0; i < EMU_MAX_EVENTS; i++) {
        set_if(&status[BYTE_STANDARD_1], EVENT_OVERFLOW, state->live.events[i].overflowed);
    }
    set_if(&status[BYTE_STANDARD_0], ELECTRONIC_DEFECT, state->world.malfunction);
    set_if(&status[BYTE_STANDARD_0], CONFIGURATION_LOCKED, state->retained.lock != LOCK_NONE);
    set_if(&status[BYTE_STANDARD_2], SUB_DEVICE_LIST_CHANGED, state->live.io.list_changed);
}

void emu_status_additional(const emu_device_t *device, uint8_t status[EMU_STATUS_BYTES]) {
    memcpy(status, device->state.world.diagnostics, EMU_STATUS_BYTES);
    for (size_t channel = 1; channel < device->config.channel_count; channel++) {
        unsigned bit = 1U << (channel - 1);
        set_if(&status[BYTE_SATURATED], bit, emu_channel_is_saturated(device, channel));
        set_if(&status[BYTE_FIXED], bit, emu_channel_is_fixed(device, channel));
    }
    for (size_t i = 0; revision_of(device) >= 6 && i < device->config.variable_count; i++) {
        set_if(&status[BYTE_EXTENDED], VARIABLE_ALERT, emu_variable_is_out_of_limits(device, i));
    }
    if (revision_of(device) >= 7) {
        add_standardized(device, status);
    } else {
        set_if(&status[BYTE_DEVICE_SPECIFIC], FIRST_DEVICE_SPECIFIC,
               device->state.world.malfunction);
    }
    size_t length = device->config.choices.status_length;
    memset(status + length, 0, EMU_STATUS_BYTES - length);
}

void emu_status_clear_for(const emu_device_t *device, bool primary, bool copies[MASTERS]) {
    copies[primary] = false;
    if (device->config.choices.one_set_of_status_bits) {
        copies[!primary] = false;
    }
}

void emu_status_forget_cleared(emu_device_t *device) {
    uint8_t status[EMU_STATUS_BYTES];
    emu_status_additional(device, status);
    for (size_t master = 0; master < MASTERS; master++) {
        for (size_t i = 0; i < EMU_STATUS_BYTES; i++) {
            device->state.live.acknowledged[master][i] &= status[i];
        }
    }
}

static bool has_more_status(const emu_device_t *device, bool primary) {
    uint8_t status[EMU_STATUS_BYTES];
    emu_status_additional(device, status);
    const uint8_t *acknowledged = device->state.live.acknowledged[primary];
    for (size_t i = 0; i < EMU_STATUS_BYTES; i++) {
        if (status[i] & ~acknowledged[i] & device->config.choices.more_status_mask[i]) {
            return device->config.commands[48].implemented;
        }
    }
    return false;
}

uint8_t emu_device_status(const emu_device_t *device, bool primary) {
    const state_t *state = &device->state;
    uint8_t status = 0;
    set_if(&status, HART_STATUS_MALFUNCTION, state->world.malfunction);
    set_if(&status, HART_STATUS_CONFIG_CHANGED, state->retained.config_changed[primary]);
    set_if(&status, HART_STATUS_COLD_START, state->live.cold_start[primary]);
    set_if(&status, HART_STATUS_MORE_STATUS, has_more_status(device, primary));
    set_if(&status, HART_STATUS_LOOP_FIXED, emu_channel_is_fixed(device, 0));
    set_if(&status, HART_STATUS_LOOP_SATURATED, emu_channel_is_saturated(device, 0));
    for (size_t i = 0; i < device->config.variable_count; i++) {
        bool is_pv = i == state->settings.mapping[0];
        set_if(&status, is_pv ? HART_STATUS_PV_OUT_OF_LIMITS : HART_STATUS_NON_PV_OUT_OF_LIMITS,
               emu_variable_is_out_of_limits(device, i));
    }
    return status;
}

uint8_t emu_device_extended_status(const emu_device_t *device) {
    uint8_t status[EMU_STATUS_BYTES];
    emu_status_additional(device, status);
    return status[BYTE_EXTENDED];
}

uint16_t emu_device_change_counter(const emu_device_t *device) {
    return device->state.retained.change_counter;
}
