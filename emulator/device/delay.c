#include "delay.h"

#include "support/clock.h"

/* A master that went away must not hold a buffer for ever. */
#define RESULT_LIFETIME_NS (60 * NS_PER_SECOND)

static hart_bytes_t request_of(const delay_buffer_t *buffer) {
    return (hart_bytes_t){buffer->request, buffer->request_length};
}

bool emu_delay_collect(call_t *call, uint8_t *code) {
    for (size_t i = 0; i < EMU_MAX_DELAY_BUFFERS; i++) {
        delay_buffer_t *buffer = &call->live->delays[i];
        if (!buffer->used || buffer->primary != call->primary || buffer->command != call->command ||
            !hart_bytes_equal(request_of(buffer), call->request)) {
            continue;
        }
        *code = buffer->done ? buffer->code : HART_CODE_DR_RUNNING;
        if (buffer->done) {
            hart_put_bytes(call->answer, (hart_bytes_t){buffer->answer, buffer->answer_length});
            buffer->used = false;
        }
        return true;
    }
    return false;
}

/* A command stays taken until its result is collected (HCF_SPEC-99 figure 24). */
static bool conflicts(const call_t *call, const command_t *command) {
    if (command->traits & FORWARDS) {
        return false;
    }
    for (size_t i = 0; i < EMU_MAX_DELAY_BUFFERS; i++) {
        const delay_buffer_t *buffer = &call->live->delays[i];
        command_t held;
        if (!buffer->used || !emu_command_find(call->device, buffer->command, &held)) {
            continue;
        }
        bool both_trim = (held.traits & command->traits & TRIMS) != 0;
        if (held.number == command->number || (both_trim && !buffer->done)) {
            return true;
        }
    }
    return false;
}

static delay_buffer_t *free_buffer(call_t *call) {
    size_t count = call->config->choices.delay_buffers;
    for (size_t i = 0; i < count; i++) {
        bool is_masters = count == 1 || (i % MASTERS == 0) == call->primary;
        if (is_masters && !call->live->delays[i].used) {
            return &call->live->delays[i];
        }
    }
    return NULL;
}

static int64_t configured_delay(const emu_config_t *config, const command_t *command) {
    if (!(command->traits & CUSTOM)) {
        return config->commands[command->number].delay_ms * NS_PER_MS;
    }
    const emu_custom_command_t *custom = config->custom_commands;
    while (custom->number != command->number) {
        custom++;
    }
    return custom->delay_ms * NS_PER_MS;
}

/* Finds out whether the command would fail, and how long a sub-device would take over it. */
static uint8_t rehearse(call_t *call, const command_t *command) {
    state_t before = call->device->state;
    call_t trial = *call;
    hart_writer_t answer = *call->answer;
    trial.answer = &answer;
    trial.rehearsal = true;
    uint8_t code = command->handler(&trial);
    call->device->state = before;
    call->delay_ns = trial.delay_ns;
    return code;
}

static bool wants_rehearsal(const call_t *call, const command_t *command) {
    return (command->traits & FORWARDS) ||
           !(call->config->choices.delays_errors || (command->traits & CUSTOM));
}

uint8_t emu_delay_start_or_perform(call_t *call, const command_t *command) {
    if (conflicts(call, command)) {
        return HART_CODE_DR_CONFLICT;
    }
    call->delay_ns = configured_delay(call->config, command);
    if (call->delay_ns == 0 && !(command->traits & FORWARDS)) {
        return emu_call_perform(call, command);
    }
    if (wants_rehearsal(call, command)) {
        uint8_t code = rehearse(call, command);
        if (is_error(code)) {
            return code;
        }
    }
    delay_buffer_t *buffer = free_buffer(call);
    if (!buffer) {
        return call->config->choices.busy_when_no_buffer ? HART_CODE_BUSY : HART_CODE_DR_CONFLICT;
    }
    *buffer = (delay_buffer_t){.used = true,
                               .primary = call->primary,
                               .command = call->command,
                               .due = call->device->state.now + call->delay_ns};
    hart_writer_t copy = hart_writer_on(buffer->request, sizeof buffer->request);
    hart_put_bytes(&copy, call->request);
    buffer->request_length = copy.length;
    return HART_CODE_DR_INITIATED;
}

bool emu_delay_is_running(const emu_device_t *device, bool primary) {
    for (size_t i = 0; i < EMU_MAX_DELAY_BUFFERS; i++) {
        const delay_buffer_t *buffer = &device->state.live.delays[i];
        if (buffer->used && !buffer->done && buffer->primary == primary) {
            return true;
        }
    }
    return false;
}

bool emu_delay_flush(emu_device_t *device, bool primary) {
    const emu_choices_t *choices = &device->config.choices;
    bool all_flushed = true;
    for (size_t i = 0; i < EMU_MAX_DELAY_BUFFERS; i++) {
        delay_buffer_t *buffer = &device->state.live.delays[i];
        if (!buffer->used || (buffer->primary != primary && choices->delay_buffers > 1)) {
            continue;
        }
        if (!buffer->done && choices->flush_spares_running) {
            all_flushed = false;
        } else {
            buffer->used = false;
        }
    }
    return all_flushed;
}

int64_t emu_delay_next_due(const emu_device_t *device) {
    int64_t next = EMU_NEVER;
    for (size_t i = 0; i < EMU_MAX_DELAY_BUFFERS; i++) {
        const delay_buffer_t *buffer = &device->state.live.delays[i];
        if (buffer->used && buffer->due < next) {
            next = buffer->due;
        }
    }
    return next;
}

static void complete(emu_device_t *device, delay_buffer_t *buffer) {
    size_t capacity = ANSWER_BYTES - (buffer->command > UINT8_MAX ? 2 : 0);
    hart_writer_t answer = hart_writer_on(buffer->answer, capacity);
    call_t call =
        emu_call_make(device, buffer->primary, buffer->command, request_of(buffer), &answer);
    buffer->done = true;
    buffer->due = device->state.now + RESULT_LIFETIME_NS;
    command_t command;
    buffer->code = emu_command_find(device, buffer->command, &command)
                       ? emu_call_perform(&call, &command)
                       : HART_CODE_NOT_IMPLEMENTED;
    buffer->answer_length = answer.length;
}

void emu_delay_run_due(emu_device_t *device) {
    for (size_t i = 0; i < EMU_MAX_DELAY_BUFFERS; i++) {
        delay_buffer_t *buffer = &device->state.live.delays[i];
        if (!buffer->used || buffer->due > device->state.now) {
            continue;
        }
        if (buffer->done) {
            buffer->used = false;
        } else {
            complete(device, buffer);
        }
    }
}
