/* The way of a request through the device: address, command 31, Busy, delay, answer. */
#include "delay.h"
#include "io_system.h"
#include "status.h"

#define FIRST_EXTENDED_COMMAND 512

static bool is_busy(call_t *call, const command_t *command) {
    if (!(command->traits & BUSY)) {
        return false;
    }
    if (call->device->state.now < call->live->busy_until) {
        return true;
    }
    uint32_t every = call->config->choices.busy_every;
    if (every == 0 || ++call->live->requests_since_busy < every) {
        return false;
    }
    call->live->requests_since_busy = 0;
    return true;
}

static uint8_t serve(call_t *call) {
    command_t command;
    if (!emu_command_find(call->device, call->command, &command)) {
        return HART_CODE_NOT_IMPLEMENTED;
    }
    uint8_t code;
    if (emu_delay_collect(call, &code)) {
        return code;
    }
    if (is_busy(call, &command)) {
        return HART_CODE_BUSY;
    }
    code = emu_call_refusal(call, &command);
    return code ? code : emu_delay_start_or_perform(call, &command);
}

/* The status is that of after the command, but of before a reset that it asked for. */
static void finish_answer(emu_device_t *device, bool primary, emu_answer_t *answer) {
    answer->device_status = emu_device_status(device, primary);
    answer->burst_mode = emu_device_is_bursting(device);
    device->state.live.traffic.answers++;
    emu_status_clear_for(device, primary, device->state.live.cold_start);
    emu_device_settle(device);
}

static bool answer_command(emu_device_t *device, bool primary, uint16_t command, hart_bytes_t data,
                           emu_answer_t *answer) {
    bool extended = command > UINT8_MAX;
    hart_writer_t writer = hart_writer_on(answer->data, ANSWER_BYTES - (extended ? 2 : 0));
    call_t call = emu_call_make(device, primary, command, data, &writer);
    device->state.live.traffic.requests++;
    answer->code = serve(&call);
    if (answer->code == CODE_SILENCE) {
        return false;
    }
    answer->command = command;
    answer->extended = extended;
    answer->length = writer.length;
    finish_answer(device, primary, answer);
    return true;
}

static bool refuse(emu_device_t *device, const hart_frame_t *request, uint8_t code,
                   emu_answer_t *answer) {
    bool numbered = request->extended && revision_of(device) > 5;
    *answer = (emu_answer_t){.command = numbered ? request->command : HART_COMMAND_EXPANSION,
                             .extended = numbered,
                             .code = code};
    device->state.live.traffic.requests++;
    finish_answer(device, request->primary, answer);
    return true;
}

/* HCF_SPEC-99 7.2.2. */
static bool answer_frame(emu_device_t *device, const hart_frame_t *request, emu_answer_t *answer) {
    bool extended = request->extended || request->command > UINT8_MAX;
    if (extended || request->command == HART_COMMAND_EXPANSION) {
        if (revision_of(device) == 5) {
            return refuse(device, request, HART_CODE_NOT_IMPLEMENTED, answer);
        }
        if (!extended) {
            return refuse(device, request, HART_CODE_TOO_FEW_BYTES, answer);
        }
        if (request->command < FIRST_EXTENDED_COMMAND) {
            return refuse(device, request, HART_CODE_INVALID_EXTENDED_COMMAND, answer);
        }
    }
    return answer_command(device, request->primary, request->command, request->data, answer);
}

static bool is_broadcast(const hart_frame_t *request) {
    return request->long_address && request->address == HART_BROADCAST_ADDRESS;
}

static bool has_address(const emu_device_t *device, const hart_frame_t *request) {
    return request->address == (request->long_address ? emu_device_long_address(device)
                                                      : emu_device_polling_address(device));
}

static bool takes(const emu_device_t *device, const hart_frame_t *request) {
    if (is_broadcast(request)) {
        command_t command;
        return !request->extended && emu_command_find(device, request->command, &command) &&
               (command.traits & BROADCAST);
    }
    return has_address(device, request) &&
           (request->long_address || (request->command == 0 && !request->extended));
}

bool emu_device_handle(emu_device_t *device, int64_t now, const hart_frame_t *request,
                       emu_answer_t *answer) {
    emu_device_advance(device, now);
    if (is_resetting(device) || request->type != HART_FRAME_REQUEST) {
        return false;
    }
    if (takes(device, request) && answer_frame(device, request, answer)) {
        return true;
    }
    return request->long_address && emu_io_route(device, request, answer);
}

bool emu_device_execute(emu_device_t *device, int64_t now, bool primary, uint16_t command,
                        hart_bytes_t data, emu_answer_t *answer) {
    emu_device_advance(device, now);
    data = hart_bytes_slice(data, 0, HART_MAX_DATA);
    return !is_resetting(device) && answer_command(device, primary, command, data, answer);
}

emu_device_t *emu_device_addressed(emu_device_t *device, int64_t now, const hart_frame_t *request) {
    emu_device_advance(device, now);
    if (is_resetting(device) || is_broadcast(request)) {
        return NULL;
    }
    if (has_address(device, request)) {
        return device;
    }
    for (size_t i = 0; request->long_address && i < device->config.io.sub_device_count; i++) {
        emu_device_t *sub_device = device->sub_devices[i];
        if (device->state.world.connected[i] && has_address(sub_device, request)) {
            return is_resetting(sub_device) ? NULL : sub_device;
        }
    }
    return NULL;
}
