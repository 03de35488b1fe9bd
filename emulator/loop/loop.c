#include "loop_parts.h"

#include <stdlib.h>

#define DEVICE_ID_MASK 0xFFFFFFU

emu_loop_t *emu_loop_create(problem_t *problem) {
    emu_loop_t *loop = calloc(1, sizeof *loop);
    if (loop == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    loop->master_end_ns = loop->device_end_ns = -HART_CHARACTER_NS;
    loop->monitor.settings = honest_settings;
    loop->monitor.settings.damaged_start = true;
    return loop;
}

void emu_loop_free(emu_loop_t *loop) {
    for (size_t i = 0; loop != NULL && i < loop->count; i++) {
        station_close(&loop->modems[i]->station);
        free(loop->modems[i]);
    }
    free(loop);
}

/* Returns whether it had to change the identity, which may then clash with another device. */
static bool give_way(const emu_loop_t *loop, emu_identity_t *identity) {
    for (size_t i = 0; i < loop->count; i++) {
        const emu_identity_t *other =
            &emu_device_config(station_device(&loop->modems[i]->station))->identity;
        if (other->polling_address == identity->polling_address) {
            identity->polling_address =
                (uint8_t)((identity->polling_address + 1) % EMU_LOOP_MAX_DEVICES);
            return true;
        }
        if (other->device_id == identity->device_id &&
            other->device_type == identity->device_type) {
            identity->device_id = (identity->device_id + 1) & DEVICE_ID_MASK;
            return true;
        }
    }
    return false;
}

bool emu_loop_add(emu_loop_t *loop, struct emu_profile *profile, struct emu_faults *faults,
                  problem_t *problem) {
    modem_t *modem = loop->count < EMU_LOOP_MAX_DEVICES ? calloc(1, sizeof *modem) : NULL;
    if (modem == NULL) {
        emu_profile_free(profile);
        emu_faults_free(faults);
        return problem_set(problem, "no room for another device: a loop takes at most %d",
                           EMU_LOOP_MAX_DEVICES);
    }
    while (give_way(loop, &emu_profile_config(profile)->identity)) {
    }
    if (!station_open(&modem->station, profile, faults, problem)) {
        station_close(&modem->station);
        free(modem);
        return false;
    }
    modem->burst_primary = true;
    modem_refresh(modem);
    loop->modems[loop->count++] = modem;
    return true;
}

size_t emu_loop_find(const emu_loop_t *loop, uint64_t address) {
    size_t i = 0;
    while (i < loop->count &&
           emu_instrument_find(loop->modems[i]->station.instrument, true, address) == NULL) {
        i++;
    }
    return i;
}

int64_t emu_loop_now(const emu_loop_t *loop) {
    return loop->now_ns;
}

void emu_loop_tolerate_gaps(emu_loop_t *loop, int64_t gap_ns) {
    loop->monitor.settings.gap_ns = later(loop->monitor.settings.gap_ns, gap_ns);
    for (size_t i = 0; i < loop->count; i++) {
        emu_settings_t *settings = &loop->modems[i]->station.settings;
        settings->gap_ns = later(settings->gap_ns, gap_ns);
    }
}

void emu_loop_observe(emu_loop_t *loop, hart_traffic_observer_t *observer, void *context,
                      int64_t epoch_ns) {
    loop->monitor.observer = observer;
    loop->monitor.context = context;
    loop->monitor.epoch_ns = epoch_ns;
}

void emu_loop_watch(emu_loop_t *loop, emu_transmission_watcher_t *watcher, void *context) {
    loop->watcher = watcher;
    loop->watcher_context = context;
}

/* When the last carrier but that of `sender` ends, or ended. NULL stands for the masters. */
static int64_t others_end(const emu_loop_t *loop, const modem_t *sender) {
    int64_t end_ns = sender != NULL ? loop->master_end_ns : INT64_MIN;
    for (size_t i = 0; i < loop->count; i++) {
        if (loop->modems[i] != sender && loop->modems[i]->carrier_end_ns > end_ns) {
            end_ns = loop->modems[i]->carrier_end_ns;
        }
    }
    return end_ns;
}

static void spread(emu_loop_t *loop, const modem_t *sender, emu_character_t *character) {
    int64_t others_end_ns = others_end(loop, sender);
    if (others_end_ns > 0 && others_end_ns > character->end_ns - HART_CHARACTER_NS) {
        character->errors |= HART_CHAR_FRAMING;
    }
    monitor_hear(&loop->monitor, *character);
    for (size_t i = 0; i < loop->count; i++) {
        if (loop->modems[i] != sender) {
            modem_hear(loop->modems[i], *character);
        }
    }
}

static void pass_on(emu_loop_t *loop, const modem_t *sender, emu_character_t character) {
    /* Devices that talk at once make one stream of damaged characters. */
    if (character.end_ns - loop->device_end_ns < HART_CHARACTER_NS) {
        return;
    }
    loop->device_end_ns = character.end_ns;
    spread(loop, sender, &character);
    if (loop->backlog_length < LOOP_BACKLOG) {
        loop->backlog[(loop->backlog_start + loop->backlog_length++) % LOOP_BACKLOG] = character;
    }
}

static modem_t *next_to_act(const emu_loop_t *loop, int64_t *due_ns) {
    modem_t *next = NULL;
    *due_ns = EMU_LOOP_NEVER;
    for (size_t i = 0; i < loop->count; i++) {
        int64_t modem_due_ns = modem_next_due(loop->modems[i]);
        if (modem_due_ns < *due_ns) {
            *due_ns = modem_due_ns;
            next = loop->modems[i];
        }
    }
    return next;
}

/* Does the next thing that is due by the deadline. If there is none, moves time there. */
static bool step(emu_loop_t *loop, int64_t deadline_ns) {
    int64_t due_ns;
    modem_t *modem = next_to_act(loop, &due_ns);
    bool acts = modem != NULL && due_ns <= deadline_ns;
    loop->now_ns = later(loop->now_ns, acts ? due_ns : deadline_ns);
    if (!acts) {
        monitor_advance(&loop->monitor, loop->now_ns);
        return false;
    }
    emu_character_t character;
    modem_event_t event = modem_act(modem, loop->now_ns, others_end(loop, modem), &character);
    if (event == MODEM_SENT_CHARACTER) {
        pass_on(loop, modem, character);
    } else if (event == MODEM_CARRIER_ON && loop->watcher != NULL) {
        loop->watcher(loop->watcher_context, modem->characters, modem->count);
    }
    return true;
}

static void run_until(emu_loop_t *loop, int64_t deadline_ns) {
    while (step(loop, deadline_ns)) {
    }
}

void emu_loop_send(emu_loop_t *loop, emu_character_t character) {
    character.end_ns = later(character.end_ns, loop->now_ns);
    character.errors &= HART_CHAR_PARITY | HART_CHAR_FRAMING | HART_CHAR_OVERRUN;
    int64_t start_ns = character.end_ns - HART_CHARACTER_NS;
    run_until(loop, start_ns);

    for (size_t i = 0; start_ns - loop->master_end_ns < HART_CHARACTER_NS && i < loop->count; i++) {
        modem_hold_answer(loop->modems[i]);
    }
    loop->master_end_ns = character.end_ns;
    run_until(loop, character.end_ns);
    spread(loop, NULL, &character);
}

bool emu_loop_receive(emu_loop_t *loop, int64_t deadline_ns, emu_character_t *character) {
    while (loop->backlog_length == 0 && step(loop, deadline_ns)) {
    }
    if (loop->backlog_length == 0 || loop->backlog[loop->backlog_start].end_ns > deadline_ns) {
        return false;
    }
    *character = loop->backlog[loop->backlog_start];
    loop->backlog_start = (loop->backlog_start + 1) % LOOP_BACKLOG;
    loop->backlog_length--;
    return true;
}

bool emu_loop_has_carrier(const emu_loop_t *loop) {
    return others_end(loop, NULL) > loop->now_ns;
}

int64_t emu_loop_next_due(const emu_loop_t *loop) {
    if (loop->backlog_length > 0) {
        return loop->backlog[loop->backlog_start].end_ns;
    }
    int64_t due_ns;
    next_to_act(loop, &due_ns);
    return later(due_ns, loop->now_ns);
}

bool emu_loop_control(emu_loop_t *loop, size_t device, const char *line, problem_t *problem) {
    if (device >= loop->count) {
        return problem_set(problem, "there is no device %zu on this loop", device + 1);
    }
    modem_t *modem = loop->modems[device];
    station_advance(&modem->station, loop->now_ns);
    bool done = station_control(&modem->station, line, problem);
    modem_refresh(modem);
    return done;
}

bool emu_loop_check_scripts(emu_loop_t *loop, problem_t *problem) {
    for (size_t i = 0; i < loop->count; i++) {
        if (!station_check_scripts(&loop->modems[i]->station, problem)) {
            return false;
        }
    }
    return true;
}
