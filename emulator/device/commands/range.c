/* Range and transfer function: commands 15, 35-37, 47, 63, 65 and 69. */
#include "identity.h"
#include "process.h"

#include <math.h>

#define NO_WRITE_PROTECT 251

enum {
    CODE_LOWER_TOO_HIGH = 9,
    CODE_LOWER_TOO_LOW = 10,
    CODE_UPPER_TOO_HIGH = 11,
    CODE_UPPER_TOO_LOW = 12,
    CODE_BOTH_OUT_OF_LIMITS = 13,
    CODE_INVALID_TRANSFER_FUNCTION = 13,
    CODE_UPPER_PUSHED = 14,
    CODE_INVALID_CHANNEL = 15,
    CODE_INVALID_RANGE_UNITS = 28,
    CODE_INVALID_SPAN = 29,
};

static const emu_variable_t *variable_of(const call_t *call, size_t channel) {
    return &call->config->variables[call->settings->mapping[channel]];
}

static range_t *range_of(call_t *call, size_t channel) {
    return &call->settings->channels[channel].ranges[call->settings->mapping[channel]];
}

static void put_channel_setup(call_t *call, size_t channel) {
    const range_t *range = range_of(call, channel);
    conversion_t conversion = {1, 0};
    if (channel > 0 || !call->config->quirks.range_in_milliamps) {
        emu_units_offered(variable_of(call, channel), range->units, &conversion);
    }
    hart_put_u8(call->answer, call->config->channels[channel].alarm_selection);
    hart_put_u8(call->answer, call->config->quirks.no_transfer_function
                                  ? HART_NOT_USED
                                  : call->settings->channels[channel].transfer_function);
    hart_put_u8(call->answer, range->units);
    put_real(call, emu_units_apply(conversion, range->upper));
    put_real(call, emu_units_apply(conversion, range->lower));
}

static void put_channel_flags(call_t *call, size_t channel) {
    if (revision_of(call->device) >= 6) {
        hart_put_u8(call->answer, emu_channel_is_input(call->device, channel));
    }
}

static uint8_t read_device_information(call_t *call) {
    const emu_identity_t *identity = &call->config->identity;
    put_channel_setup(call, 0);
    hart_put_float(call->answer, call->settings->variables[call->settings->mapping[0]].damping_s);
    hart_put_u8(call->answer, call->config->choices.has_write_protect
                                  ? call->device->state.world.write_protected
                                  : NO_WRITE_PROTECT);
    hart_put_uint(call->answer,
                  identity->revision >= 7 ? HART_NOT_USED : emu_identity_private_label(identity),
                  1);
    put_channel_flags(call, 0);
    return HART_CODE_SUCCESS;
}

static uint8_t read_channel_information(call_t *call) {
    size_t channel;
    if (!emu_channel_take(call, &channel)) {
        return HART_CODE_INVALID_SELECTION;
    }
    put_channel_setup(call, channel);
    hart_put_float(call->answer, call->settings->channels[channel].damping_s);
    put_channel_flags(call, channel);
    return HART_CODE_SUCCESS;
}

static uint8_t check_limits(float upper, float lower, float least, float most) {
    uint8_t lower_code = lower < least   ? CODE_LOWER_TOO_LOW
                         : lower <= most ? 0
                                         : CODE_LOWER_TOO_HIGH;
    uint8_t upper_code = upper < least   ? CODE_UPPER_TOO_LOW
                         : upper <= most ? 0
                                         : CODE_UPPER_TOO_HIGH;
    return lower_code && upper_code ? CODE_BOTH_OUT_OF_LIMITS : lower_code | upper_code;
}

static bool is_below_minimum_span(const emu_variable_t *variable, double upper, double lower) {
    /* A master that asks for just the minimum span has had to round both ends to floats. */
    double rounding = fmax(fabs(upper), fabs(lower)) * 1e-6;
    return fabs(upper - lower) + rounding < variable->minimum_span;
}

/* Stores a range unless its span is refused. */
static uint8_t set_range(call_t *call, size_t channel, double upper, double lower) {
    const emu_choices_t *choices = &call->config->choices;
    bool small = is_below_minimum_span(variable_of(call, channel), upper, lower);
    if ((float)upper == (float)lower || (upper < lower && !choices->reverse_range) ||
        (small && choices->refuses_small_span)) {
        return CODE_INVALID_SPAN;
    }
    range_of(call, channel)->upper = upper;
    range_of(call, channel)->lower = lower;
    return small ? CODE_SPAN_TOO_SMALL : HART_CODE_SUCCESS;
}

static float round_within(const call_t *call, float value, float least, float most) {
    return fmaxf(least, fminf(emu_round_to_step(value, call->config->choices.range_step), most));
}

