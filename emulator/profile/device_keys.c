/* The keys of a profile that fill an emu_config_t. */
#include "parts.h"

#include "support/text.h"

static const reader_key_t identity_keys[] = {
    KEY(emu_identity_t, revision),
    KEY(emu_identity_t, manufacturer),
    KEY(emu_identity_t, device_type),
    KEY(emu_identity_t, private_label),
    KEY_BY(emu_identity_t, device_id, read_u24),
    KEY(emu_identity_t, device_revision),
    KEY(emu_identity_t, software_revision),
    KEY(emu_identity_t, hardware_revision),
    KEY(emu_identity_t, signaling),
    KEY(emu_identity_t, flags),
    KEY(emu_identity_t, device_profile),
    KEY(emu_identity_t, request_preambles),
    KEY(emu_identity_t, response_preambles),
    KEY(emu_identity_t, polling_address),
    KEY(emu_identity_t, change_counter),
    KEY_BY(emu_identity_t, final_assembly_number, read_u24),
    KEY_BY(emu_identity_t, date, read_date),
    KEY(emu_identity_t, tag),
    KEY(emu_identity_t, descriptor),
    KEY(emu_identity_t, message),
    KEY(emu_identity_t, long_tag),
    KEY(emu_identity_t, process_unit_tag),
    KEY(emu_identity_t, country),
    {0},
};

static void read_identity(reader_t *reader, void *identity) {
    read_table(reader, identity_keys, identity);
}

static void read_revision(reader_t *reader, void *revision) {
    *(uint8_t *)revision = (uint8_t)read_integer(reader, 5, 7);
}

static void read_revision_of_identity(reader_t *reader, void *revision) {
    read_key(reader, "revision", read_revision, revision);
}

/* Variables */

static void read_unit_choice(reader_t *reader, void *target) {
    static const reader_key_t keys[] = {
        REQUIRED_KEY(emu_unit_choice_t, code, read_u8),
        REQUIRED_KEY(emu_unit_choice_t, scale, read_double),
        KEY(emu_unit_choice_t, offset),
        {0},
    };
    emu_unit_choice_t *choice = target;
    *choice = (emu_unit_choice_t){0};
    if (lua_istable(reader->lua, -1)) {
        read_table(reader, keys, choice);
    } else {
        read_u8(reader, &choice->code);
    }
}

static void read_other_units(reader_t *reader, void *target) {
    emu_variable_t *variable = target;
    variable->other_unit_count = read_list(reader, EMU_MAX_UNIT_CHOICES, read_unit_choice,
                                           variable->other_units, sizeof(emu_unit_choice_t));
}

static void read_source(reader_t *reader, void *source) {
    static const char *const names[] = {"process", "loop-current", "follow", "difference", NULL};
    *(emu_source_t *)source = (emu_source_t)read_choice(reader, names);
}

static void read_inputs(reader_t *reader, void *inputs) {
    read_list(reader, 2, read_u8, inputs, 1);
}

static void read_trim_points(reader_t *reader, void *points) {
    static const char *const names[] = {"none", "lower", "upper", "both", NULL};
    *(uint8_t *)points = (uint8_t)read_choice(reader, names);
}

static const reader_key_t variable_keys[] = {
    KEY_WITH("code", NULL),
    KEY_WITH("name", read_label),
    KEY(emu_variable_t, classification),
    KEY(emu_variable_t, units),
    KEY_WITH("other_units", read_other_units),
    KEY_BY(emu_variable_t, source, read_source),
    KEY_BY(emu_variable_t, inputs, read_inputs),
    KEY(emu_variable_t, value),
    KEY(emu_variable_t, swing),
    KEY(emu_variable_t, swing_period_s),
    KEY(emu_variable_t, lower_limit),
    KEY(emu_variable_t, upper_limit),
    KEY(emu_variable_t, minimum_span),
    KEY(emu_variable_t, damping_s),
    KEY_BY(emu_variable_t, serial_number, read_u24),
    KEY(emu_variable_t, update_period_ms),
    KEY_BY(emu_variable_t, trim_points, read_trim_points),
    KEY(emu_variable_t, read_only),
    KEY(emu_variable_t, catchable),
    {0},
};

static void read_next_variable(reader_t *reader, void *target) {
    emu_config_t *config = target;
    uint8_t code = 0;
    if (read_key(reader, "code", read_u8, &code) && code != config->variable_count) {
        reader_fail_at(reader, "code", "the emulator needs codes in order from 0, with no gaps");
    }
    emu_variable_t *variable = &config->variables[config->variable_count++];
    variable->other_unit_count = 0;
    read_table(reader, variable_keys, variable);
}

