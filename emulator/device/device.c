/* The life of a device: creation, power, the passing of time, and its saved state. */
#include "action.h"
#include "calendar.h"
#include "delay.h"
#include "event.h"
#include "io_system.h"
#include "process.h"
#include "publish.h"
#include "status.h"
#include "support/clock.h"
#include "trend.h"

#include <math.h>
#include <stdlib.h>

static void power_up(emu_device_t *device) {
    state_t *state = &device->state;
    memset(&state->live, 0, sizeof state->live);
    state->live.silent_until = state->now;
    state->live.busy_until = state->now;
    state->live.io.bursts_counted_at = state->now;
    for (size_t master = 0; master < MASTERS; master++) {
        state->live.cold_start[master] = true;
    }
    if (state->retained.lock == LOCK_TEMPORARY) {
        state->retained.lock = LOCK_NONE;
    }
    if (!device->config.choices.clock_survives_power_loss) {
        emu_calendar_lose(device);
    }
    emu_process_step(device, INFINITY);
    for (size_t message = 0; message < EMU_MAX_BURST_MESSAGES; message++) {
        emu_publish_restart(device, message);
    }
    for (size_t trend = 0; trend < EMU_MAX_TRENDS; trend++) {
        emu_trend_restart(device, trend);
    }
    emu_action_schedule(device);
}

void emu_device_settle(emu_device_t *device) {
    live_t *live = &device->state.live;
    if (live->reset_wanted) {
        power_up(device);
        live->silent_until += device->config.choices.reset_ms * NS_PER_MS;
    }
    emu_process_step(device, 0);
    emu_status_forget_cleared(device);
    emu_event_scan(device);
}

static void init_world(emu_device_t *device) {
    const emu_config_t *config = &device->config;
    world_t *world = &device->state.world;
    for (size_t i = 0; i < config->variable_count; i++) {
        world->process[i] = config->variables[i].value;
    }
    for (size_t i = 0; i < config->io.sub_device_count; i++) {
        world->connected[i] = !config->io.sub_devices[i].disconnected;
    }
    world->loop_input_ma = config->loop_input_ma;
    world->write_protected = config->choices.write_protected;
}

emu_device_t *emu_device_create(const emu_config_t *config, int64_t now, problem_t *problem) {
    if (!emu_config_check(config, problem)) {
        return NULL;
    }
    emu_device_t *device = calloc(1, sizeof *device);
    if (!device) {
        problem_set(problem, "out of memory for the emulated device");
        return NULL;
    }
    device->config = *config;
    for (size_t i = 0; i < config->io.sub_device_count; i++) {
        device->sub_devices[i] = emu_device_create(config->io.sub_devices[i].config, now, problem);
        if (!device->sub_devices[i]) {
            emu_device_destroy(device);
            return NULL;
        }
        device->config.io.sub_devices[i].config = &device->sub_devices[i]->config;
    }
    device->state.now = now;
    device->state.created_at = now;
    device->state.retained.change_counter = config->identity.change_counter;
    init_world(device);
    emu_settings_init(device);
    emu_calendar_lose(device);
    power_up(device);
    return device;
}

void emu_device_destroy(emu_device_t *device) {
    for (size_t i = 0; device && i < EMU_MAX_SUB_DEVICES; i++) {
        emu_device_destroy(device->sub_devices[i]);
    }
    free(device);
}

const emu_config_t *emu_device_config(const emu_device_t *device) {
    return &device->config;
}

static int64_t earlier(int64_t a, int64_t b) {
    return a < b ? a : b;
}

int64_t emu_device_next_due(const emu_device_t *device) {
    return earlier(earlier(emu_delay_next_due(device), emu_trend_next_due(device)),
                   earlier(emu_action_next_due(device), emu_event_next_due(device)));
}

static void move_to(emu_device_t *device, int64_t now) {
    if (now <= device->state.now) {
        return;
    }
    double elapsed_s = (double)(now - device->state.now) / NS_PER_SECOND;
    device->state.now = now;
    emu_process_step(device, elapsed_s);
    emu_trend_step(device, elapsed_s);
    emu_io_advance(device);
}

void emu_device_advance(emu_device_t *device, int64_t now) {
    for (int64_t due = emu_device_next_due(device); due <= now && due != EMU_NEVER;
         due = emu_device_next_due(device)) {
        move_to(device, due);
        emu_delay_run_due(device);
        emu_trend_run_due(device);
        emu_action_run_due(device);
        emu_device_settle(device);
    }
    if (now > device->state.now) {
        move_to(device, now);
        emu_device_settle(device);
    }
}

void emu_device_cycle_power(emu_device_t *device, int64_t now) {
    emu_device_advance(device, now);
    power_up(device);
    emu_device_settle(device);
}

struct emu_saved {
    state_t own;
    state_t sub_devices[];
};

emu_saved_t *emu_device_save(const emu_device_t *device) {
    size_t count = device->config.io.sub_device_count;
    emu_saved_t *saved = malloc(sizeof *saved + count * sizeof(state_t));
    if (!saved) {
        return NULL;
    }
    saved->own = device->state;
    for (size_t i = 0; i < count; i++) {
        saved->sub_devices[i] = device->sub_devices[i]->state;
    }
    return saved;
}

void emu_device_restore(emu_device_t *device, const emu_saved_t *saved) {
    device->state = saved->own;
    for (size_t i = 0; i < device->config.io.sub_device_count; i++) {
        device->sub_devices[i]->state = saved->sub_devices[i];
    }
}
