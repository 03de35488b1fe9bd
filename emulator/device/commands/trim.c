/* Transducer trims: commands 43, 52 and 80-83. */
#include "process.h"

#include <math.h>

/* As parts of the span between the transducer limits. */
#define POINT_REACH 0.75
#define MAX_CORRECTION 0.1
#define MAX_ZERO_SHIFT 0.5
#define SAME_VALUE 1e-6

#define MIN_GAIN 0.5
#define MAX_GAIN 2.0

enum {
    CODE_EXCESS_CORRECTION = 11,
    CODE_COMPUTATION_ERROR = 13
};

static double span_of(const emu_variable_t *variable) {
    return variable->upper_limit - variable->lower_limit;
}

static uint8_t set_zero(call_t *call, size_t index) {
    const emu_variable_t *variable = &call->config->variables[index];
    trim_t *trim = &call->settings->variables[index].trim;
    double offset = -call->live->variables[index].damped * trim->gain;
    double reach = MAX_ZERO_SHIFT * span_of(variable);
    if (offset < -reach || variable->lower_limit > 0) {
        return CODE_PROCESS_TOO_HIGH;
    }
    if (offset > reach || variable->upper_limit < 0) {
        return CODE_PROCESS_TOO_LOW;
    }
    trim->offset = offset;
    return HART_CODE_SUCCESS;
}

static uint8_t set_pv_zero(call_t *call) {
    return set_zero(call, call->settings->mapping[0]);
}

static uint8_t set_variable_zero(call_t *call) {
    size_t index;
    if (!emu_variable_index(call->device, request_u8(call, 0), &index)) {
        return HART_CODE_INVALID_SELECTION;
    }
    echo(call, 1);
    return set_zero(call, index);
}

/* Where a trim point may lie. */
static range_t guideline(const emu_variable_t *variable, uint8_t point) {
    double reach = POINT_REACH * span_of(variable);
    return point == EMU_TRIM_UPPER
               ? (range_t){variable->upper_limit - reach, variable->upper_limit, variable->units}
               : (range_t){variable->lower_limit, variable->lower_limit + reach, variable->units};
}

/* A single trim point is reported as the lower one, whichever it is. */
static uint8_t first_point(const emu_variable_t *variable) {
    return variable->trim_points == EMU_TRIM_UPPER ? EMU_TRIM_UPPER : EMU_TRIM_LOWER;
}

static void put_trim_units(call_t *call, size_t index) {
    bool trimmable = call->config->variables[index].trim_points != EMU_TRIM_NONE;
    hart_put_u8(call->answer, trimmable ? call->settings->variables[index].units : HART_NOT_USED);
}

static void put_point(call_t *call, size_t index, bool applies, double value) {
    conversion_t conversion = emu_variable_conversion(call->device, index);
    put_real(call, applies ? emu_units_apply(conversion, value) : NAN);
}

static uint8_t read_trim_points(call_t *call) {
    size_t index;
    uint8_t refusal = emu_variable_select(call, &index);
    if (refusal) {
        return refusal;
    }
    uint8_t points = call->config->variables[index].trim_points;
    const trim_t *trim = &call->settings->variables[index].trim;
    echo(call, 1);
    put_trim_units(call, index);
    put_point(call, index, points != EMU_TRIM_NONE,
              points == EMU_TRIM_UPPER ? trim->upper_point : trim->lower_point);
    put_point(call, index, points == EMU_TRIM_BOTH, trim->upper_point);
    return HART_CODE_SUCCESS;
}

static uint8_t read_trim_guidelines(call_t *call) {
    size_t index;
    uint8_t refusal = emu_variable_select(call, &index);
    if (refusal) {
        return refusal;
    }
    const emu_variable_t *variable = &call->config->variables[index];
    bool any = variable->trim_points != EMU_TRIM_NONE;
    bool both = variable->trim_points == EMU_TRIM_BOTH;
    range_t first = guideline(variable, first_point(variable));
    range_t second = guideline(variable, EMU_TRIM_UPPER);
    echo(call, 1);
    hart_put_u8(call->answer, variable->trim_points);
    put_trim_units(call, index);
    put_point(call, index, any, first.lower);
    put_point(call, index, any, first.upper);
    put_point(call, index, both, second.lower);
    put_point(call, index, both, second.upper);
    double scale = emu_variable_conversion(call->device, index).scale;
    put_real(call, both ? variable->minimum_span * scale : NAN);
    return HART_CODE_SUCCESS;
}