static void read_variables(reader_t *reader, void *target) {
    emu_config_t *config = target;
    config->variable_count = 0;
    read_list(reader, EMU_MAX_VARIABLES, read_next_variable, config, 0);
    for (size_t i = 0; i < EMU_DYNAMIC_VARIABLES; i++) {
        config->mapping[i] = i < config->variable_count ? (uint8_t)i : HART_NOT_USED;
    }
}

static void read_mapping(reader_t *reader, void *mapping) {
    memset(mapping, HART_NOT_USED, EMU_DYNAMIC_VARIABLES);
    read_list(reader, EMU_DYNAMIC_VARIABLES, read_u8, mapping, 1);
}

/* Channels */

static void read_channel(reader_t *reader, void *channel) {
    static const reader_key_t keys[] = {
        KEY(emu_channel_t, units),
        KEY(emu_channel_t, lower_endpoint),
        KEY(emu_channel_t, upper_endpoint),
        KEY(emu_channel_t, lower_saturation),
        KEY(emu_channel_t, upper_saturation),
        KEY(emu_channel_t, low_alarm),
        KEY(emu_channel_t, high_alarm),
        KEY(emu_channel_t, alarm_selection),
        KEY(emu_channel_t, transfer_function),
        KEY(emu_channel_t, lower_range),
        KEY(emu_channel_t, upper_range),
        {0},
    };
    read_table(reader, keys, channel);
}

static void read_channels(reader_t *reader, void *target) {
    emu_config_t *config = target;
    config->channel_count =
        read_list(reader, EMU_MAX_CHANNELS, read_channel, config->channels, sizeof(emu_channel_t));
}

/* Choices and quirks */

static void read_status_mask(reader_t *reader, void *mask) {
    memset(mask, 0, EMU_STATUS_BYTES);
    read_hex(reader, mask, EMU_STATUS_BYTES);
}

static void read_choices(reader_t *reader, void *choices) {
    static const reader_key_t keys[] = {
        KEY(emu_choices_t, has_write_protect),
        KEY(emu_choices_t, write_protected),
        KEY(emu_choices_t, protection_before_length),
        KEY(emu_choices_t, counts_only_real_changes),
        KEY(emu_choices_t, one_set_of_status_bits),
        KEY(emu_choices_t, keeps_range_units),
        KEY(emu_choices_t, exit_echoes_zero),
        KEY(emu_choices_t, delays_errors),
        KEY(emu_choices_t, checks_dates),
        KEY(emu_choices_t, reverse_range),
        KEY(emu_choices_t, refuses_small_span),
        KEY(emu_choices_t, later_additions),
        KEY(emu_choices_t, can_squawk),
        KEY(emu_choices_t, publishes_on_hart_ip),
        KEY(emu_choices_t, clock_survives_power_loss),
        KEY(emu_choices_t, flush_spares_running),
        KEY(emu_choices_t, busy_when_no_buffer),
        KEY(emu_choices_t, delay_buffers),
        KEY(emu_choices_t, command_9_slots),
        KEY(emu_choices_t, status_length),
        KEY(emu_choices_t, fewest_response_preambles),
        KEY_BY(emu_choices_t, more_status_mask, read_status_mask),
        KEY(emu_choices_t, busy_every),
        KEY(emu_choices_t, self_test_ms),
        KEY(emu_choices_t, reset_ms),
        KEY(emu_choices_t, clock_resolution_ms),
        KEY(emu_choices_t, max_damping_s),
        KEY(emu_choices_t, damping_step_s),
        KEY(emu_choices_t, range_step),
        KEY(emu_choices_t, level_step),
        {0},
    };
    read_table(reader, keys, choices);
}

static void read_quirks(reader_t *reader, void *quirks) {
    static const reader_key_t keys[] = {
        KEY(emu_quirks_t, range_in_milliamps),
        KEY(emu_quirks_t, no_transfer_function),
        KEY(emu_quirks_t, no_limit_status),
        {0},
    };
    read_table(reader, keys, quirks);
}

/* I/O systems */

static void read_description_of_sub_device(reader_t *reader, void *target) {
    description_t *description = reader_allocate(reader, sizeof *description);
    read_device(reader, description, true);
    ((emu_sub_device_t *)target)->config = &description->config;
}

