/* The settings of device variables: commands 14, 34, 44, 49-51, 53-56 and 79. */
#include "calendar.h"
#include "process.h"

#include <math.h>

#define FAMILY_STATUS_BITS 0x0F
#define PROPERTY_SIMULATED 0x80

enum {
    CODE_FAMILY_STATUS_NOT_SET = 8,
    CODE_INVALID_WRITE_CODE = 10,
    CODE_UNITS_INVALID_VARIABLE = 11,
    CODE_UNITS_INVALID_UNITS = 12,
};

/* Common table 19. */
enum {
    WRITE_NORMAL,
    WRITE_FIXED
};

typedef struct {
    uint32_t serial_number;
    uint8_t units;
    double upper_limit;
    double lower_limit;
    double minimum_span;
    double damping_s;
} transducer_t;

static size_t pv_index(const call_t *call) {
    return call->settings->mapping[0];
}

/* Takes the variable code off the front of the request. */
static bool take_variable(call_t *call, size_t *index) {
    uint8_t code = request_u8(call, 0);
    echo_index(call);
    return emu_variable_index(call->device, code, index);
}

static transducer_t variable_transducer(const call_t *call, size_t index) {
    const emu_variable_t *variable = &call->config->variables[index];
    const variable_settings_t *settings = &call->settings->variables[index];
    conversion_t conversion = emu_variable_conversion(call->device, index);
    return (transducer_t){settings->serial_number,
                          settings->units,
                          emu_units_apply(conversion, variable->upper_limit),
                          emu_units_apply(conversion, variable->lower_limit),
                          variable->minimum_span * conversion.scale,
                          settings->damping_s};
}

static transducer_t loop_transducer(const call_t *call) {
    const emu_channel_t *loop = &call->config->channels[0];
    return (transducer_t){0,
                          loop->units,
                          loop->upper_saturation,
                          loop->lower_saturation,
                          NAN,
                          call->settings->channels[0].damping_s};
}

static void put_limits(call_t *call, const transducer_t *transducer) {
    hart_put_uint(call->answer, transducer->serial_number, 3);
    hart_put_u8(call->answer, transducer->units);
    put_real(call, transducer->upper_limit);
    put_real(call, transducer->lower_limit);
}

static uint8_t read_pv_transducer(call_t *call) {
    transducer_t transducer = variable_transducer(call, pv_index(call));
    if (call->config->quirks.range_in_milliamps) {
        const emu_channel_t *loop = &call->config->channels[0];
        double span_percent = transducer.minimum_span;
        transducer = loop_transducer(call);
        transducer.minimum_span =
            span_percent / 100 * (loop->upper_endpoint - loop->lower_endpoint);
    }
    put_limits(call, &transducer);
    put_real(call, transducer.minimum_span);
    return HART_CODE_SUCCESS;
}

static uint8_t read_variable_information(call_t *call) {
    uint8_t code = request_u8(call, 0);
    reading_t reading = emu_variable_read(call->device, code);
    if (!reading.exists) {
        return HART_CODE_INVALID_SELECTION;
    }
    size_t index;
    transducer_t transducer = {0, UNITS_PERCENT, NAN, NAN, NAN, NAN};
    if (take_variable(call, &index)) {
        transducer = variable_transducer(call, index);
    } else {
        index = pv_index(call);
        transducer = code == VARIABLE_LOOP_CURRENT ? loop_transducer(call) : transducer;
    }
    put_limits(call, &transducer);
    put_real(call, transducer.damping_s);
    put_real(call, transducer.minimum_span);
    if (revision_of(call->device) >= 6) {
        hart_put_u8(call->answer, reading.classification);
        hart_put_u8(call->answer, HART_NOT_USED);
    }
    if (revision_of(call->device) >= 7) {
        hart_put_uint(call->answer, call->config->variables[index].update_period_ms * TICKS_PER_MS,
                      4);
        if (call->config->choices.later_additions) {
            hart_put_u8(call->answer, reading.forced ? PROPERTY_SIMULATED : 0);
        }
    }
    return HART_CODE_SUCCESS;
}

uint8_t emu_damping_write(call_t *call, float *damping_s) {
    const emu_choices_t *choices = &call->config->choices;
    float wanted = hart_get_float(call->request, 0);
    float most = (float)choices->max_damping_s;
    if (!(wanted <= most)) {
        return HART_CODE_TOO_LARGE;
    }
    if (wanted < 0) {
        return HART_CODE_TOO_SMALL;
    }
    *damping_s = fminf(emu_round_to_step(wanted, choices->damping_step_s), most);
    hart_put_float(call->answer, *damping_s);
    return *damping_s == wanted ? HART_CODE_SUCCESS : CODE_SET_TO_NEAREST;
}

static uint8_t write_pv_damping(call_t *call) {
    return emu_damping_write(call, &call->settings->variables[pv_index(call)].damping_s);
}

static uint8_t write_variable_damping(call_t *call) {
    size_t index;
    if (!take_variable(call, &index)) {
        return HART_CODE_INVALID_SELECTION;
    }
    return emu_damping_write(call, &call->settings->variables[index].damping_s);
}

