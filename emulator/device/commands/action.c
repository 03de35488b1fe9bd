/* Synchronous actions: commands 96 to 99 (HCF_SPEC-151 6.13). */
#include "action.h"

#include "calendar.h"
#include "process.h"

#define NO_COMMAND UINT16_MAX
#define COMMAND_DATA_OFFSET 4U

enum {
    CODE_TIME_ADJUSTED = 8,
    CODE_BAD_ACTION = 9,
    CODE_INVALID_DATE = 10,
    CODE_BAD_COMMAND_DATA = 10,
    CODE_INVALID_TIME = 11,
    CODE_INVALID_ACTION_VARIABLE = 12,
    CODE_COMMAND_NOT_SUPPORTED = 13,
};

/* Common table 41. */
enum {
    RUNS_COMMAND = 0x01,
    ONE_SHOT = 0x10,
    ENABLED = 0x80
};

static void schedule(emu_device_t *device, size_t number) {
    const action_settings_t *action = &device->state.settings.actions[number];
    int64_t *due = &device->state.live.actions[number].due;
    if (!(action->control & ENABLED)) {
        *due = EMU_NEVER;
    } else if (action->control & ONE_SHOT) {
        *due = emu_calendar_next(device, action->date, action->time);
    } else {
        *due = emu_calendar_next_daily(device, action->time);
    }
}

void emu_action_schedule(emu_device_t *device) {
    for (size_t number = 0; number < device->config.actions; number++) {
        schedule(device, number);
    }
}

int64_t emu_action_next_due(const emu_device_t *device) {
    int64_t next = EMU_NEVER;
    for (size_t number = 0; number < device->config.actions; number++) {
        int64_t due = device->state.live.actions[number].due;
        next = due < next ? due : next;
    }
    return next;
}

static void run_command(emu_device_t *device, const action_settings_t *action) {
    uint8_t unread[ANSWER_BYTES];
    hart_writer_t answer = hart_writer_on(unread, sizeof unread);
    hart_bytes_t data = {action->data,
                         action->data_command == action->command ? action->data_length : 0};
    call_t call = emu_call_make(device, action->primary, action->command, data, &answer);
    emu_call_run(&call);
}

void emu_action_run_due(emu_device_t *device) {
    for (size_t number = 0; number < device->config.actions; number++) {
        const action_settings_t *action = &device->state.settings.actions[number];
        action_live_t *live = &device->state.live.actions[number];
        if (live->due > device->state.now) {
            continue;
        }
        schedule(device, number);
        if (action->control & RUNS_COMMAND) {
            run_command(device, action);
        } else {
            live->sampled = true;
            live->sample = emu_variable_read(device, action->variable).value;
        }
    }
}

bool emu_device_read_sample(const emu_device_t *device, size_t action, double *value) {
    if (action >= device->config.actions || !device->state.live.actions[action].sampled) {
        return false;
    }
    *value = device->state.live.actions[action].sample;
    return true;
}

/* An action that set the clock could bring itself due again without end. */
static bool find_runnable(const call_t *call, uint16_t number, command_t *command) {
    return emu_command_find(call->device, number, command) && number != 89 &&
           !(command->traits & (BROADCAST | FORWARDS | NESTS));
}

static void put_action(call_t *call, const action_settings_t *action) {
    hart_put_u8(call->answer, action->control);
    hart_put_u8(call->answer, action->variable);
    hart_put_uint(call->answer, action->command, 2);
    hart_put_date(call->answer, action->date);
    hart_put_uint(call->answer, action->time, 4);
}

static action_settings_t *take_action(call_t *call) {
    uint8_t number = request_u8(call, 0);
    echo(call, 1);
    return number < call->config->actions ? &call->settings->actions[number] : NULL;
}

static uint8_t read_action(call_t *call) {
    const action_settings_t *action = take_action(call);
    if (!action) {
        return HART_CODE_INVALID_SELECTION;
    }
    hart_put_u8(call->answer, call->config->actions);
    put_action(call, action);
    return HART_CODE_SUCCESS;
}

static uint8_t check_action(const call_t *call, const action_settings_t *action) {
    bool runs_command = action->control & RUNS_COMMAND;
    command_t command;
    if (action->control & ~(RUNS_COMMAND | ONE_SHOT | ENABLED)) {
        return CODE_BAD_ACTION;
    }
    if (runs_command ? action->variable != VARIABLE_NONE
                     : !emu_variable_read(call->device, action->variable).exists) {
        return CODE_INVALID_ACTION_VARIABLE;
    }
    if (runs_command ? !find_runnable(call, action->command, &command)
                     : action->command != NO_COMMAND) {
        return CODE_COMMAND_NOT_SUPPORTED;
    }
    if ((action->control & ONE_SHOT) && !hart_date_is_valid(action->date)) {
        return CODE_INVALID_DATE;
    }
    return action->time < HART_TIME_TICKS_PER_DAY ? HART_CODE_SUCCESS : CODE_INVALID_TIME;
}

static uint8_t configure_action(call_t *call) {
    action_settings_t *action = take_action(call);
    if (!action) {
        return HART_CODE_INVALID_SELECTION;
    }
    action_settings_t wanted = *action;
    wanted.control = request_u8(call, 1);
    wanted.variable = request_u8(call, 2);
    wanted.command = hart_get_u16(call->request, 3);
    wanted.date = hart_get_date(call->request, 5);
    wanted.time = hart_get_u32(call->request, 8);
    wanted.primary = call->primary;
    uint8_t refusal = check_action(call, &wanted);
    if (refusal) {
        return refusal;
    }
    uint32_t resolution = call->config->choices.clock_resolution_ms * TICKS_PER_MS;
    *action = wanted;
    action->time -= resolution ? wanted.time % resolution : 0;
    schedule(call->device, request_u8(call, 0));
    put_action(call, action);
    return action->time == wanted.time ? HART_CODE_SUCCESS : CODE_TIME_ADJUSTED;
}

static uint8_t put_command(call_t *call, const action_settings_t *action) {
    hart_put_uint(call->answer, action->data_command, 2);
    hart_put_u8(call->answer, action->data_length);
    hart_put_bytes(call->answer, (hart_bytes_t){action->data, action->data_length});
    return HART_CODE_SUCCESS;
}

static uint8_t read_command_action(call_t *call) {
    const action_settings_t *action = take_action(call);
    return action ? put_command(call, action) : HART_CODE_INVALID_SELECTION;
}

static uint8_t configure_command_action(call_t *call) {
    action_settings_t *action = take_action(call);
    uint8_t length = request_u8(call, 3);
    command_t command;
    if (!hart_bytes_has(call->request, COMMAND_DATA_OFFSET, length)) {
        return HART_CODE_TOO_FEW_BYTES;
    }
    if (!action) {
        return CODE_BAD_ACTION;
    }
    if (!find_runnable(call, hart_get_u16(call->request, 1), &command)) {
        return CODE_COMMAND_NOT_SUPPORTED;
    }
    if (length < command.request_length || length > ACTION_DATA_BYTES) {
        return CODE_BAD_COMMAND_DATA;
    }
    action->data_command = command.number;
    action->data_length = length;
    memcpy(action->data, call->request.data + COMMAND_DATA_OFFSET, length);
    return put_command(call, action);
}

const command_t emu_action_commands[] = {
    {96, 7, 1, READS, read_action},
    {97, 7, 12, WRITES | BUSY | DELAYABLE | NESTS, configure_action},
    {98, 7, 1, READS, read_command_action},
    {99, 7, 4, WRITES | BUSY | DELAYABLE | NESTS, configure_command_action},
    {0},
};
