/* The real-time clock: commands 89 and 90. */
#include "action.h"
#include "calendar.h"
#include "command.h"

/* Common tables 38 and 42. */
enum {
    READ_RECEIVE_TIME,
    WRITE_DATE_AND_TIME
};
enum {
    CLOCK_NON_VOLATILE = 0x01,
    CLOCK_UNINITIALIZED = 0x02
};

static void put_now(call_t *call) {
    hart_put_date(call->answer, emu_calendar_date(call->device));
    hart_put_uint(call->answer, emu_calendar_time(call->device), 4);
}

static uint8_t set_clock(call_t *call) {
    if (request_u8(call, 0) > WRITE_DATE_AND_TIME) {
        return HART_CODE_INVALID_SELECTION;
    }
    if (request_u8(call, 0) == WRITE_DATE_AND_TIME) {
        hart_date_t date = hart_get_date(call->request, 1);
        uint32_t time = hart_get_u32(call->request, 4);
        if (!hart_date_is_valid(date) || time >= HART_TIME_TICKS_PER_DAY) {
            return HART_CODE_TOO_LARGE;
        }
        emu_calendar_set(call->device, date, time);
        emu_action_schedule(call->device);
    }
    echo(call, 1);
    put_now(call);
    return HART_CODE_SUCCESS;
}

static uint8_t read_clock(call_t *call) {
    const retained_t *retained = &call->device->state.retained;
    put_now(call);
    hart_put_date(call->answer, retained->clock_set_date);
    hart_put_uint(call->answer, retained->clock_set_time, 4);
    hart_put_u8(call->answer,
                (call->config->choices.clock_survives_power_loss ? CLOCK_NON_VOLATILE : 0) |
                    (retained->clock_was_set ? 0 : CLOCK_UNINITIALIZED));
    return HART_CODE_SUCCESS;
}

const command_t emu_clock_commands[] = {
    {89, 7, 10, CONTROLS, set_clock},
    {90, 7, 0, READS, read_clock},
    {0},
};
