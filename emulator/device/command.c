#include "command.h"

static const command_t *const GROUPS[] = {
    emu_identity_commands,   emu_process_data_commands, emu_label_commands,
    emu_management_commands, emu_variable_commands,     emu_range_commands,
    emu_analog_commands,     emu_trim_commands,         emu_burst_commands,
    emu_event_commands,      emu_clock_commands,        emu_trend_commands,
    emu_action_commands,     emu_catch_commands,        emu_aggregate_commands,
    emu_io_commands,
};

const command_t *emu_command_builtin(uint16_t number) {
    for (size_t group = 0; group < COUNT_OF(GROUPS); group++) {
        for (const command_t *command = GROUPS[group]; command->handler; command++) {
            if (command->number == number) {
                return command;
            }
        }
    }
    return NULL;
}

bool emu_command_exists(uint16_t command, uint8_t revision) {
    const command_t *builtin = emu_command_builtin(command);
    return builtin && builtin->since <= revision;
}

static uint8_t run_custom(call_t *call) {
    uint8_t code =
        call->config->custom_handler(call->config->custom_context, call->device, call->primary,
                                     call->command, call->request, call->answer);
    return code & HART_COMM_ERROR ? HART_CODE_DEVICE_ERROR : code;
}

bool emu_command_find(const emu_device_t *device, uint16_t number, command_t *command) {
    const emu_config_t *config = &device->config;
    for (size_t i = 0; i < config->custom_command_count; i++) {
        const emu_custom_command_t *custom = &config->custom_commands[i];
        if (custom->number == number) {
            unsigned traits = CUSTOM | (custom->writes ? WRITES | ALWAYS_COUNTED : READS);
            *command = (command_t){number, 5, custom->request_length, traits, run_custom};
            return true;
        }
    }
    if (number >= EMU_BUILTIN_LIMIT || !config->commands[number].implemented) {
        return false;
    }
    *command = *emu_command_builtin(number);
    return true;
}

call_t emu_call_make(emu_device_t *device, bool primary, uint16_t command, hart_bytes_t request,
                     hart_writer_t *answer) {
    return (call_t){.device = device,
                    .config = &device->config,
                    .settings = &device->state.settings,
                    .live = &device->state.live,
                    .primary = primary,
                    .command = command,
                    .request = request,
                    .answer = answer};
}

/* A device may give only the codes that a command's table lists (HCF_SPEC-307 5.2), so where the
 * usual one is missing the refusal takes the nearest that is there. */
static uint8_t protection_refusal(const call_t *call, unsigned traits) {
    const state_t *state = &call->device->state;
    if ((traits & PROTECTED) && state->world.write_protected) {
        return traits & NO_CODE_7 ? HART_CODE_ACCESS_RESTRICTED : HART_CODE_WRITE_PROTECTED;
    }
    lock_t lock = state->retained.lock;
    bool locked_out = (lock != LOCK_NONE && state->retained.locked_by_primary != call->primary) ||
                      (lock == LOCK_ALL && (traits & COUNTED));
    if ((traits & LOCKABLE) && locked_out) {
        return traits & NO_CODE_16 ? HART_CODE_DEVICE_ERROR : HART_CODE_ACCESS_RESTRICTED;
    }
    return HART_CODE_SUCCESS;
}

uint8_t emu_call_refusal(const call_t *call, const command_t *command) {
    uint8_t protection = protection_refusal(call, command->traits);
    if (protection && call->config->choices.protection_before_length) {
        return protection;
    }
    return call->request.length < command->request_length ? HART_CODE_TOO_FEW_BYTES : protection;
}

static void count_change(retained_t *retained) {
    retained->change_counter++;
    for (size_t master = 0; master < MASTERS; master++) {
        retained->config_changed[master] = true;
    }
}

uint8_t emu_call_perform(call_t *call, const command_t *command) {
    bool only_if_changed = call->config->choices.counts_only_real_changes &&
                           (command->traits & (COUNTED | ALWAYS_COUNTED)) == COUNTED;
    uint8_t before[sizeof(settings_t)];
    if (only_if_changed) {
        memcpy(before, call->settings, sizeof before);
    }

    uint8_t code = command->handler(call);
    if (call->answer->overflowed && !is_error(code)) {
        code = HART_CODE_DEVICE_ERROR;
    }
    if (is_error(code)) {
        call->answer->length = 0;
        return code;
    }
    bool unchanged =
        only_if_changed && memcmp(before, (const uint8_t *)call->settings, sizeof before) == 0;
    if ((command->traits & COUNTED) && !unchanged) {
        count_change(&call->device->state.retained);
    }
    return code == HART_CODE_SUCCESS && call->read_forced_value ? CODE_UPDATE_FAILURE : code;
}

uint8_t emu_call_run(call_t *call) {
    command_t command;
    if (!emu_command_find(call->device, call->command, &command)) {
        return HART_CODE_NOT_IMPLEMENTED;
    }
    uint8_t refusal = emu_call_refusal(call, &command);
    return refusal ? refusal : emu_call_perform(call, &command);
}
