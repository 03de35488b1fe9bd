#include "process.h"

#include "catch.h"
#include "support/clock.h"

#include <math.h>

#define CLASSIFICATION_CURRENT 84

double emu_process_damp(double from, double to, double elapsed_s, double time_constant_s) {
    if (time_constant_s <= 0 || from == to) {
        return to;
    }
    return to + (from - to) * exp(-elapsed_s / time_constant_s);
}

static double swing_of(const emu_device_t *device, const emu_variable_t *variable) {
    if (variable->swing == 0) {
        return 0;
    }
    double age_s = (double)(device->state.now - device->state.created_at) / NS_PER_SECOND;
    return variable->swing * sin(2 * M_PI * age_s / variable->swing_period_s);
}

static double input_of(const emu_device_t *device, size_t index) {
    const emu_variable_t *variable = &device->config.variables[index];
    const variable_live_t *live = &device->state.live.variables[index];
    if (live->caught) {
        return live->caught_value;
    }
    if (device->config.actuator && index == device->state.settings.mapping[0]) {
        return emu_channel_setpoint(device);
    }
    switch (variable->source) {
    case EMU_SOURCE_LOOP_CURRENT:
        return emu_channel_level(device, 0);
    case EMU_SOURCE_FOLLOW:
        return emu_variable_value(device, variable->inputs[0]);
    case EMU_SOURCE_DIFFERENCE:
        return emu_variable_value(device, variable->inputs[0]) -
               emu_variable_value(device, variable->inputs[1]);
    default:
        return device->state.world.process[index] + swing_of(device, variable);
    }
}

static void step_channels(emu_device_t *device, bool inputs, double elapsed_s) {
    for (size_t channel = 0; channel < device->config.channel_count; channel++) {
        if (emu_channel_is_input(device, channel) == inputs) {
            emu_channel_step(device, channel, elapsed_s);
        }
    }
}

void emu_process_step(emu_device_t *device, double elapsed_s) {
    step_channels(device, true, elapsed_s);
    for (size_t i = 0; i < device->config.variable_count; i++) {
        double *damped = &device->state.live.variables[i].damped;
        *damped = emu_process_damp(*damped, input_of(device, i), elapsed_s,
                                   device->state.settings.variables[i].damping_s);
    }
    step_channels(device, false, elapsed_s);
}

bool emu_variable_index(const emu_device_t *device, uint8_t code, size_t *index) {
    bool dynamic = code >= VARIABLE_PV && code < VARIABLE_PV + EMU_DYNAMIC_VARIABLES;
    *index = dynamic && revision_of(device) >= 7
                 ? device->state.settings.mapping[code - VARIABLE_PV]
                 : code;
    return *index < device->config.variable_count;
}

bool emu_variable_is_derived(const emu_device_t *device, uint8_t code) {
    return revision_of(device) >= 7 && (code == VARIABLE_PERCENT || code == VARIABLE_LOOP_CURRENT);
}

double emu_variable_measured(const emu_device_t *device, size_t index) {
    const trim_t *trim = &device->state.settings.variables[index].trim;
    return device->state.live.variables[index].damped * trim->gain + trim->offset;
}

double emu_variable_value(const emu_device_t *device, size_t index) {
    const emu_variable_t *variable = &device->config.variables[index];
    const variable_live_t *live = &device->state.live.variables[index];
    if (live->forced) {
        return live->forced_value;
    }
    double measured = emu_variable_measured(device, index);
    if (device->config.quirks.no_limit_status) {
        return measured;
    }
    return fmax(variable->lower_limit, fmin(measured, variable->upper_limit));
}

static uint8_t limit_status(const emu_device_t *device, size_t index) {
    const emu_variable_t *variable = &device->config.variables[index];
    double value = emu_variable_value(device, index);
    if (device->config.quirks.no_limit_status) {
        return 0;
    }
    if (value >= variable->upper_limit) {
        return LIMITED_HIGH;
    }
    return value <= variable->lower_limit ? LIMITED_LOW : 0;
}

bool emu_variable_is_out_of_limits(const emu_device_t *device, size_t index) {
    return limit_status(device, index) != 0;
}

static uint8_t status_of(const emu_device_t *device, size_t index) {
    const variable_live_t *live = &device->state.live.variables[index];
    if (live->forced) {
        return live->forced_status;
    }
    if (device->state.world.malfunction || emu_catch_is_starved(device, index)) {
        return QUALITY_BAD;
    }
    uint8_t limit = limit_status(device, index);
    if (limit) {
        return QUALITY_POOR | limit;
    }
    return live->caught ? live->caught_status : QUALITY_GOOD;
}

conversion_t emu_variable_conversion(const emu_device_t *device, size_t index) {
    conversion_t conversion;
    emu_units_offered(&device->config.variables[index],
                      device->state.settings.variables[index].units, &conversion);
    return conversion;
}

static uint8_t loop_current_status(const emu_device_t *device, uint8_t pv_status) {
    if (emu_channel_is_fixed(device, 0)) {
        return QUALITY_MANUAL | LIMITED_CONSTANT;
    }
    if (emu_channel_is_saturated(device, 0)) {
        bool high = emu_channel_level(device, 0) > device->config.channels[0].lower_endpoint;
        return QUALITY_POOR | (high ? LIMITED_HIGH : LIMITED_LOW);
    }
    return pv_status;
}

static reading_t read_derived(const emu_device_t *device, uint8_t code) {
    size_t pv = device->state.settings.mapping[0];
    reading_t reading = {.exists = true, .status = status_of(device, pv)};
    if (code == VARIABLE_PERCENT) {
        reading.units = UNITS_PERCENT;
        reading.value = emu_channel_percent(device, 0);
        reading.forced = emu_channel_is_forced(device, 0);
        return reading;
    }
    reading.units = device->config.channels[0].units;
    reading.classification = reading.units == UNITS_MILLIAMPS ? CLASSIFICATION_CURRENT : 0;
    reading.value = emu_channel_level(device, 0);
    reading.status = loop_current_status(device, reading.status);
    return reading;
}

reading_t emu_variable_read(const emu_device_t *device, uint8_t code) {
    size_t index;
    if (emu_variable_is_derived(device, code)) {
        return read_derived(device, code);
    }
    if (!emu_variable_index(device, code, &index)) {
        return (reading_t){.units = HART_NOT_USED, .value = NAN, .status = LIMITED_CONSTANT};
    }
    return (reading_t){
        .exists = true,
        .forced = device->state.live.variables[index].forced,
        .classification = device->config.variables[index].classification,
        .units = device->state.settings.variables[index].units,
        .value = emu_units_apply(emu_variable_conversion(device, index),
                                 emu_variable_value(device, index)),
        .status = status_of(device, index),
    };
}

bool emu_variable_convert(const emu_device_t *device, uint8_t code, uint8_t units, double *value) {
    size_t index;
    conversion_t wanted;
    if (!emu_variable_index(device, code, &index)) {
        return emu_variable_read(device, code).units == units;
    }
    if (!emu_units_offered(&device->config.variables[index], units, &wanted)) {
        return false;
    }
    *value =
        emu_units_apply(wanted, emu_units_undo(emu_variable_conversion(device, index), *value));
    return true;
}

bool emu_device_read_variable(const emu_device_t *device, uint8_t variable, uint8_t *units,
                              double *value) {
    reading_t reading = emu_variable_read(device, variable);
    *units = reading.units;
    *value = reading.value;
    return reading.exists;
}