static uint8_t write_range(call_t *call, size_t channel, uint8_t invalid_units) {
    const emu_variable_t *variable = variable_of(call, channel);
    uint8_t units = request_u8(call, 0);
    float wanted_upper = hart_get_float(call->request, 1);
    float wanted_lower = hart_get_float(call->request, 5);
    conversion_t conversion;
    if (!emu_units_offered(variable, units, &conversion)) {
        return invalid_units;
    }
    float least = (float)emu_units_apply(conversion, variable->lower_limit);
    float most = (float)emu_units_apply(conversion, variable->upper_limit);
    uint8_t code = check_limits(wanted_upper, wanted_lower, least, most);
    if (code) {
        return code;
    }
    float upper = round_within(call, wanted_upper, least, most);
    float lower = round_within(call, wanted_lower, least, most);
    code = set_range(call, channel, emu_units_undo(conversion, upper),
                     emu_units_undo(conversion, lower));
    if (is_error(code)) {
        return code;
    }
    if (call->config->choices.keeps_range_units) {
        range_of(call, channel)->units = units;
    }
    hart_put_u8(call->answer, units);
    hart_put_float(call->answer, upper);
    hart_put_float(call->answer, lower);
    bool rounded = upper != wanted_upper || lower != wanted_lower;
    return rounded ? CODE_SET_TO_NEAREST : code;
}

static uint8_t write_pv_range(call_t *call) {
    bool has_units_code = revision_of(call->device) >= 6;
    return write_range(call, 0,
                       has_units_code ? HART_CODE_INVALID_UNITS : HART_CODE_INVALID_SELECTION);
}

static uint8_t write_channel_range(call_t *call) {
    size_t channel;
    return emu_channel_take(call, &channel) ? write_range(call, channel, CODE_INVALID_RANGE_UNITS)
                                            : CODE_INVALID_CHANNEL;
}

static uint8_t applied_process(const call_t *call, double *value) {
    size_t pv = call->settings->mapping[0];
    *value = call->live->variables[pv].forced ? emu_variable_value(call->device, pv)
                                              : emu_variable_measured(call->device, pv);
    if (*value > variable_of(call, 0)->upper_limit) {
        return CODE_PROCESS_TOO_HIGH;
    }
    return *value < variable_of(call, 0)->lower_limit ? CODE_PROCESS_TOO_LOW : HART_CODE_SUCCESS;
}

static uint8_t set_upper_range(call_t *call) {
    double upper;
    uint8_t code = applied_process(call, &upper);
    return code ? code : set_range(call, 0, upper, range_of(call, 0)->lower);
}

static uint8_t set_lower_range(call_t *call) {
    const emu_variable_t *variable = variable_of(call, 0);
    range_t *range = range_of(call, 0);
    double lower;
    uint8_t code = applied_process(call, &lower);
    if (code) {
        return code;
    }
    double shifted = lower + (range->upper - range->lower);
    double upper = fmax(variable->lower_limit, fmin(shifted, variable->upper_limit));
    bool pushed = upper != shifted;
    if (upper == lower || (pushed && is_below_minimum_span(variable, upper, lower))) {
        return shifted > upper ? CODE_PROCESS_TOO_HIGH : CODE_PROCESS_TOO_LOW;
    }
    range->upper = upper;
    range->lower = lower;
    return pushed ? CODE_UPPER_PUSHED : HART_CODE_SUCCESS;
}

static bool set_transfer_function(call_t *call, size_t channel) {
    if (request_u8(call, 0) > TRANSFER_ROOT_FIFTH) {
        return false;
    }
    call->settings->channels[channel].transfer_function = request_u8(call, 0);
    return true;
}

static uint8_t write_pv_transfer_function(call_t *call) {
    return set_transfer_function(call, 0) ? echo(call, 1) : HART_CODE_INVALID_SELECTION;
}

static uint8_t write_channel_transfer_function(call_t *call) {
    size_t channel;
    if (!emu_channel_take(call, &channel)) {
        return CODE_INVALID_CHANNEL;
    }
    return set_transfer_function(call, channel) ? echo(call, 1) : CODE_INVALID_TRANSFER_FUNCTION;
}

const command_t emu_range_commands[] = {
    {15, 5, 0, READS | BUSY | MANDATORY, read_device_information},
    {35, 5, 9, WRITES | BUSY, write_pv_range},
    {36, 5, 0, WRITES | BUSY, set_upper_range},
    {37, 5, 0, WRITES | BUSY, set_lower_range},
    {47, 5, 1, WRITES | BUSY, write_pv_transfer_function},
    {63, 5, 1, READS | BUSY, read_channel_information},
    {65, 5, 10, WRITES | BUSY, write_channel_range},
    {69, 5, 2, WRITES | BUSY, write_channel_transfer_function},
    {0},
};
