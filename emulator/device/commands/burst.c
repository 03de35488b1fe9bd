/* Setting up burst messages: commands 103-105 and 107-109. */
#include "io_system.h"
#include "process.h"
#include "publish.h"

#include <math.h>

/* What a HART 5 or 6 master knows of. */
#define OLD_SLOTS 4U

enum {
    CODE_TIMES_ADJUSTED = 8,
    CODE_CONDITION_CONFLICT = 8,
    CODE_INVALID_MESSAGE = 9,
    CODE_INVALID_CLASSIFICATION = 11,
    CODE_INVALID_TRIGGER_UNITS = 12,
    CODE_INVALID_TRIGGER_MODE = 13,
};

static bool is_hart7(const call_t *call) {
    return revision_of(call->device) >= 7;
}

/* The message named at `offset`: message 0 in the short forms, which end before it. */
static burst_settings_t *message_at(call_t *call, size_t offset) {
    uint8_t number = is_hart7(call) ? request_u8(call, offset) : 0;
    return number < emu_publish_message_count(call->device) ? &call->settings->bursts[number]
                                                            : NULL;
}

static uint8_t number_of(const call_t *call, const burst_settings_t *burst) {
    return (uint8_t)(burst - call->settings->bursts);
}

static void restart(call_t *call, const burst_settings_t *burst) {
    emu_publish_restart(call->device, number_of(call, burst));
}

static reading_t trigger_reading(call_t *call, const burst_settings_t *burst) {
    uint8_t code = emu_publish_trigger_source(call->device, burst);
    if (code == VARIABLE_PERCENT) {
        return (reading_t){.exists = true, .units = UNITS_PERCENT};
    }
    return emu_variable_read(emu_io_source(call->device, burst->source), code);
}

static void put_periods(call_t *call, const burst_settings_t *burst) {
    hart_put_uint(call->answer, burst->period, 4);
    hart_put_uint(call->answer, burst->max_period, 4);
}

static uint8_t write_period(call_t *call) {
    burst_settings_t *burst = message_at(call, 0);
    if (!burst) {
        return CODE_INVALID_MESSAGE;
    }
    burst->period = hart_get_u32(call->request, 1);
    burst->max_period = hart_get_u32(call->request, 5);
    bool exact = emu_publish_fit_periods(call->device, &burst->period, &burst->max_period);
    restart(call, burst);
    echo(call, 1);
    put_periods(call, burst);
    return exact ? HART_CODE_SUCCESS : CODE_TIMES_ADJUSTED;
}

/* A continuous or on-change trigger compares with no level, so any will do for it. */
static uint8_t check_trigger(call_t *call, const burst_settings_t *burst, trigger_t trigger) {
    if (trigger.mode == TRIGGER_CONTINUOUS || trigger.mode == TRIGGER_ON_CHANGE) {
        return HART_CODE_SUCCESS;
    }
    reading_t reading = trigger_reading(call, burst);
    if (trigger.mode > TRIGGER_ON_CHANGE || !reading.exists) {
        return CODE_INVALID_TRIGGER_MODE;
    }
    if (trigger.classification != reading.classification) {
        return CODE_INVALID_CLASSIFICATION;
    }
    if (trigger.units != reading.units &&
        !emu_variable_convert(emu_io_source(call->device, burst->source),
                              emu_publish_trigger_source(call->device, burst), trigger.units,
                              &reading.value)) {
        return CODE_INVALID_TRIGGER_UNITS;
    }
    if (trigger.level <= (trigger.mode == TRIGGER_WINDOW ? 0 : -INFINITY)) {
        return HART_CODE_TOO_SMALL;
    }
    return isfinite(trigger.level) ? HART_CODE_SUCCESS : HART_CODE_TOO_LARGE;
}

static void put_trigger(call_t *call, const trigger_t *trigger) {
    hart_put_u8(call->answer, trigger->mode);
    hart_put_u8(call->answer, trigger->classification);
    hart_put_u8(call->answer, trigger->units);
    hart_put_float(call->answer, trigger->level);
}

static bool is_device_specific(uint16_t command) {
    return (command >= 128 && command <= 253) || command >= 64512;
}

static uint8_t write_trigger(call_t *call) {
    burst_settings_t *burst = message_at(call, 0);
    if (!burst) {
        return CODE_INVALID_MESSAGE;
    }
    if (is_device_specific(burst->command)) {
        return HART_CODE_ACCESS_RESTRICTED;
    }
    trigger_t trigger = {request_u8(call, 1), request_u8(call, 2), request_u8(call, 3),
                         hart_get_float(call->request, 4)};
    uint8_t refusal = check_trigger(call, burst, trigger);
    if (refusal) {
        return refusal;
    }
    burst->trigger = trigger;
    restart(call, burst);
    echo(call, 1);
    put_trigger(call, &trigger);
    return HART_CODE_SUCCESS;
}

