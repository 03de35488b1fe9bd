#include "publish.h"

#include "calendar.h"
#include "event.h"
#include "io_system.h"
#include "process.h"

#include <math.h>

#define SECOND HART_TIME_TICKS_PER_SECOND
#define LAST_FSK_SIGNALING 1
#define TIME_STAMP_BYTES 4U

size_t emu_publish_message_count(const emu_device_t *device) {
    return revision_of(device) >= 7 ? device->config.burst_messages : 1;
}

bool emu_publish_is_control_code(const emu_device_t *device, uint8_t control) {
    return control <= CONTROL_TOKEN_PASSING ||
           (control == CONTROL_HART_IP && revision_of(device) >= 7 &&
            device->config.choices.publishes_on_hart_ip);
}

/* A HART-IP server passes on what its device bursts on the wire, too. */
static bool is_on_path(uint8_t control, path_t path) {
    return path == PATH_TOKEN ? control == CONTROL_TOKEN_PASSING : control != CONTROL_OFF;
}

static bool has_message_on(const emu_device_t *device, path_t path) {
    for (size_t i = 0; i < emu_publish_message_count(device); i++) {
        if (is_on_path(device->state.settings.bursts[i].control, path)) {
            return true;
        }
    }
    return false;
}

bool emu_publish_is_enabled(const emu_device_t *device) {
    return has_message_on(device, PATH_HART_IP);
}

bool emu_device_is_bursting(const emu_device_t *device) {
    return has_message_on(device, PATH_TOKEN);
}

void emu_publish_restart(emu_device_t *device, size_t message) {
    for (size_t path = 0; path < PATHS; path++) {
        device->state.live.bursts[message][path] = (burst_schedule_t){.due = device->state.now};
    }
}

/* HCF_SPEC-151 tables 1 and 2. */
static uint32_t nearest_period(const emu_device_t *device, uint32_t wanted) {
    static const uint32_t STEPS[] = {SECOND / 10, SECOND / 4, SECOND / 2, SECOND,
                                     2 * SECOND,  4 * SECOND, 8 * SECOND, 16 * SECOND,
                                     32 * SECOND, 60 * SECOND};
    size_t step = device->config.identity.signaling <= LAST_FSK_SIGNALING ? 2 : 0;
    for (; step + 1 < COUNT_OF(STEPS); step++) {
        if (wanted < (STEPS[step] + STEPS[step + 1]) / 2) {
            return STEPS[step];
        }
    }
    return wanted < STEPS[step] ? STEPS[step] : wanted > 3600 * SECOND ? 3600 * SECOND : wanted;
}

bool emu_publish_fit_periods(const emu_device_t *device, uint32_t *period, uint32_t *max_period) {
    uint32_t wanted = *period;
    uint32_t wanted_max = *max_period;
    *period = nearest_period(device, wanted);
    *max_period = nearest_period(device, wanted_max < *period ? *period : wanted_max);
    return *period == wanted && *max_period == wanted_max;
}

uint8_t emu_publish_trigger_source(emu_device_t *device, const burst_settings_t *burst) {
    switch (burst->command) {
    case 1:
    case 3:
        return emu_io_source(device, burst->source)->state.settings.mapping[0];
    case 2:
        return VARIABLE_PERCENT;
    case 9:
    case 33:
        return burst->slots[0];
    default:
        return HART_NOT_USED;
    }
}

static hart_bytes_t request_for(const burst_settings_t *burst) {
    static const uint8_t FIRST_TREND[] = {0};
    if (burst->command == 93) {
        return (hart_bytes_t){FIRST_TREND, 1};
    }
    size_t count = 0;
    while ((burst->command == 9 || burst->command == 33) && count < BURST_SLOTS &&
           burst->slots[count] != HART_NOT_USED) {
        count++;
    }
    return (hart_bytes_t){burst->slots, count};
}

static void fill_head(const emu_device_t *source, bool primary, uint16_t command,
                      const hart_writer_t *data, emu_answer_t *answer) {
    answer->command = command;
    answer->extended = command > UINT8_MAX;
    answer->length = data->length;
    answer->device_status = emu_device_status(source, primary);
    answer->burst_mode = true;
}

static void compose(emu_device_t *device, const burst_settings_t *burst, bool primary,
                    emu_answer_t *answer) {
    emu_device_t *source = emu_io_source(device, burst->source);
    hart_writer_t data = hart_writer_on(answer->data, ANSWER_BYTES - 2);
    call_t call = emu_call_make(source, primary, burst->command, request_for(burst), &data);
    /* The mapping may have moved the message to a device for which the command is no read. */
    command_t command;
    bool reads = emu_command_find(source, burst->command, &command) && !(command.traits & ACTS);
    answer->code = reads ? emu_call_run(&call) : HART_CODE_NOT_IMPLEMENTED;
    fill_head(source, primary, burst->command, &data, answer);
}

/* FNV-1a of the data. The time stamp of command 9 is no change of value. */
static uint32_t digest_of(const emu_answer_t *answer) {
    size_t stamp = answer->command == 9 && answer->length % 8 == 5 ? TIME_STAMP_BYTES : 0;
    uint32_t digest = 2166136261U;
    for (size_t i = 0; i + stamp < answer->length; i++) {
        digest = (digest ^ answer->data[i]) * 16777619U;
    }
    return digest;
}

/* In the units of the trigger. NaN if the two can no longer be compared. */
static double trigger_value(emu_device_t *device, const burst_settings_t *burst) {
    const emu_device_t *source = emu_io_source(device, burst->source);
    uint8_t code = emu_publish_trigger_source(device, burst);
    if (code == VARIABLE_PERCENT) {
        return emu_channel_percent(source, 0);
    }
    reading_t reading = emu_variable_read(source, code);
    if (source != device && reading.units != burst->trigger.units) {
        return NAN;
    }
    return emu_variable_convert(source, code, burst->trigger.units, &reading.value) ? reading.value
                                                                                    : NAN;
}