static void read_sub_device(reader_t *reader, void *sub_device) {
    static const reader_key_t keys[] = {
        KEY(emu_sub_device_t, card),
        KEY(emu_sub_device_t, channel),
        KEY(emu_sub_device_t, disconnected),
        {"device", read_description_of_sub_device, 0, true},
        {0},
    };
    read_table(reader, keys, sub_device);
}

static void read_sub_devices(reader_t *reader, void *target) {
    emu_io_config_t *io = target;
    io->sub_device_count = read_list(reader, EMU_MAX_SUB_DEVICES, read_sub_device, io->sub_devices,
                                     sizeof(emu_sub_device_t));
}

static void read_io(reader_t *reader, void *io) {
    static const reader_key_t keys[] = {
        REQUIRED_KEY(emu_io_config_t, cards, read_u8), KEY(emu_io_config_t, channels_per_card),
        KEY(emu_io_config_t, devices_per_channel),     KEY(emu_io_config_t, attempt_ms),
        KEY_WITH("sub_devices", read_sub_devices),     {0},
    };
    read_table(reader, keys, io);
}

/* Standard commands */

static emu_command_config_t *find_command(reader_t *reader, emu_config_t *config, int64_t number) {
    if (number >= EMU_BUILTIN_LIMIT ||
        !emu_command_exists((uint16_t)number, config->identity.revision)) {
        reader_fail(
            reader,
            "the emulator has no command %d for HART %d; describe it under 'commands' or 'answers'",
            (int)number, config->identity.revision);
    }
    return &config->commands[number];
}

static void read_implemented(reader_t *reader, void *config) {
    find_command(reader, config, read_integer(reader, 0, UINT16_MAX))->implemented = true;
}

static void read_omitted(reader_t *reader, void *config) {
    find_command(reader, config, read_integer(reader, 0, UINT16_MAX))->implemented = false;
}

static void read_implements(reader_t *reader, void *config) {
    static const char *const all[] = {"all", NULL};
    if (lua_type(reader->lua, -1) == LUA_TSTRING) {
        read_choice(reader, all);
        emu_config_implement_all(config);
    } else {
        read_list(reader, EMU_BUILTIN_LIMIT, read_implemented, config, 0);
    }
}

static void read_omits(reader_t *reader, void *config) {
    read_list(reader, EMU_BUILTIN_LIMIT, read_omitted, config, 0);
}

static void read_delay(reader_t *reader, uint32_t command, void *config) {
    read_u32(reader, &find_command(reader, config, command)->delay_ms);
}

static void read_delays(reader_t *reader, void *config) {
    read_map(reader, UINT16_MAX, read_delay, config);
}

/* The whole device */

/* `io` comes before `implements`, as "all" depends on it. */
static const reader_key_t device_keys[] = {
    KEY_WITH("format", NULL),
    KEY_WITH("description", read_label),
    KEY_BY(emu_config_t, identity, read_identity),
    KEY_WITH("variables", read_variables),
    KEY_BY(emu_config_t, mapping, read_mapping),
    KEY_WITH("channels", read_channels),
    KEY(emu_config_t, actuator),
    KEY(emu_config_t, loop_input_ma),
    KEY(emu_config_t, burst_messages),
    KEY(emu_config_t, events),
    KEY(emu_config_t, trends),
    KEY(emu_config_t, actions),
    KEY_BY(emu_config_t, choices, read_choices),
    KEY_BY(emu_config_t, quirks, read_quirks),
    KEY_BY(emu_config_t, io, read_io),
    KEY_WITH("implements", read_implements),
    KEY_WITH("omits", read_omits),
    KEY_WITH("delays_ms", read_delays),
    KEY_WITH("commands", NULL),
    KEY_WITH("answers", NULL),
    KEY_WITH("fixed_status", NULL),
    {0},
};

void read_device(reader_t *reader, description_t *description, bool is_sub_device) {
    static const char *const outermost_only[] = {"io", "answers", "fixed_status"};
    for (size_t i = 0; is_sub_device && i < COUNT_OF(outermost_only); i++) {
        if (read_key(reader, outermost_only[i], NULL, NULL)) {
            reader_fail_at(reader, outermost_only[i], "a sub-device cannot have this");
        }
    }
    uint8_t revision = 7;
    read_key(reader, "identity", read_revision_of_identity, &revision);
    emu_config_init(&description->config, revision);
    description->profile = reader->profile;
    read_table(reader, device_keys, &description->config);
    read_key(reader, "commands", read_commands, description);
    check_description(reader, description);
}
