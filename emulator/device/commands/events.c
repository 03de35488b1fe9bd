/* Event notification: commands 115 to 119. */
#include "event.h"
#include "publish.h"

#define MAX_DEBOUNCE (3600U * HART_TIME_TICKS_PER_SECOND)

enum {
    CODE_TIMES_ADJUSTED = 8,
    CODE_NOT_ALL_CLEARED = 8,
    CODE_INVALID_EVENT = 9
};

static event_settings_t *event_of(call_t *call) {
    uint8_t number = request_u8(call, 0);
    return number < call->config->events ? &call->settings->events[number] : NULL;
}

/* The device status, and as much of command 48 as the device has. */
static size_t full_mask_length(const call_t *call) {
    return 1U + call->config->choices.status_length;
}

static void put_timing(call_t *call, const event_settings_t *event) {
    hart_put_uint(call->answer, event->retry_period, 4);
    hart_put_uint(call->answer, event->max_period, 4);
    hart_put_uint(call->answer, event->debounce, 4);
}

static uint8_t read_summary(call_t *call) {
    const event_settings_t *event = event_of(call);
    if (!event) {
        return HART_CODE_INVALID_SELECTION;
    }
    const event_live_t *live = &call->live->events[request_u8(call, 0)];
    unsigned kinds = 0;
    for (size_t i = 0; i < live->pending; i++) {
        kinds |= live->queue[i].kinds;
    }
    echo(call, 1);
    hart_put_u8(call->answer, call->config->events);
    hart_put_uint(call->answer, kinds << 4 | event->control, 1);
    hart_put_uint(call->answer, live->pending ? live->queue[0].time : NO_EVENT_TIME, 4);
    put_timing(call, event);
    hart_put_bytes(call->answer, (hart_bytes_t){event->mask, full_mask_length(call)});
    return HART_CODE_SUCCESS;
}

static uint8_t write_mask(call_t *call) {
    event_settings_t *event = event_of(call);
    if (!event) {
        return HART_CODE_INVALID_SELECTION;
    }
    hart_bytes_t mask = hart_bytes_slice(call->request, 1, full_mask_length(call));
    memset(event->mask, 0, sizeof event->mask);
    memcpy(event->mask, mask.data, mask.length);
    event->mask_length = mask.length;
    return echo(call, 1 + mask.length);
}

static uint8_t write_timing(call_t *call) {
    event_settings_t *event = event_of(call);
    if (!event) {
        return CODE_INVALID_EVENT;
    }
    uint32_t debounce = hart_get_u32(call->request, 9);
    event->retry_period = hart_get_u32(call->request, 1);
    event->max_period = hart_get_u32(call->request, 5);
    event->debounce = debounce < MAX_DEBOUNCE ? debounce : MAX_DEBOUNCE;
    bool exact = emu_publish_fit_periods(call->device, &event->retry_period, &event->max_period);
    for (size_t path = 0; path < PATHS; path++) {
        call->live->events[request_u8(call, 0)].due[path] = call->device->state.now;
    }
    echo(call, 1);
    put_timing(call, event);
    return exact && event->debounce == debounce ? HART_CODE_SUCCESS : CODE_TIMES_ADJUSTED;
}

static uint8_t control_notification(call_t *call) {
    event_settings_t *event = event_of(call);
    if (!event || !emu_publish_is_control_code(call->device, request_u8(call, 1))) {
        return HART_CODE_INVALID_SELECTION;
    }
    event->control = request_u8(call, 1);
    return echo(call, 2);
}

static uint8_t acknowledge(call_t *call) {
    if (!event_of(call)) {
        return HART_CODE_INVALID_SELECTION;
    }
    uint8_t number = request_u8(call, 0);
    const event_live_t *live = &call->live->events[number];
    emu_event_put(call->device, number, call->answer);
    if (call->request.length == 1 || live->pending == 0) {
        return HART_CODE_SUCCESS;
    }
    hart_bytes_t oldest = hart_writer_bytes(call->answer);
    if (hart_bytes_equal(hart_bytes_slice(call->request, 0, oldest.length), oldest)) {
        emu_event_drop_oldest(call->device, number);
        call->answer->length = 0;
        emu_event_put(call->device, number, call->answer);
    }
    return live->pending ? CODE_NOT_ALL_CLEARED : HART_CODE_SUCCESS;
}

const command_t emu_event_commands[] = {
    {115, 7, 1, READS, read_summary},
    {116, 7, 2, WRITES, write_mask},
    {117, 7, 13, WRITES | BUSY | DELAYABLE, write_timing},
    {118, 7, 2, WRITES | BUSY, control_notification},
    {119, 7, 1, ACTS, acknowledge},
    {0},
};