static bool is_triggered(const burst_settings_t *burst, const burst_schedule_t *schedule,
                         double value, uint32_t digest) {
    switch (burst->trigger.mode) {
    case TRIGGER_WINDOW:
        return !(fabs(value - schedule->sent_value) <= burst->trigger.level);
    case TRIGGER_RISING:
        return !(value <= burst->trigger.level);
    case TRIGGER_FALLING:
        return !(value >= burst->trigger.level);
    case TRIGGER_ON_CHANGE:
        return digest != schedule->sent_digest;
    default:
        return true;
    }
}

/* Composes a message, unless its trigger defers it. A `filler` goes out whatever its trigger. */
static bool try_message(emu_device_t *device, size_t message, path_t path, bool primary,
                        bool filler, emu_answer_t *answer) {
    const burst_settings_t *burst = &device->state.settings.bursts[message];
    burst_schedule_t *schedule = &device->state.live.bursts[message][path];
    int64_t now = device->state.now;
    int64_t period = burst->period * NS_PER_TICK;
    /* A late message keeps its place in the rhythm, unless it is a whole period late. */
    int64_t slot = filler || !schedule->sent || now - schedule->due >= period ? now : schedule->due;

    compose(device, burst, primary, answer);
    double value = trigger_value(device, burst);
    uint32_t digest = digest_of(answer);
    int64_t max_period = burst->max_period * NS_PER_TICK;
    bool send = filler || !schedule->sent || slot >= schedule->sent_at + max_period ||
                is_triggered(burst, schedule, value, digest);
    if (send) {
        *schedule = (burst_schedule_t){schedule->due, true, slot, value, digest};
        emu_io_wrap(device, burst->source, primary, answer);
    }
    int64_t latest = schedule->sent_at + max_period;
    schedule->due = slot + period < latest ? slot + period : latest;
    return send;
}

static void compose_event(emu_device_t *device, size_t number, path_t path, bool primary,
                          emu_answer_t *answer) {
    uint8_t source = device->state.settings.events[number].source;
    hart_writer_t data = hart_writer_on(answer->data, ANSWER_BYTES);
    emu_event_put(device, number, &data);
    emu_event_mark_sent(device, number, path);
    answer->code = HART_CODE_SUCCESS;
    fill_head(emu_io_source(device, source), primary, 119, &data, answer);
    emu_io_wrap(device, source, primary, answer);
}

typedef struct {
    int64_t due;
    bool is_event;
    size_t number;
} turn_t;

/* What has waited longest goes first, so that nothing starves on a slow wire. */
static turn_t next_turn(const emu_device_t *device, path_t path) {
    const state_t *state = &device->state;
    turn_t turn = {EMU_NEVER, false, 0};
    for (size_t i = 0; i < emu_publish_message_count(device); i++) {
        int64_t due = state->live.bursts[i][path].due;
        if (is_on_path(state->settings.bursts[i].control, path) && due < turn.due) {
            turn = (turn_t){due, false, i};
        }
    }
    for (size_t i = 0; i < device->config.events; i++) {
        const event_live_t *event = &state->live.events[i];
        if (event->armed && is_on_path(state->settings.events[i].control, path) &&
            event->due[path] < turn.due) {
            turn = (turn_t){event->due[path], true, i};
        }
    }
    return turn;
}

static bool send_due(emu_device_t *device, path_t path, bool primary, emu_answer_t *answer) {
    for (turn_t turn = next_turn(device, path); turn.due <= device->state.now;
         turn = next_turn(device, path)) {
        if (turn.is_event) {
            compose_event(device, turn.number, path, primary, answer);
            return true;
        }
        if (try_message(device, turn.number, path, primary, false, answer)) {
            return true;
        }
    }
    return false;
}

static size_t fastest_message(const emu_device_t *device) {
    const burst_settings_t *bursts = device->state.settings.bursts;
    size_t fastest = 0;
    uint32_t shortest = UINT32_MAX;
    for (size_t i = 0; i < emu_publish_message_count(device); i++) {
        if (is_on_path(bursts[i].control, PATH_TOKEN) && bursts[i].period < shortest) {
            fastest = i;
            shortest = bursts[i].period;
        }
    }
    return fastest;
}

bool emu_device_burst(emu_device_t *device, int64_t now, bool primary, emu_answer_t *answer) {
    emu_device_advance(device, now);
    if (is_resetting(device) || !emu_device_is_bursting(device)) {
        return false;
    }
    if (!send_due(device, PATH_TOKEN, primary, answer)) {
        try_message(device, fastest_message(device), PATH_TOKEN, primary, true, answer);
    }
    device->state.live.traffic.bursts++;
    return true;
}

bool emu_device_publish(emu_device_t *device, int64_t now, bool primary, emu_answer_t *answer) {
    emu_device_advance(device, now);
    if (is_resetting(device) || !send_due(device, PATH_HART_IP, primary, answer)) {
        return false;
    }
    device->state.live.traffic.bursts++;
    return true;
}

int64_t emu_device_next_publish(const emu_device_t *device) {
    int64_t due = next_turn(device, PATH_HART_IP).due;
    /* Whatever the device does by itself meanwhile may raise an event or start a message. */
    int64_t own = emu_device_next_due(device);
    int64_t silent_until = device->state.live.silent_until;
    due = own < due ? own : due;
    return due < silent_until ? silent_until : due;
}
