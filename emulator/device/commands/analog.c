/* The loop current and further analog channels: commands 40, 45, 46, 60, 62, 64, 66-68 and 70. */
#include "process.h"

#include <math.h>

#define SLOTS 4U
/* How far a measured level may lie from the endpoint, as a part of the span. */
#define TRIM_REACH 0.05

enum {
    CODE_WRONG_MODE = 9,
    CODE_MULTIDROP = 11,
    CODE_INVALID_LEVEL_UNITS = 12,
    CODE_INVALID_CHANNEL = 15,
};

bool emu_channel_take(call_t *call, size_t *channel) {
    *channel = request_u8(call, 0);
    echo_index(call);
    return *channel < call->config->channel_count;
}

static bool is_multidrop(const call_t *call, size_t channel) {
    return channel == 0 && !call->settings->loop_enabled;
}

static void put_level(call_t *call, size_t channel) {
    hart_put_u8(call->answer, call->config->channels[channel].units);
    put_real(call, emu_channel_level(call->device, channel));
}

static uint8_t read_channel_and_percent(call_t *call) {
    size_t channel;
    if (!emu_channel_take(call, &channel)) {
        return HART_CODE_INVALID_SELECTION;
    }
    put_level(call, channel);
    put_real(call, emu_channel_percent(call->device, channel));
    call->read_forced_value = emu_channel_is_forced(call->device, channel);
    return HART_CODE_SUCCESS;
}

/* Slots that the request leaves out show channel 0. HART 5 left them out of the answer too. */
static uint8_t read_channels(call_t *call) {
    size_t asked = hart_bytes_slice(call->request, 0, SLOTS).length;
    for (size_t slot = 0; slot < (revision_of(call->device) == 5 ? asked : SLOTS); slot++) {
        uint8_t channel = request_u8(call, slot);
        if (channel >= call->config->channel_count) {
            return HART_CODE_INVALID_SELECTION;
        }
        hart_put_u8(call->answer, channel);
        put_level(call, channel);
    }
    return HART_CODE_SUCCESS;
}

static uint8_t read_endpoints(call_t *call) {
    size_t channel;
    if (!emu_channel_take(call, &channel)) {
        return HART_CODE_INVALID_SELECTION;
    }
    hart_put_u8(call->answer, call->config->channels[channel].units);
    put_real(call, call->config->channels[channel].upper_endpoint);
    put_real(call, call->config->channels[channel].lower_endpoint);
    return HART_CODE_SUCCESS;
}

static uint8_t write_additional_damping(call_t *call) {
    size_t channel;
    if (!emu_channel_take(call, &channel)) {
        return HART_CODE_INVALID_SELECTION;
    }
    return emu_damping_write(call, &call->settings->channels[channel].damping_s);
}

/* Checks and rounds the level of a request, and answers with it. */
static uint8_t take_level(call_t *call, double least, double most, float *level) {
    float wanted = hart_get_float(call->request, 0);
    *level = emu_round_to_step(wanted, call->config->choices.level_step);
    if (wanted < (float)least) {
        return HART_CODE_TOO_SMALL;
    }
    if (!(wanted <= (float)most)) {
        return HART_CODE_TOO_LARGE;
    }
    hart_put_float(call->answer, *level);
    return HART_CODE_SUCCESS;
}

static uint8_t fix_level(call_t *call, size_t channel) {
    const emu_channel_t *config = &call->config->channels[channel];
    float level;
    uint8_t code = take_level(call, config->low_alarm, config->high_alarm, &level);
    if (code == HART_CODE_SUCCESS) {
        call->live->channels[channel].fixed = true;
        call->live->channels[channel].fixed_level = level;
    }
    return code;
}

static uint8_t fix_loop_current(call_t *call) {
    if (is_multidrop(call, 0)) {
        return CODE_MULTIDROP;
    }
    if (hart_get_float(call->request, 0) != 0) {
        return fix_level(call, 0);
    }
    call->live->channels[0].fixed = false;
    put_real(call, call->config->choices.exit_echoes_zero ? 0 : emu_channel_level(call->device, 0));
    return HART_CODE_SUCCESS;
}

/* Takes the channel and units off the front of commands 66 to 68. */
static uint8_t take_channel_and_units(call_t *call, bool any_units, size_t *channel) {
    if (!emu_channel_take(call, channel)) {
        return CODE_INVALID_CHANNEL;
    }
    if (is_multidrop(call, *channel)) {
        return CODE_MULTIDROP;
    }
    if (!any_units && request_u8(call, 0) != call->config->channels[*channel].units) {
        return CODE_INVALID_LEVEL_UNITS;
    }
    echo_index(call);
    return HART_CODE_SUCCESS;
}

static uint8_t fix_channel(call_t *call) {
    bool leaving = hart_get_u32(call->request, 2) == HART_NOT_USED_FLOAT_BITS;
    size_t channel;
    uint8_t code = take_channel_and_units(call, leaving, &channel);
    if (code) {
        return code;
    }
    if (!leaving) {
        return fix_level(call, channel);
    }
    call->live->channels[channel].fixed = false;
    return echo(call, 4);
}

/* An output is fixed at the endpoint and corrected by what a meter read. An input has the
 * endpoint applied to it, and is corrected to read what the meter did. */
static uint8_t trim_channel(call_t *call, size_t channel, bool gain) {
    const emu_channel_t *config = &call->config->channels[channel];
    channel_settings_t *settings = &call->settings->channels[channel];
    double endpoint = gain ? config->upper_endpoint : config->lower_endpoint;
    double reach = TRIM_REACH * (config->upper_endpoint - config->lower_endpoint);
    double level = emu_channel_level(call->device, channel);
    bool is_input = emu_channel_is_input(call->device, channel);
    float fixed_endpoint = emu_round_to_step((float)endpoint, call->config->choices.level_step);
    bool ready = call->live->channels[channel].fixed ? (float)level == fixed_endpoint
                                                     : is_input && fabs(level - endpoint) <= reach;
    if (!ready) {
        return CODE_WRONG_MODE;
    }
    float measured;
    uint8_t code = take_level(call, endpoint - reach, endpoint + reach, &measured);
    if (code == HART_CODE_SUCCESS) {
        *(gain ? &settings->gain_trim : &settings->zero_trim) +=
            is_input ? measured - level : level - measured;
    }
    return code;
}

static uint8_t trim_loop_current(call_t *call) {
    return is_multidrop(call, 0) ? CODE_MULTIDROP : trim_channel(call, 0, call->command == 46);
}

static uint8_t trim_named_channel(call_t *call) {
    size_t channel;
    uint8_t code = take_channel_and_units(call, false, &channel);
    return code ? code : trim_channel(call, channel, call->command == 68);
}

const command_t emu_analog_commands[] = {
    {40, 5, 4, CONTROLS | BUSY, fix_loop_current},
    {45, 5, 4, WRITES | BUSY, trim_loop_current},
    {46, 5, 4, WRITES | BUSY, trim_loop_current},
    {60, 5, 1, READS, read_channel_and_percent},
    {62, 5, 1, READS, read_channels},
    {64, 5, 5, WRITES | BUSY, write_additional_damping},
    {66, 5, 6, CONTROLS | BUSY, fix_channel},
    {67, 5, 6, WRITES | BUSY, trim_named_channel},
    {68, 5, 6, WRITES | BUSY, trim_named_channel},
    {70, 5, 1, READS | BUSY, read_endpoints},
    {0},
};