static bool set_units(call_t *call, size_t index) {
    uint8_t units = request_u8(call, 0);
    conversion_t conversion;
    if (!emu_units_offered(&call->config->variables[index], units, &conversion)) {
        return false;
    }
    call->settings->variables[index].units = units;
    for (size_t channel = call->config->quirks.range_in_milliamps ? 1 : 0;
         channel < call->config->channel_count; channel++) {
        call->settings->channels[channel].ranges[index].units = units;
    }
    return true;
}

static uint8_t write_pv_units(call_t *call) {
    return set_units(call, pv_index(call)) ? echo(call, 1) : HART_CODE_INVALID_SELECTION;
}

static uint8_t write_variable_units(call_t *call) {
    size_t index;
    if (!take_variable(call, &index)) {
        return CODE_UNITS_INVALID_VARIABLE;
    }
    return set_units(call, index) ? echo(call, 1) : CODE_UNITS_INVALID_UNITS;
}

static uint8_t set_serial_number(call_t *call, size_t index) {
    call->settings->variables[index].serial_number = (uint32_t)hart_get_uint(call->request, 0, 3);
    return echo(call, 3);
}

static uint8_t write_pv_serial_number(call_t *call) {
    return set_serial_number(call, pv_index(call));
}

static uint8_t write_variable_serial_number(call_t *call) {
    size_t index;
    return take_variable(call, &index) ? set_serial_number(call, index)
                                       : HART_CODE_INVALID_SELECTION;
}

static uint8_t read_mapping(call_t *call) {
    hart_put_bytes(call->answer, (hart_bytes_t){call->settings->mapping, EMU_DYNAMIC_VARIABLES});
    return HART_CODE_SUCCESS;
}

static uint8_t write_mapping(call_t *call) {
    hart_bytes_t codes = hart_bytes_slice(call->request, 0, EMU_DYNAMIC_VARIABLES);
    uint8_t mapping[EMU_DYNAMIC_VARIABLES];
    memcpy(mapping, call->settings->mapping, sizeof mapping);
    for (size_t i = 0; i < codes.length && mapping[i] != HART_NOT_USED; i++) {
        if (codes.data[i] >= call->config->variable_count) {
            return HART_CODE_INVALID_SELECTION;
        }
        mapping[i] = codes.data[i];
    }
    memcpy(call->settings->mapping, mapping, sizeof mapping);
    size_t length = revision_of(call->device) == 5 ? codes.length : sizeof mapping;
    hart_put_bytes(call->answer, (hart_bytes_t){mapping, length});
    return HART_CODE_SUCCESS;
}

static uint8_t force_variable(call_t *call, size_t index) {
    conversion_t conversion;
    float value = hart_get_float(call->request, 3);
    uint8_t status = request_u8(call, 7);
    if (!emu_units_offered(&call->config->variables[index], request_u8(call, 2), &conversion)) {
        return HART_CODE_INVALID_UNITS;
    }
    if (!isfinite(value)) {
        return HART_CODE_DEVICE_ERROR;
    }
    variable_live_t *live = &call->live->variables[index];
    live->forced = true;
    live->forced_value = emu_units_undo(conversion, value);
    live->forced_status = status & (uint8_t)~FAMILY_STATUS_BITS;
    echo(call, 7);
    hart_put_u8(call->answer, live->forced_status);
    return status == live->forced_status ? HART_CODE_SUCCESS : CODE_FAMILY_STATUS_NOT_SET;
}

static uint8_t write_variable(call_t *call) {
    size_t index;
    uint8_t refusal = emu_variable_select(call, &index);
    if (refusal) {
        return refusal;
    }
    if (call->config->variables[index].read_only) {
        return CODE_VARIABLE_NOT_ALLOWED;
    }
    switch (request_u8(call, 1)) {
    case WRITE_NORMAL:
        call->live->variables[index].forced = false;
        return echo(call, 8);
    case WRITE_FIXED:
        return force_variable(call, index);
    default:
        return CODE_INVALID_WRITE_CODE;
    }
}

uint8_t emu_variable_select(const call_t *call, size_t *index) {
    uint8_t code = request_u8(call, 0);
    if (emu_variable_index(call->device, code, index)) {
        return HART_CODE_SUCCESS;
    }
    return emu_variable_is_derived(call->device, code) ? CODE_VARIABLE_NOT_ALLOWED
                                                       : HART_CODE_INVALID_VARIABLE;
}

const command_t emu_variable_commands[] = {
    {14, 5, 0, READS | BUSY | MANDATORY, read_pv_transducer},
    {34, 5, 4, WRITES | BUSY, write_pv_damping},
    {44, 5, 1, WRITES | BUSY, write_pv_units},
    {49, 5, 3, WRITES | BUSY, write_pv_serial_number},
    {50, 5, 0, READS, read_mapping},
    {51, 5, 1, WRITES | BUSY, write_mapping},
    {53, 5, 2, WRITES | BUSY, write_variable_units},
    {54, 5, 1, READS | BUSY, read_variable_information},
    {55, 5, 5, WRITES | BUSY, write_variable_damping},
    {56, 5, 4, WRITES | BUSY, write_variable_serial_number},
    {79, 6, 8, WRITES | ALWAYS_COUNTED | BUSY | DELAYABLE, write_variable},
    {0},
};
