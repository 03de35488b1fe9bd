#include "event.h"

#include "calendar.h"
#include "io_system.h"
#include "publish.h"
#include "status.h"
#include "support/clock.h"

#define SHORTEST_SCAN_NS (100 * NS_PER_MS)

/* Common table 36. */
enum {
    KIND_CONFIGURATION = 0x01,
    KIND_DEVICE_STATUS = 0x02,
    KIND_MORE_STATUS = 0x04
};

/* The status bits that each master has to itself are those of the primary. */
static event_record_t present_state(emu_device_t *device, size_t number) {
    const emu_device_t *source =
        emu_io_source(device, device->state.settings.events[number].source);
    event_record_t record = {.time = NO_EVENT_TIME,
                             .change_counter = emu_device_change_counter(source)};
    record.bytes[0] = emu_device_status(source, true);
    emu_status_additional(source, record.bytes + 1);
    return record;
}

/* A change of configuration is reported whatever the mask (HCF_SPEC-151 7.82). */
static uint8_t kinds_of_change(const event_settings_t *settings, const event_record_t *from,
                               const event_record_t *to) {
    uint8_t kinds = from->change_counter != to->change_counter ? KIND_CONFIGURATION : 0;
    for (size_t i = 0; i < settings->mask_length; i++) {
        if ((from->bytes[i] ^ to->bytes[i]) & settings->mask[i]) {
            kinds |= i == 0 ? KIND_DEVICE_STATUS : KIND_MORE_STATUS;
        }
    }
    return kinds;
}

static void publish_after(event_live_t *live, int64_t due) {
    for (size_t path = 0; path < PATHS; path++) {
        live->due[path] = due;
    }
}

static void enqueue(event_live_t *live, event_record_t record, int64_t now) {
    if (live->pending == 0) {
        publish_after(live, now);
    }
    if (live->pending < EVENT_QUEUE_LENGTH) {
        live->queue[live->pending++] = record;
    } else {
        live->overflowed = true;
    }
}

static int64_t debounced_at(const event_settings_t *settings, const event_live_t *live) {
    return live->changing_since + settings->debounce * NS_PER_TICK;
}

static void scan(emu_device_t *device, size_t number) {
    const event_settings_t *settings = &device->state.settings.events[number];
    event_live_t *live = &device->state.live.events[number];
    int64_t now = device->state.now;
    event_record_t record = present_state(device, number);
    if (!live->armed) {
        *live = (event_live_t){.armed = true, .scanned_at = now, .reported = record};
        publish_after(live, now + settings->max_period * NS_PER_TICK);
        return;
    }
    live->scanned_at = now;
    record.kinds = kinds_of_change(settings, &live->reported, &record);
    if (record.kinds && !live->changing) {
        live->changing_since = now;
        live->changing_time = emu_calendar_time(device);
    }
    live->changing = record.kinds && now < debounced_at(settings, live);
    if (live->changing) {
        return;
    }
    live->reported = record;
    if (record.kinds) {
        record.time = live->changing_time;
        enqueue(live, record, now);
    }
}

void emu_event_scan(emu_device_t *device) {
    for (size_t number = 0; number < device->config.events; number++) {
        event_live_t *live = &device->state.live.events[number];
        if (device->state.settings.events[number].control && emu_publish_is_enabled(device)) {
            scan(device, number);
        } else if (live->armed) {
            *live = (event_live_t){0};
        }
    }
}

/* The process changes status by itself, so it is looked at twice in each de-bounce interval
 * (HCF_SPEC-151 7.84). */
static int64_t next_scan(const event_settings_t *settings, const event_live_t *live) {
    int64_t interval = settings->debounce * NS_PER_TICK / 2;
    int64_t due = live->scanned_at + (interval > SHORTEST_SCAN_NS ? interval : SHORTEST_SCAN_NS);
    return live->changing && debounced_at(settings, live) < due ? debounced_at(settings, live)
                                                                : due;
}

int64_t emu_event_next_due(const emu_device_t *device) {
    int64_t next = EMU_NEVER;
    for (size_t number = 0; number < device->config.events; number++) {
        const event_live_t *live = &device->state.live.events[number];
        int64_t due =
            live->armed ? next_scan(&device->state.settings.events[number], live) : EMU_NEVER;
        next = due < next ? due : next;
    }
    return next;
}

void emu_event_put(emu_device_t *device, size_t number, hart_writer_t *writer) {
    const event_live_t *live = &device->state.live.events[number];
    event_record_t record = live->pending ? live->queue[0] : present_state(device, number);
    hart_put_uint(writer, number, 1);
    hart_put_uint(writer, record.time, 4);
    hart_put_uint(writer, record.change_counter, 2);
    hart_put_bytes(writer,
                   (hart_bytes_t){record.bytes, device->state.settings.events[number].mask_length});
}

void emu_event_mark_sent(emu_device_t *device, size_t number, path_t path) {
    const event_settings_t *settings = &device->state.settings.events[number];
    event_live_t *live = &device->state.live.events[number];
    /* With nothing pending, each master on the wire is told once (HCF_SPEC-151 6.10.2). */
    if (path == PATH_TOKEN) {
        live->second_master_owed = !live->pending && !live->second_master_owed;
        if (live->second_master_owed) {
            return;
        }
    }
    uint32_t period = live->pending ? settings->retry_period : settings->max_period;
    live->due[path] = device->state.now + period * NS_PER_TICK;
}

void emu_event_drop_oldest(emu_device_t *device, size_t number) {
    event_live_t *live = &device->state.live.events[number];
    live->pending--;
    memmove(live->queue, live->queue + 1, live->pending * sizeof live->queue[0]);
    live->overflowed = false;
    uint32_t wait = live->pending ? 0 : device->state.settings.events[number].max_period;
    publish_after(live, device->state.now + wait * NS_PER_TICK);
}