static uint8_t read_configuration(call_t *call) {
    const burst_settings_t *burst = message_at(call, 0);
    if (!burst) {
        return CODE_INVALID_MESSAGE;
    }
    bool expanded = is_hart7(call) && call->request.length > 0;
    hart_put_u8(call->answer, burst->control);
    hart_put_u8(call->answer, expanded ? HART_COMMAND_EXPANSION : (uint8_t)burst->command);
    hart_put_bytes(call->answer,
                   (hart_bytes_t){burst->slots, is_hart7(call) ? BURST_SLOTS : OLD_SLOTS});
    if (is_hart7(call)) {
        hart_put_u8(call->answer, number_of(call, burst));
        hart_put_u8(call->answer, call->config->burst_messages);
        hart_put_uint(call->answer, burst->command, 2);
        put_periods(call, burst);
        put_trigger(call, &burst->trigger);
    }
    return HART_CODE_SUCCESS;
}

/* After a change of what a message holds: a trigger that no longer fits becomes continuous.
 * An older master is not told. */
static uint8_t refit_trigger(call_t *call, burst_settings_t *burst, bool short_form) {
    reading_t reading = trigger_reading(call, burst);
    trigger_t *trigger = &burst->trigger;
    restart(call, burst);
    bool fits = reading.exists
                    ? trigger->classification == reading.classification
                    : trigger->mode == TRIGGER_ON_CHANGE && !is_device_specific(burst->command);
    if (trigger->mode == TRIGGER_CONTINUOUS || fits) {
        return HART_CODE_SUCCESS;
    }
    *trigger = (trigger_t){TRIGGER_CONTINUOUS, reading.classification, reading.units, 0};
    return short_form ? HART_CODE_SUCCESS : CODE_CONDITION_CONFLICT;
}

static uint8_t write_variables(call_t *call) {
    bool short_form = !is_hart7(call) || call->request.length <= OLD_SLOTS;
    if (!short_form && call->request.length <= BURST_SLOTS) {
        return HART_CODE_TOO_FEW_BYTES;
    }
    burst_settings_t *burst = message_at(call, BURST_SLOTS);
    if (!burst) {
        return CODE_INVALID_MESSAGE;
    }
    hart_bytes_t codes = hart_bytes_slice(call->request, 0, short_form ? OLD_SLOTS : BURST_SLOTS);
    const emu_device_t *source = emu_io_source(call->device, burst->source);
    for (size_t i = 0; i < codes.length; i++) {
        bool unused = i > 0 && codes.data[i] == HART_NOT_USED;
        if (!unused && !emu_variable_read(source, codes.data[i]).exists) {
            return HART_CODE_INVALID_SELECTION;
        }
    }
    memset(burst->slots, HART_NOT_USED, BURST_SLOTS);
    memcpy(burst->slots, codes.data, codes.length);
    if (is_hart7(call)) {
        hart_put_bytes(call->answer, (hart_bytes_t){burst->slots, BURST_SLOTS});
        hart_put_u8(call->answer, number_of(call, burst));
    } else {
        size_t length = revision_of(call->device) == 5 ? codes.length : OLD_SLOTS;
        hart_put_bytes(call->answer, (hart_bytes_t){burst->slots, length});
    }
    return refit_trigger(call, burst, short_form);
}

static bool can_burst(const emu_device_t *source, uint16_t number) {
    command_t command;
    if (!emu_command_find(source, number, &command)) {
        return false;
    }
    if (command.traits & CUSTOM) {
        return !(command.traits & ACTS) && command.request_length == 0;
    }
    return (number >= 1 && number <= 3) || number == 9 || number == 33 || number == 48 ||
           number == 93;
}

static uint8_t write_command(call_t *call) {
    bool short_form = !is_hart7(call) || call->request.length == 1;
    if (!short_form && call->request.length < 3) {
        return HART_CODE_TOO_FEW_BYTES;
    }
    burst_settings_t *burst = message_at(call, 2);
    if (!burst) {
        return CODE_INVALID_MESSAGE;
    }
    uint16_t command = short_form ? request_u8(call, 0) : hart_get_u16(call->request, 0);
    if (!can_burst(emu_io_source(call->device, burst->source), command)) {
        return HART_CODE_INVALID_SELECTION;
    }
    burst->command = command;
    echo(call, short_form ? 1 : 3);
    return refit_trigger(call, burst, short_form);
}

static uint8_t control_burst_mode(call_t *call) {
    uint8_t control = request_u8(call, 0);
    if (is_hart7(call) && call->request.length == 1 && control > CONTROL_TOKEN_PASSING) {
        return HART_CODE_TOO_FEW_BYTES;
    }
    /* Here code 9 means that bandwidth is lacking. */
    burst_settings_t *burst = message_at(call, 1);
    if (!burst || !emu_publish_is_control_code(call->device, control)) {
        return HART_CODE_INVALID_SELECTION;
    }
    burst->control = control;
    restart(call, burst);
    hart_put_u8(call->answer, control);
    if (is_hart7(call)) {
        hart_put_u8(call->answer, number_of(call, burst));
    }
    return HART_CODE_SUCCESS;
}

const command_t emu_burst_commands[] = {
    {103, 7, 9, WRITES | BUSY | DELAYABLE, write_period},
    {104, 7, 8, WRITES | BUSY | DELAYABLE, write_trigger},
    {105, 6, 0, READS | BUSY, read_configuration},
    {107, 5, 1, WRITES | NO_CODE_16, write_variables},
    {108, 5, 1, WRITES | NO_CODE_16, write_command},
    {109, 5, 1, WRITES | BUSY, control_burst_mode},
    {0},
};
