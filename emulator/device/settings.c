/* The settings that a device leaves the factory with. */
#include "calendar.h"
#include "process.h"

#include <math.h>

#define DEFAULT_RETRIES 3
#define SHED_TIME_OFFSET 8

static void put_packed(hart_writer_t *writer, const char *text, size_t size) {
    for (size_t i = 0; !*text && i < size; i++) {
        hart_put_u8(writer, 0xFF);
    }
    if (*text) {
        hart_put_packed(writer, text, size);
    }
}

static void set_latin1(uint8_t *bytes, size_t size, const char *text) {
    hart_writer_t writer = hart_writer_on(bytes, size);
    memset(bytes, '?', size);
    if (*text) {
        hart_put_latin1(&writer, text, size);
    }
}

static void init_labels(settings_t *settings, const emu_identity_t *identity) {
    hart_writer_t writer = hart_writer_on(settings->message, MESSAGE_BYTES);
    put_packed(&writer, identity->message, MESSAGE_BYTES);

    writer = hart_writer_on(settings->tag_descriptor_date, TAG_DESCRIPTOR_DATE_BYTES);
    put_packed(&writer, identity->tag, TAG_BYTES);
    put_packed(&writer, identity->descriptor, 12);
    hart_put_date(&writer, identity->date);
    memcpy(settings->unit_tag_descriptor_date, writer.data, TAG_DESCRIPTOR_DATE_BYTES);

    writer = hart_writer_on(settings->final_assembly_number, 3);
    hart_put_uint(&writer, identity->final_assembly_number, 3);

    set_latin1(settings->long_tag, LONG_TAG_BYTES, identity->long_tag);
    set_latin1(settings->process_unit_tag, LONG_TAG_BYTES, identity->process_unit_tag);
    set_latin1(settings->country, 2, identity->country);
}

static void init_variable(variable_settings_t *settings, const emu_variable_t *variable) {
    settings->units = variable->units;
    settings->damping_s = (float)variable->damping_s;
    settings->serial_number = variable->serial_number;
    settings->trim = emu_trim_factory(variable);
    hart_writer_t shed_time = hart_writer_on(settings->catch_setup + SHED_TIME_OFFSET, 4);
    hart_put_float(&shed_time, NAN);
}

static void init_channel(channel_settings_t *settings, const emu_config_t *config, size_t number) {
    const emu_channel_t *channel = &config->channels[number];
    settings->transfer_function = channel->transfer_function;
    for (size_t i = 0; i < config->variable_count; i++) {
        const emu_variable_t *variable = &config->variables[i];
        settings->ranges[i] =
            (range_t){variable->lower_limit, variable->upper_limit, variable->units};
    }
    range_t *range = &settings->ranges[config->mapping[number]];
    if (number == 0 && config->quirks.range_in_milliamps) {
        *range = (range_t){channel->lower_endpoint, channel->upper_endpoint, channel->units};
    }
    if (channel->lower_range != channel->upper_range) {
        range->lower = channel->lower_range;
        range->upper = channel->upper_range;
    }
}

static void init_publishing(settings_t *settings, const emu_config_t *config) {
    const uint32_t second = HART_TIME_TICKS_PER_SECOND;
    uint8_t pv = config->mapping[0];
    for (size_t i = 0; i < EMU_MAX_BURST_MESSAGES; i++) {
        burst_settings_t *burst = &settings->bursts[i];
        burst->command = 1;
        memset(burst->slots, HART_NOT_USED, BURST_SLOTS);
        burst->slots[0] = pv;
        burst->period = second / 2;
        burst->max_period = 60 * second;
        burst->trigger.classification = config->variables[pv].classification;
        burst->trigger.units = config->variables[pv].units;
    }
    for (size_t i = 0; i < EMU_MAX_EVENTS; i++) {
        event_settings_t *event = &settings->events[i];
        event->mask[0] = HART_STATUS_CONFIG_CHANGED;
        event->mask_length = 1U + config->choices.status_length;
        event->retry_period = 4 * second;
        event->max_period = 60 * second;
    }
}

void emu_settings_init(emu_device_t *device) {
    const emu_config_t *config = &device->config;
    settings_t *settings = &device->state.settings;
    settings->polling_address = config->identity.polling_address;
    settings->loop_enabled = settings->polling_address == 0;
    settings->response_preambles = config->identity.response_preambles;
    settings->io_primary = true;
    settings->io_retries = DEFAULT_RETRIES;
    memcpy(settings->mapping, config->mapping, sizeof settings->mapping);
    init_labels(settings, &config->identity);
    init_publishing(settings, config);
    for (size_t i = 0; i < config->variable_count; i++) {
        init_variable(&settings->variables[i], &config->variables[i]);
    }
    for (size_t i = 0; i < config->channel_count; i++) {
        init_channel(&settings->channels[i], config, i);
    }
    for (size_t i = 0; i < EMU_MAX_TRENDS; i++) {
        settings->trends[i].variable = config->mapping[0];
        settings->trends[i].period = HART_TIME_TICKS_PER_SECOND;
    }
    for (size_t i = 0; i < EMU_MAX_ACTIONS; i++) {
        settings->actions[i].variable = config->mapping[0];
        settings->actions[i].command = UINT16_MAX;
        settings->actions[i].date = FIRST_DATE;
    }
}
