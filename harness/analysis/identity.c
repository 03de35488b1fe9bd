/* What never changes in a device: its identity, and the length of its answers. */
#include "state.h"

/* The commands that have several legal lengths, of which a device keeps to one. */
static int steady_index(uint16_t command) {
    static const uint16_t steady[STEADY_COMMANDS] = {3, 48, 50, 54, 61, 84, 110};
    for (int i = 0; i < STEADY_COMMANDS && command >= steady[i]; i++) {
        if (command == steady[i]) {
            return i;
        }
    }
    return -1;
}

size_t identity_answer_length(const device_t *device, uint16_t command) {
    int index = steady_index(command);
    return index >= 0 && device->lengths[index] != 0 ? device->lengths[index] - 1U : 0;
}

static void check_length(analysis_t *analysis, const event_t *event) {
    device_t *device = event->device;
    uint16_t command = event->answer->command;
    int index = steady_index(command);
    /* Without a long address, one key may stand for several devices. */
    if (index < 0 || device->key > HART_LONG_ADDRESS_MASK) {
        return;
    }
    size_t length = event->answer->data.length;
    size_t before = device->lengths[index];
    device->lengths[index] = (uint8_t)(length + 1);
    /* New firmware may append data, except to command 3 (HCF_SPEC-127 6.4). */
    bool may_be_upgraded = command != 3 && length + 1 > before &&
                           (device->doubtful_lengths & 1U << index ||
                            event->answer->device_status & HART_STATUS_COLD_START);
    device->doubtful_lengths &= (uint8_t) ~(1U << index);
    if (before != 0 && before - 1 != length) {
        findings_add_if(analysis, device->known.revision != 5 && !may_be_upgraded,
                        RULE_LENGTH_CHANGED, command,
                        "Command %d answered with %zu data bytes, and before that with %zu",
                        command, length, before - 1);
    }
}

void identity_note_restart(device_t *device) {
    device->doubtful_lengths = UINT8_MAX;
}

/* Preambles, flags, the change counter and the status may change while a device runs. */
static bool is_fixed_byte(size_t at) {
    return at != 3 && at != 8 && at != 12 && (at < 14 || at > 16);
}

static void report_new_identity(analysis_t *analysis, const event_t *event, size_t at) {
    device_t *device = event->device;
    hart_bytes_t data = event->answer->data;
    bool is_proven_same_device = devices_is_proven(analysis, device, device->identity_seen) &&
                                 !(event->answer->device_status & HART_STATUS_COLD_START);
    findings_add_if(analysis, is_proven_same_device, RULE_IDENTITY_CHANGED, event->answer->command,
                    "Command %d answered with %d in byte %zu of the identity, which was %d before",
                    event->answer->command, data.data[at], at, device->identity[at]);
    timeline_add(analysis, device, "identity",
                 "Identity changed: HART %d, device revision %d, software %d (was %d, %d, %d)",
                 data.data[4], data.data[5], data.data[6], device->identity[4], device->identity[5],
                 device->identity[6]);
    /* New firmware may have longer answers, and starts its own count. */
    memset(device->lengths, 0, sizeof device->lengths);
    device->has_counter = false;
}

static void check_identity(analysis_t *analysis, const event_t *event) {
    device_t *device = event->device;
    hart_bytes_t data = hart_bytes_slice(event->answer->data, 0, IDENTITY_LENGTH);
    if (data.length < HART_SHORTEST_IDENTITY) {
        return;
    }
    for (size_t at = 0; at < data.length && at < device->identity_length; at++) {
        if (is_fixed_byte(at) && data.data[at] != device->identity[at]) {
            report_new_identity(analysis, event, at);
            break;
        }
    }
    memcpy(device->identity, data.data, data.length);
    device->identity_length = (uint8_t)data.length;
    device->identity_seen = moment_now(analysis, device);
    device->last_variable = hart_get_u8(data, 13);
}

void identity_follow(analysis_t *analysis, const event_t *event) {
    uint16_t command = event->answer->command;
    if (event->command && event->command->is_identity && command != 75) {
        check_identity(analysis, event);
        event->device->memory.preambles = hart_get_u8(event->answer->data, 12);
    } else if (command == 59) {
        event->device->memory.preambles = hart_get_u8(event->answer->data, 0);
    } else if ((command == 6 || command == 7) && event->answer->data.length > 0) {
        addresses_note_stated(analysis, event, event->answer->data.data[0]);
    } else {
        check_length(analysis, event);
    }
}
