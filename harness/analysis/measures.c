/* A device's statistics: the commands used, the range of each variable, and response times. */
#include "state.h"

#include <math.h>

enum {
    PERCENT_OF_RANGE = 244,
    LOOP_CURRENT = 245
};
enum {
    UNITS_MILLIAMPS = 39,
    UNITS_PERCENT = 57,
    UNITS_VOLTS = 58
};

static command_use_t *find_use(analysis_t *analysis, detail_t *detail, uint16_t command) {
    size_t at = detail->command_hint[(uint8_t)command];
    if (at < detail->command_count && detail->commands[at].command == command) {
        return &detail->commands[at];
    }
    for (at = 0; at < detail->command_count && detail->commands[at].command != command; at++) {
    }
    if (at == MAX_COMMANDS_PER_DEVICE) {
        analysis->limits_reached |= LIMIT_PER_DEVICE;
        return NULL;
    }
    detail->command_count += at == detail->command_count;
    detail->command_hint[(uint8_t)command] = (uint8_t)at;
    detail->commands[at].command = command;
    return &detail->commands[at];
}

void measures_count_command(analysis_t *analysis, device_t *device, uint16_t command, bool failed) {
    command_use_t *use = device->detail ? find_use(analysis, device->detail, command) : NULL;
    if (use) {
        use->count++;
        use->errors += failed;
    }
}

static series_t *new_series(analysis_t *analysis) {
    if (analysis->series_count == MAX_SERIES) {
        analysis->limits_reached |= LIMIT_SERIES;
        return NULL;
    }
    analysis->series_count++;
    return analysis_allocate(analysis, sizeof(series_t));
}

/* A variable in other units is another variable: one range or plot cannot hold both. */
static variable_t *find_variable(analysis_t *analysis, detail_t *detail, uint8_t code,
                                 uint8_t units) {
    size_t at = 0;
    while (at < detail->variable_count &&
           (detail->variables[at].code != code || detail->variables[at].units != units)) {
        at++;
    }
    if (at == MAX_VARIABLES_PER_DEVICE) {
        analysis->limits_reached |= LIMIT_PER_DEVICE;
        return NULL;
    }
    if (at == detail->variable_count) {
        detail->variables[detail->variable_count++] =
            (variable_t){code, units, 0, 0, INFINITY, -INFINITY, new_series(analysis)};
    }
    detail->variable_hint[code] = (uint8_t)at;
    return &detail->variables[at];
}

static void check_new_units(analysis_t *analysis, const event_t *event, const variable_t *before,
                            uint8_t units) {
    if (before->generation == event->device->detail->generation &&
        event->answer->type != HART_FRAME_BURST && !delays_are_running(event->device)) {
        findings_add(
            analysis, RULE_VARIABLE, event->answer->command,
            "Command %d gave variable %d in units %d, which was in units %d with no write since",
            event->answer->command, before->code, units, before->units);
    }
}

static inline void add_value(analysis_t *analysis, const event_t *event, uint8_t code,
                             uint8_t units, size_t at) {
    detail_t *detail = event->device->detail;
    hart_bytes_t data = event->answer->data;
    float value = hart_get_float(data, at);
    if (!isfinite(value) || !hart_bytes_has(data, at, sizeof value) || units == HART_NOT_USED) {
        return;
    }
    variable_t *variable = &detail->variables[detail->variable_hint[code]];
    if (variable->count == 0 || variable->code != code || variable->units != units) {
        if (variable->count > 0 && variable->code == code) {
            check_new_units(analysis, event, variable, units);
        }
        variable = find_variable(analysis, detail, code, units);
    }
    if (!variable) {
        return;
    }
    /* A burst may have been put together before the last write. */
    variable->generation = detail->generation - (event->answer->type == HART_FRAME_BURST);
    variable->count++;
    variable->min = value < variable->min ? value : variable->min;
    variable->max = value > variable->max ? value : variable->max;
    if (variable->series) {
        series_add(variable->series, analysis->when, value);
    }
}

static void add_dynamic_variables(analysis_t *analysis, const event_t *event, size_t at,
                                  unsigned count) {
    hart_bytes_t data = event->answer->data;
    for (unsigned i = 0; i < count && at < data.length; i++, at += 5) {
        add_value(analysis, event, (uint8_t)(HART_VARIABLE_PV + i), data.data[at], at + 1);
    }
}

/* Each slot starts with its variable code, and has its value straight after its units. */
static void add_slots(analysis_t *analysis, const event_t *event, size_t at, size_t slot_length,
                      size_t units_at) {
    hart_bytes_t data = event->answer->data;
    for (; hart_bytes_has(data, at, slot_length); at += slot_length) {
        add_value(analysis, event, data.data[at], data.data[at + units_at], at + units_at + 1);
    }
}

/* These commands are nearly all of a capture, so they are read in place and not decoded. */
void measures_add_values(analysis_t *analysis, const event_t *event) {
    uint8_t loop_units =
        event->device->known.signaling == HART_SIGNALING_VOLTAGE ? UNITS_VOLTS : UNITS_MILLIAMPS;
    switch (event->has_data ? event->answer->command : 0) {
    case 1:
        add_dynamic_variables(analysis, event, 0, 1);
        break;
    case 2:
        add_value(analysis, event, LOOP_CURRENT, loop_units, 0);
        add_value(analysis, event, PERCENT_OF_RANGE, UNITS_PERCENT, 4);
        break;
    case 3:
        add_value(analysis, event, LOOP_CURRENT, loop_units, 0);
        add_dynamic_variables(analysis, event, 4, 4);
        break;
    case 9:
        add_slots(analysis, event, 1, 8, 2);
        break;
    case 33:
        add_slots(analysis, event, 0, 6, 1);
        break;
    case 61:
        add_dynamic_variables(analysis, event, 5, 4);
        break;
    case 110:
        add_dynamic_variables(analysis, event, 0, 4);
        break;
    default:
        break;
    }
}

void measures_add_response_time(analysis_t *analysis, device_t *device, int64_t duration_ns) {
    detail_t *detail = device->detail;
    if (!detail) {
        return;
    }
    if (detail->response_times.count == 0) {
        detail->response_series = new_series(analysis);
    }
    histogram_add(&detail->response_times, duration_ns);
    if (detail->response_series) {
        series_add(detail->response_series, analysis->when, (float)duration_ns / 1e9F);
    }
}
