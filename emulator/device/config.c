/* The defaults of a description. */
#include "command.h"
#include "units.h"

#define CLASSIFICATION_PRESSURE 65

static const emu_variable_t DEFAULT_VARIABLE = {
    .classification = CLASSIFICATION_PRESSURE,
    .units = UNITS_BAR,
    .value = 5,
    .swing_period_s = 60,
    .lower_limit = -1,
    .upper_limit = 20,
    .minimum_span = 0.1,
    .update_period_ms = 100,
};

static const emu_channel_t DEFAULT_CHANNEL = {
    .units = UNITS_MILLIAMPS,
    .lower_endpoint = 4,
    .upper_endpoint = 20,
    .lower_saturation = 3.8,
    .upper_saturation = 20.5,
    .low_alarm = 3.5,
    .high_alarm = 22,
};

static emu_choices_t default_choices(uint8_t revision) {
    emu_choices_t choices = {
        .has_write_protect = true,
        .checks_dates = revision > 5,
        .reverse_range = true,
        .can_squawk = true,
        .publishes_on_hart_ip = true,
        .busy_when_no_buffer = true,
        .delay_buffers = MASTERS,
        .command_9_slots = BURST_SLOTS,
        .status_length = EMU_STATUS_BYTES,
        .fewest_response_preambles = 5,
        .self_test_ms = 500,
        .reset_ms = 50,
        .max_damping_s = 60,
    };
    memset(choices.more_status_mask, 0xFF, sizeof choices.more_status_mask);
    return choices;
}

static void implement_where(emu_config_t *config, unsigned needed, unsigned excluded) {
    for (uint16_t number = 0; number < EMU_BUILTIN_LIMIT; number++) {
        const command_t *command = emu_command_builtin(number);
        if (command && command->since <= config->identity.revision &&
            (command->traits & (needed | excluded)) == needed) {
            config->commands[number].implemented = true;
        }
    }
}

void emu_config_init(emu_config_t *config, uint8_t revision) {
    memset(config, 0, sizeof *config);
    /* Manufacturer codes 240 to 249 are not given to any company. */
    config->identity = (emu_identity_t){
        .revision = revision,
        .manufacturer = 249,
        .device_type = revision >= 7 ? 0xF901 : 1,
        .device_id = 1,
        .device_revision = 1,
        .software_revision = 1,
        .hardware_revision = 1,
        .device_profile = 1,
        .request_preambles = 5,
        .response_preambles = 5,
        .date = {1, 1, 2000},
        .country = "US",
    };
    for (size_t i = 0; i < EMU_MAX_VARIABLES; i++) {
        config->variables[i] = DEFAULT_VARIABLE;
    }
    for (size_t i = 0; i < EMU_MAX_CHANNELS; i++) {
        config->channels[i] = DEFAULT_CHANNEL;
    }
    config->variable_count = 1;
    config->channel_count = 1;
    memset(config->mapping + 1, HART_NOT_USED, EMU_DYNAMIC_VARIABLES - 1);
    config->loop_input_ma = 12;
    config->burst_messages = 3;
    config->events = 1;
    config->trends = 1;
    config->actions = 1;
    config->choices = default_choices(revision);
    config->io =
        (emu_io_config_t){.channels_per_card = 1, .devices_per_channel = 1, .attempt_ms = 30};

    implement_where(config, MANDATORY, 0);
    config->commands[38].implemented = revision >= 7;
    config->commands[48].implemented = revision >= 7;
}

void emu_config_implement_all(emu_config_t *config) {
    implement_where(config, 0, config->io.cards ? 0 : IO_SYSTEM);
}
