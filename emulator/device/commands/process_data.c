/* Reading the process: commands 1, 2, 3, 8, 9, 33, 61 and 110. */
#include "calendar.h"
#include "process.h"

#define SHORT_SLOTS 4U

static reading_t take_reading(call_t *call, uint8_t code) {
    reading_t reading = emu_variable_read(call->device, code);
    call->read_forced_value |= reading.forced;
    return reading;
}

static void put_units_and_value(call_t *call, reading_t reading) {
    hart_put_u8(call->answer, reading.units);
    put_real(call, reading.value);
}

static uint8_t read_primary_variable(call_t *call) {
    put_units_and_value(call, take_reading(call, call->settings->mapping[0]));
    return HART_CODE_SUCCESS;
}

static uint8_t read_current_and_percent(call_t *call) {
    put_real(call, emu_channel_level(call->device, 0));
    put_real(call, emu_channel_percent(call->device, 0));
    call->read_forced_value = emu_channel_is_forced(call->device, 0);
    return HART_CODE_SUCCESS;
}

static uint8_t read_dynamic_variables(call_t *call) {
    const uint8_t *mapping = call->settings->mapping;
    for (size_t i = 0; i < EMU_DYNAMIC_VARIABLES && mapping[i] != HART_NOT_USED; i++) {
        put_units_and_value(call, take_reading(call, mapping[i]));
    }
    return HART_CODE_SUCCESS;
}

static uint8_t read_current_and_dynamic_variables(call_t *call) {
    put_real(call, emu_channel_level(call->device, 0));
    return read_dynamic_variables(call);
}

/* Unlike commands 3 and 110, this one has no leave to stop after the last variable. */
static uint8_t read_channel_and_dynamic_variables(call_t *call) {
    hart_put_u8(call->answer, call->config->channels[0].units);
    put_real(call, emu_channel_level(call->device, 0));
    for (size_t i = 0; i < EMU_DYNAMIC_VARIABLES; i++) {
        put_units_and_value(call, take_reading(call, call->settings->mapping[i]));
    }
    return HART_CODE_SUCCESS;
}

static uint8_t read_classifications(call_t *call) {
    for (size_t i = 0; i < EMU_DYNAMIC_VARIABLES; i++) {
        reading_t reading = emu_variable_read(call->device, call->settings->mapping[i]);
        hart_put_u8(call->answer, reading.classification ? reading.classification : HART_NOT_USED);
    }
    return HART_CODE_SUCCESS;
}

static bool are_variable_codes(hart_bytes_t codes) {
    for (size_t i = 0; i < codes.length; i++) {
        if (codes.data[i] > HART_NOT_USED) {
            return false;
        }
    }
    return true;
}

static uint8_t read_variables_with_status(call_t *call) {
    bool hart7 = revision_of(call->device) >= 7;
    hart_bytes_t asked = hart_bytes_slice(call->request, 0, hart7 ? BURST_SLOTS : SHORT_SLOTS);
    hart_bytes_t served = hart_bytes_slice(asked, 0, call->config->choices.command_9_slots);
    if (!are_variable_codes(served)) {
        return HART_CODE_INVALID_SELECTION;
    }
    hart_put_u8(call->answer, emu_device_extended_status(call->device));
    for (size_t i = 0; i < served.length; i++) {
        reading_t reading = take_reading(call, served.data[i]);
        hart_put_u8(call->answer, served.data[i]);
        hart_put_u8(call->answer, reading.classification);
        put_units_and_value(call, reading);
        hart_put_u8(call->answer, reading.status);
    }
    if (hart7) {
        hart_put_uint(call->answer, emu_calendar_time(call->device), 4);
    }
    return served.length < asked.length ? CODE_TRUNCATED : HART_CODE_SUCCESS;
}

static uint8_t read_variables(call_t *call) {
    hart_bytes_t codes = hart_bytes_slice(call->request, 0, SHORT_SLOTS);
    if (!are_variable_codes(codes)) {
        return HART_CODE_INVALID_SELECTION;
    }
    for (size_t i = 0; i < codes.length; i++) {
        hart_put_u8(call->answer, codes.data[i]);
        put_units_and_value(call, take_reading(call, codes.data[i]));
    }
    return HART_CODE_SUCCESS;
}

const command_t emu_process_data_commands[] = {
    {1, 5, 0, READS | MANDATORY, read_primary_variable},
    {2, 5, 0, READS | MANDATORY, read_current_and_percent},
    {3, 5, 0, READS | MANDATORY, read_current_and_dynamic_variables},
    {8, 6, 0, READS | MANDATORY, read_classifications},
    {9, 6, 1, READS | MANDATORY, read_variables_with_status},
    {33, 5, 1, READS, read_variables},
    {61, 5, 0, READS, read_channel_and_dynamic_variables},
    {110, 5, 0, READS, read_dynamic_variables},
    {0},
};
