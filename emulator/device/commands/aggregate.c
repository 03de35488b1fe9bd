/* Several reads in one transaction: command 78. */
#include "command.h"

/* A command number and a byte count. */
#define ENTRY_HEAD 3U
#define COUNT_OFFSET 1

enum {
    CODE_INVALID_COMMAND = 9
};

/* Takes one entry off the front of `rest`. */
static bool take_entry(hart_bytes_t *rest, uint16_t *number, hart_bytes_t *data) {
    size_t length = hart_get_u8(*rest, 2);
    if (!hart_bytes_has(*rest, ENTRY_HEAD, length)) {
        return false;
    }
    *number = hart_get_u16(*rest, 0);
    *data = hart_bytes_slice(*rest, ENTRY_HEAD, length);
    *rest = hart_bytes_from(*rest, ENTRY_HEAD + length);
    return true;
}

static uint8_t check_entries(const call_t *call) {
    hart_bytes_t rest = hart_bytes_from(call->request, 1);
    uint8_t code = request_u8(call, 0) ? HART_CODE_SUCCESS : HART_CODE_INVALID_SELECTION;
    for (size_t i = 0; i < request_u8(call, 0); i++) {
        uint16_t number;
        hart_bytes_t data;
        command_t command;
        if (!take_entry(&rest, &number, &data)) {
            return HART_CODE_TOO_FEW_BYTES;
        }
        if (!emu_command_find(call->device, number, &command) ||
            (command.traits & (ACTS | BROADCAST | FORWARDS | NESTS))) {
            code = CODE_INVALID_COMMAND;
        }
    }
    return code;
}

/* False if the answer has no room for it. */
static bool append_answer(call_t *call, uint16_t number, hart_bytes_t data) {
    uint8_t bytes[ANSWER_BYTES];
    hart_writer_t answer = hart_writer_on(bytes, sizeof bytes);
    call_t inner = emu_call_make(call->device, call->primary, number, data, &answer);
    uint8_t code = emu_call_run(&inner);
    if (call->answer->length + ENTRY_HEAD + 1 + answer.length > call->answer->capacity) {
        return false;
    }
    call->read_forced_value |= inner.read_forced_value;
    hart_put_uint(call->answer, number, 2);
    hart_put_uint(call->answer, 1 + answer.length, 1);
    hart_put_u8(call->answer, code);
    hart_put_bytes(call->answer, hart_writer_bytes(&answer));
    return true;
}

static uint8_t read_aggregated(call_t *call) {
    uint8_t refusal = check_entries(call);
    if (refusal) {
        return refusal;
    }
    hart_put_u8(call->answer, emu_device_extended_status(call->device));
    echo(call, 1);
    hart_bytes_t rest = hart_bytes_from(call->request, 1);
    uint16_t number;
    hart_bytes_t data;
    for (uint8_t done = 0; done < request_u8(call, 0) && take_entry(&rest, &number, &data);
         done++) {
        if (!append_answer(call, number, data)) {
            call->answer->data[COUNT_OFFSET] = done;
            return CODE_TRUNCATED;
        }
    }
    return HART_CODE_SUCCESS;
}

const command_t emu_aggregate_commands[] = {
    {78, 7, 1, READS | BUSY | DELAYABLE | NESTS, read_aggregated},
    {0},
};
