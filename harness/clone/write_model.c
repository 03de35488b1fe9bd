/* Writes a description as the Lua of a profile. */
#include "parts.h"

#include "emu/profile.h"

#define NUMBERS_PER_LINE 16

/* Whatever a device sends stays inside the quotes, and off the reader's terminal. */
static void add_text(text_t *text, const char *key, const char *value) {
    if (value[0] == '\0') {
        return;
    }
    text_add_format(text, "    %s = \"", key);
    for (const unsigned char *at = (const unsigned char *)value; *at != '\0'; at++) {
        bool plain = *at >= ' ' && *at <= '~' && *at != '"' && *at != '\\';
        text_add_format(text, plain ? "%c" : "\\x%02x", *at);
    }
    text_add(text, "\",\n");
}

static void add_number(text_t *text, const char *key, double value) {
    text_add_format(text, " %s = ", key);
    text_add_float(text, (float)value);
    text_add_char(text, ',');
}

static const char *word_for(bool value) {
    return value ? "true" : "false";
}

static void write_identity(text_t *text, const emu_identity_t *identity) {
    text_add_format(
        text,
        "  identity = {\n"
        "    revision = %u, device_profile = %u, flags = 0x%02X, signaling = %u,\n"
        "    manufacturer = 0x%02X, private_label = 0x%02X, device_type = 0x%02X, device_id = 0x%06X,\n"
        "    device_revision = %u, software_revision = %u, hardware_revision = %u,\n"
        "    polling_address = %u, request_preambles = %u, response_preambles = %u,\n"
        "    change_counter = %u, final_assembly_number = %u, date = \"%u-%02u-%02u\",\n",
        identity->revision, identity->device_profile, identity->flags, identity->signaling,
        identity->manufacturer, identity->private_label, identity->device_type, identity->device_id,
        identity->device_revision, identity->software_revision, identity->hardware_revision,
        identity->polling_address, identity->request_preambles, identity->response_preambles,
        identity->change_counter, identity->final_assembly_number, identity->date.year,
        identity->date.month, identity->date.day);
    add_text(text, "tag", identity->tag);
    add_text(text, "descriptor", identity->descriptor);
    add_text(text, "message", identity->message);
    add_text(text, "long_tag", identity->long_tag);
    add_text(text, "process_unit_tag", identity->process_unit_tag);
    add_text(text, "country", identity->country);
    text_add(text, "  },\n\n");
}

static void write_command_numbers(text_t *text, const model_t *model, const emu_config_t *plain,
                                  bool assumed, const char *heading) {
    size_t count = 0;
    for (unsigned number = 0; number < EMU_BUILTIN_LIMIT; number++) {
        if (model->config.commands[number].implemented && !plain->commands[number].implemented &&
            model->assumed[number] == assumed) {
            text_add_format(text, "%s%s %u,", count == 0 ? heading : "",
                            count % NUMBERS_PER_LINE == 0 ? "\n   " : "", number);
            count++;
        }
    }
}

static void write_commands(text_t *text, const model_t *model) {
    emu_config_t plain;
    emu_config_init(&plain, model->config.identity.revision);
    text_add(text, "  implements = {");
    write_command_numbers(text, model, &plain, false, "");
    write_command_numbers(text, model, &plain, true,
                          "\n    -- Not seen, but assumed from the commands above:");
    text_add(text, "\n  },\n\n");
}

static void write_variable(text_t *text, const emu_variable_t *variable, size_t code) {
    static const char *const trim_points[] = {"none", "lower", "upper", "both"};
    text_add_format(text, "    { code = %zu, classification = %u, units = %u,", code,
                    variable->classification, variable->units);
    add_number(text, "value", variable->value);
    text_add(text, "\n     ");
    add_number(text, "lower_limit", variable->lower_limit);
    add_number(text, "upper_limit", variable->upper_limit);
    add_number(text, "minimum_span", variable->minimum_span);
    add_number(text, "damping_s", variable->damping_s);
    text_add_format(
        text, "\n      serial_number = %u, update_period_ms = %u, trim_points = \"%s\",%s },\n",
        variable->serial_number, variable->update_period_ms, trim_points[variable->trim_points],
        variable->catchable ? " catchable = true" : "");
}

static void write_process(text_t *text, const emu_config_t *config) {
    text_add(text, "  variables = {\n");
    for (size_t code = 0; code < config->variable_count; code++) {
        write_variable(text, &config->variables[code], code);
    }
    text_add(text, "  },\n  mapping = {");
    for (size_t i = 0; i < EMU_DYNAMIC_VARIABLES && config->mapping[i] != HART_NOT_USED; i++) {
        text_add_format(text, "%s %u", i > 0 ? "," : "", config->mapping[i]);
    }
    text_add(text, " },\n  channels = {\n");
    for (size_t i = 0; i < config->channel_count; i++) {
        const emu_channel_t *channel = &config->channels[i];
        text_add(text, "    {");
        add_number(text, "lower_range", channel->lower_range);
        add_number(text, "upper_range", channel->upper_range);
        text_add_format(text, " alarm_selection = %u, transfer_function = %u },\n",
                        channel->alarm_selection, channel->transfer_function);
    }
    text_add(text, "  },\n");
    if (config->actuator) {
        text_add(text, "  actuator = true,");
        add_number(text, "loop_input_ma", config->loop_input_ma);
        text_add_char(text, '\n');
    }
}

static void write_choices(text_t *text, const emu_config_t *config) {
    const emu_choices_t *choices = &config->choices;
    text_add_format(text,
                    "\n  burst_messages = %u, events = %u, trends = %u, actions = %u,\n"
                    "  choices = { has_write_protect = %s, write_protected = %s,\n"
                    "    later_additions = %s, command_9_slots = %u, status_length = %u },\n"
                    "  quirks = { range_in_milliamps = %s, no_transfer_function = %s },\n",
                    config->burst_messages, config->events, config->trends, config->actions,
                    word_for(choices->has_write_protect), word_for(choices->write_protected),
                    word_for(choices->later_additions), choices->command_9_slots,
                    choices->status_length, word_for(config->quirks.range_in_milliamps),
                    word_for(config->quirks.no_transfer_function));
}

void write_model(text_t *text, const model_t *model) {
    text_add_format(
        text,
        "-- Written by hartcheck from a device's answers. What they did not show has default values.\n\n"
        "return {\n  format = %d,\n  description = \"A clone of a HART %u device\",\n\n",
        EMU_PROFILE_FORMAT, model->config.identity.revision);
    write_identity(text, &model->config.identity);
    write_commands(text, model);
    write_process(text, &model->config);
    write_choices(text, &model->config);
}
