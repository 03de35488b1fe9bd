/* Trends: commands 91 to 93 (HCF_SPEC-151 6.11). */
#include "trend.h"

#include "calendar.h"
#include "process.h"

#include <math.h>

#define PERIOD_STEP (100 * TICKS_PER_MS)
#define MAX_PERIOD (7200U * HART_TIME_TICKS_PER_SECOND)

enum {
    CODE_TREND_NOT_ACTIVE = 8,
    CODE_INVALID_TREND = 11
};

/* Common table 37. */
enum {
    TREND_OFF,
    TREND_SINGLE,
    TREND_FILTERED,
    TREND_AVERAGE
};

/* In the units of the description, so that old samples follow a change of units. */
static double value_of(const emu_device_t *device, uint8_t code) {
    size_t index;
    return emu_variable_index(device, code, &index) ? emu_variable_value(device, index)
                                                    : emu_variable_read(device, code).value;
}

static double period_s(const trend_settings_t *settings) {
    return (double)settings->period / HART_TIME_TICKS_PER_SECOND;
}

void emu_trend_restart(emu_device_t *device, size_t number) {
    const trend_settings_t *settings = &device->state.settings.trends[number];
    trend_live_t *live = &device->state.live.trends[number];
    *live = (trend_live_t){.date = FIRST_DATE,
                           .due = device->state.now + settings->period * NS_PER_TICK,
                           .filtered = value_of(device, settings->variable)};
    for (size_t i = 0; i < TREND_LENGTH; i++) {
        live->samples[i] = (sample_t){NAN, QUALITY_BAD | LIMITED_CONSTANT};
    }
}

void emu_trend_step(emu_device_t *device, double elapsed_s) {
    for (size_t i = 0; i < device->config.trends; i++) {
        const trend_settings_t *settings = &device->state.settings.trends[i];
        trend_live_t *live = &device->state.live.trends[i];
        if (settings->control != TREND_OFF) {
            double value = value_of(device, settings->variable);
            live->integral += value * elapsed_s;
            live->filtered =
                emu_process_damp(live->filtered, value, elapsed_s, period_s(settings) / 3);
        }
    }
}

int64_t emu_trend_next_due(const emu_device_t *device) {
    int64_t next = EMU_NEVER;
    for (size_t i = 0; i < device->config.trends; i++) {
        int64_t due = device->state.live.trends[i].due;
        if (device->state.settings.trends[i].control != TREND_OFF && due < next) {
            next = due;
        }
    }
    return next;
}

void emu_trend_run_due(emu_device_t *device) {
    for (size_t i = 0; i < device->config.trends; i++) {
        const trend_settings_t *settings = &device->state.settings.trends[i];
        trend_live_t *live = &device->state.live.trends[i];
        if (settings->control == TREND_OFF || live->due > device->state.now) {
            continue;
        }
        const double values[] = {[TREND_SINGLE] = value_of(device, settings->variable),
                                 [TREND_FILTERED] = live->filtered,
                                 [TREND_AVERAGE] = live->integral / period_s(settings)};
        memmove(live->samples + 1, live->samples, (TREND_LENGTH - 1) * sizeof live->samples[0]);
        live->samples[0] = (sample_t){values[settings->control],
                                      emu_variable_read(device, settings->variable).status};
        live->date = emu_calendar_date(device);
        live->time = emu_calendar_time(device);
        live->integral = 0;
        live->due += settings->period * NS_PER_TICK;
    }
}

static void put_configuration(call_t *call, const trend_settings_t *settings) {
    hart_put_u8(call->answer, settings->control);
    hart_put_u8(call->answer, settings->variable);
    hart_put_uint(call->answer, settings->period, 4);
}

static uint8_t read_trend_configuration(call_t *call) {
    uint8_t number = request_u8(call, 0);
    if (number >= call->config->trends) {
        return CODE_INVALID_TREND;
    }
    hart_put_u8(call->answer, number);
    hart_put_u8(call->answer, call->config->trends);
    put_configuration(call, &call->settings->trends[number]);
    return HART_CODE_SUCCESS;
}

static uint8_t write_trend_configuration(call_t *call) {
    uint8_t number = request_u8(call, 0);
    uint8_t control = request_u8(call, 1);
    uint8_t variable = request_u8(call, 2);
    uint32_t wanted = hart_get_u32(call->request, 3);
    if (number >= call->config->trends) {
        return CODE_INVALID_TREND;
    }
    if (control > TREND_AVERAGE) {
        return HART_CODE_INVALID_SELECTION;
    }
    if (!emu_variable_read(call->device, variable).exists) {
        return HART_CODE_INVALID_VARIABLE;
    }
    if (wanted < PERIOD_STEP || wanted > MAX_PERIOD) {
        return wanted > MAX_PERIOD ? HART_CODE_TOO_LARGE : HART_CODE_TOO_SMALL;
    }
    uint32_t period = (wanted + PERIOD_STEP / 2) / PERIOD_STEP * PERIOD_STEP;
    trend_settings_t *settings = &call->settings->trends[number];
    /* A trend that is only switched off keeps what it has collected (HCF_SPEC-151 7.61). */
    bool restart = variable != settings->variable || period != settings->period ||
                   (control != settings->control && control != TREND_OFF);
    settings->control = control;
    settings->variable = variable;
    settings->period = period;
    if (restart) {
        emu_trend_restart(call->device, number);
    }
    hart_put_u8(call->answer, number);
    put_configuration(call, settings);
    return period == wanted ? HART_CODE_SUCCESS : CODE_SET_TO_NEAREST;
}

static uint8_t read_trend(call_t *call) {
    uint8_t number = request_u8(call, 0);
    if (number >= call->config->trends) {
        return CODE_INVALID_TREND;
    }
    const trend_settings_t *settings = &call->settings->trends[number];
    const trend_live_t *live = &call->live->trends[number];
    reading_t reading = emu_variable_read(call->device, settings->variable);
    size_t index;
    conversion_t conversion = emu_variable_index(call->device, settings->variable, &index)
                                  ? emu_variable_conversion(call->device, index)
                                  : (conversion_t){1, 0};
    hart_put_u8(call->answer, number);
    hart_put_u8(call->answer, settings->variable);
    hart_put_u8(call->answer, reading.classification);
    hart_put_u8(call->answer, reading.units);
    hart_put_date(call->answer, live->date);
    hart_put_uint(call->answer, live->time, 4);
    hart_put_uint(call->answer, settings->period, 4);
    for (size_t i = 0; i < TREND_LENGTH; i++) {
        put_real(call, emu_units_apply(conversion, live->samples[i].value));
        hart_put_u8(call->answer, live->samples[i].status);
    }
    return settings->control == TREND_OFF ? CODE_TREND_NOT_ACTIVE : HART_CODE_SUCCESS;
}

const command_t emu_trend_commands[] = {
    {91, 7, 1, READS, read_trend_configuration},
    {92, 7, 7, WRITES, write_trend_configuration},
    {93, 7, 1, READS, read_trend},
    {0},
};