static uint8_t select_trimmable(const call_t *call, size_t *index) {
    uint8_t refusal = emu_variable_select(call, index);
    if (!refusal && call->config->variables[*index].trim_points == EMU_TRIM_NONE) {
        return CODE_VARIABLE_NOT_ALLOWED;
    }
    return refusal;
}

/* The upper trim turns the line about the lower point, which stays where it is. */
static uint8_t trim_upper(trim_t *trim, double span, double measured, double wanted) {
    if (fabs(wanted - measured) > SAME_VALUE * span) {
        if (fabs(measured - trim->lower_point) <= SAME_VALUE * span) {
            return CODE_COMPUTATION_ERROR;
        }
        double factor = (wanted - trim->lower_point) / (measured - trim->lower_point);
        if (trim->gain * factor < MIN_GAIN || trim->gain * factor > MAX_GAIN) {
            return CODE_EXCESS_CORRECTION;
        }
        trim->gain *= factor;
        trim->offset = trim->lower_point + (trim->offset - trim->lower_point) * factor;
    }
    trim->upper_point = wanted;
    return HART_CODE_SUCCESS;
}

static uint8_t apply_trim(call_t *call, size_t index, uint8_t point, double wanted) {
    const emu_variable_t *variable = &call->config->variables[index];
    trim_t *trim = &call->settings->variables[index].trim;
    double measured = emu_variable_measured(call->device, index);
    double reach = MAX_CORRECTION * span_of(variable);
    range_t allowed = guideline(variable, point);
    if (measured > allowed.upper + reach) {
        return CODE_PROCESS_TOO_HIGH;
    }
    if (measured < allowed.lower - reach) {
        return CODE_PROCESS_TOO_LOW;
    }
    if (fabs(wanted - measured) > reach) {
        return CODE_EXCESS_CORRECTION;
    }
    if (point == EMU_TRIM_LOWER) {
        trim->offset += wanted - measured;
        trim->lower_point = wanted;
    } else {
        uint8_t code = trim_upper(trim, span_of(variable), measured, wanted);
        if (code) {
            return code;
        }
    }
    bool close = trim->upper_point - trim->lower_point < variable->minimum_span;
    return close && variable->trim_points == EMU_TRIM_BOTH ? CODE_SPAN_TOO_SMALL
                                                           : HART_CODE_SUCCESS;
}

static uint8_t write_trim_point(call_t *call) {
    size_t index;
    uint8_t refusal = select_trimmable(call, &index);
    if (refusal) {
        return refusal;
    }
    const emu_variable_t *variable = &call->config->variables[index];
    uint8_t point = request_u8(call, 1);
    float value = hart_get_float(call->request, 3);
    conversion_t conversion;
    if (point >= EMU_TRIM_BOTH || !(point & variable->trim_points)) {
        return HART_CODE_INVALID_SELECTION;
    }
    if (!emu_units_offered(variable, request_u8(call, 2), &conversion)) {
        return HART_CODE_INVALID_UNITS;
    }
    range_t allowed = guideline(variable, point);
    if (value < (float)emu_units_apply(conversion, allowed.lower)) {
        return HART_CODE_TOO_SMALL;
    }
    if (!(value <= (float)emu_units_apply(conversion, allowed.upper))) {
        return HART_CODE_TOO_LARGE;
    }
    echo(call, 7);
    return apply_trim(call, index, point, emu_units_undo(conversion, value));
}

static uint8_t reset_trim(call_t *call) {
    size_t index;
    uint8_t refusal = select_trimmable(call, &index);
    if (refusal) {
        return refusal;
    }
    call->settings->variables[index].trim = emu_trim_factory(&call->config->variables[index]);
    return echo(call, 1);
}

const command_t emu_trim_commands[] = {
    {43, 5, 0, WRITES | ALWAYS_COUNTED | BUSY, set_pv_zero},
    {52, 5, 1, WRITES | ALWAYS_COUNTED | BUSY, set_variable_zero},
    {80, 6, 1, READS | BUSY, read_trim_points},
    {81, 6, 1, READS | BUSY, read_trim_guidelines},
    {82, 6, 7, WRITES | BUSY | DELAYABLE | TRIMS, write_trim_point},
    {83, 6, 1, WRITES | BUSY | DELAYABLE | TRIMS, reset_trim},
    {0},
};
