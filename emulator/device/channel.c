/* The analog channels: range, transfer function, saturation, alarm and trims. */
#include "process.h"

#include <math.h>

/* Common table 6. */
enum {
    ALARM_HIGH,
    ALARM_LOW
};

static size_t variable_of(const emu_device_t *device, size_t channel) {
    return device->state.settings.mapping[channel];
}

const range_t *emu_channel_range(const emu_device_t *device, size_t channel) {
    return &device->state.settings.channels[channel].ranges[variable_of(device, channel)];
}

bool emu_channel_is_input(const emu_device_t *device, size_t channel) {
    return channel == 0 && device->config.actuator;
}

static double fraction_of(double value, double lower, double upper) {
    return (value - lower) / (upper - lower);
}

static double at_fraction(double fraction, double lower, double upper) {
    return lower + fraction * (upper - lower);
}

/* What the trims add at this level. */
static double trim_at(const emu_device_t *device, size_t channel, double level) {
    const emu_channel_t *config = &device->config.channels[channel];
    const channel_settings_t *settings = &device->state.settings.channels[channel];
    return at_fraction(fraction_of(level, config->lower_endpoint, config->upper_endpoint),
                       settings->zero_trim, settings->gain_trim);
}

/* The input levels that stand for 0 and 100 percent. */
static range_t input_range(const emu_device_t *device) {
    const emu_channel_t *loop = &device->config.channels[0];
    return device->config.quirks.range_in_milliamps
               ? *emu_channel_range(device, 0)
               : (range_t){loop->lower_endpoint, loop->upper_endpoint, loop->units};
}

static range_t setpoint_range(const emu_device_t *device) {
    return device->config.quirks.range_in_milliamps ? (range_t){0, 100, UNITS_PERCENT}
                                                    : *emu_channel_range(device, 0);
}

double emu_channel_percent(const emu_device_t *device, size_t channel) {
    if (emu_channel_is_input(device, channel)) {
        range_t input = input_range(device);
        return 100 * fraction_of(emu_channel_level(device, channel), input.lower, input.upper);
    }
    const range_t *range = emu_channel_range(device, channel);
    double value = emu_variable_value(device, variable_of(device, channel));
    return 100 * fraction_of(value, range->lower, range->upper);
}

/* Below zero every function is linear, so that the output can still saturate there. */
static double transfer(const emu_device_t *device, size_t channel, double fraction, bool inverse) {
    static const double POWERS[] = {1, 0.5, 1.5, 2.5};
    uint8_t function = device->state.settings.channels[channel].transfer_function;
    if (function == TRANSFER_LINEAR || fraction <= 0) {
        return fraction;
    }
    return pow(fraction, inverse ? 1 / POWERS[function] : POWERS[function]);
}

double emu_channel_setpoint(const emu_device_t *device) {
    range_t range = setpoint_range(device);
    return at_fraction(transfer(device, 0, emu_channel_percent(device, 0) / 100, false),
                       range.lower, range.upper);
}

double emu_channel_input_for(const emu_device_t *device, double setpoint) {
    range_t range = setpoint_range(device);
    range_t input = input_range(device);
    return at_fraction(transfer(device, 0, fraction_of(setpoint, range.lower, range.upper), true),
                       input.lower, input.upper);
}

static double wanted_level(const emu_device_t *device, size_t channel) {
    const emu_channel_t *config = &device->config.channels[channel];
    if (emu_channel_is_input(device, channel)) {
        double input = device->state.world.loop_input_ma;
        return input + trim_at(device, channel, input);
    }
    double fraction = transfer(device, channel, emu_channel_percent(device, channel) / 100, false);
    return at_fraction(fraction, config->lower_endpoint, config->upper_endpoint);
}

static bool is_in_alarm(const emu_device_t *device, size_t channel) {
    return device->state.world.malfunction && !emu_channel_is_input(device, channel);
}

void emu_channel_step(emu_device_t *device, size_t channel, double elapsed_s) {
    double *damped = &device->state.live.channels[channel].damped;
    bool holding = is_in_alarm(device, channel) && isfinite(elapsed_s);
    if (!holding) {
        *damped = emu_process_damp(*damped, wanted_level(device, channel), elapsed_s,
                                   device->state.settings.channels[channel].damping_s);
    }
}

static bool is_parked(const emu_device_t *device, size_t channel) {
    return channel == 0 && !device->state.settings.loop_enabled;
}

double emu_channel_level(const emu_device_t *device, size_t channel) {
    const emu_channel_t *config = &device->config.channels[channel];
    const channel_live_t *live = &device->state.live.channels[channel];
    if (is_parked(device, channel)) {
        return config->lower_endpoint;
    }
    if (live->fixed) {
        return live->fixed_level;
    }
    if (is_in_alarm(device, channel) && config->alarm_selection <= ALARM_LOW) {
        return config->alarm_selection == ALARM_HIGH ? config->high_alarm : config->low_alarm;
    }
    return fmax(config->lower_saturation, fmin(live->damped, config->upper_saturation));
}

static bool is_held(const emu_device_t *device, size_t channel) {
    return is_parked(device, channel) || device->state.live.channels[channel].fixed;
}

bool emu_channel_is_forced(const emu_device_t *device, size_t channel) {
    return device->state.live.variables[variable_of(device, channel)].forced &&
           !emu_channel_is_input(device, channel);
}

bool emu_channel_is_fixed(const emu_device_t *device, size_t channel) {
    return is_held(device, channel) || emu_channel_is_forced(device, channel);
}

bool emu_channel_is_saturated(const emu_device_t *device, size_t channel) {
    const emu_channel_t *config = &device->config.channels[channel];
    double level = device->state.live.channels[channel].damped;
    if (device->config.quirks.no_limit_status || is_held(device, channel) ||
        is_in_alarm(device, channel)) {
        return false;
    }
    return level < config->lower_saturation || level > config->upper_saturation;
}

bool emu_device_read_meter(const emu_device_t *device, size_t channel, double *level) {
    if (channel >= device->config.channel_count) {
        return false;
    }
    double reported = emu_channel_level(device, channel);
    *level = emu_channel_is_input(device, channel) ? device->state.world.loop_input_ma
                                                   : reported + trim_at(device, channel, reported);
    return true;
}
