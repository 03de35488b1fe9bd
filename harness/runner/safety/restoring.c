#include "restoring.h"

#include "device_clock.h"
#include "reports/report.h"

#include <stdio.h>

/* One write can undo or block another, so a setting gets this many tries. */
#define MAX_ROUNDS 4
#define MIRROR_ROUND 2
#define MAX_SHOWN_BYTES 32

static bool is_due(const saved_t *saved) {
    return saved->state == SAVED_SUSPECT || saved->state == SAVED_WRITTEN;
}

static bool is_unsettled_by(const saved_t *other, const saved_t *written) {
    const setting_t *setting = &written->setting;
    if (setting->family == FAMILY_NONE || other->setting.family != setting->family ||
        saved_other_pv(other) != saved_other_pv(written)) {
        return false;
    }
    if (other->setting.index == setting->index && setting->index != INDEX_NONE) {
        return setting->unsettles_family && other->index == written->index;
    }
    return (setting->unsettles_family && other->setting.index != INDEX_VARIABLE) ||
           (setting->unsettles_range && other->setting.write == SETTING_RANGE);
}

static void suspect_dependants(snapshot_t *snapshot, const saved_t *written) {
    for (saved_t *other = snapshot->settings; other != NULL; other = other->next) {
        if (other->state == SAVED_IN_PLACE && is_unsettled_by(other, written)) {
            other->state = SAVED_SUSPECT;
        }
    }
}

void restoring_mark_written(snapshot_t *snapshot, saved_t *saved, bool differs) {
    saved->state = differs ? SAVED_WRITTEN : SAVED_SUSPECT;
    suspect_dependants(snapshot, saved);
}

static void suspect(saved_t *saved) {
    saved->state = saved->state == SAVED_IN_PLACE ? SAVED_SUSPECT : saved->state;
}

void restoring_mark_refused(saved_t *saved) {
    saved->was_refused = true;
    suspect(saved);
}

void restoring_note_reading(snapshot_t *snapshot, const hart_frame_t *answer) {
    for (saved_t *saved = snapshot->settings; saved != NULL; saved = saved->next) {
        uint8_t buffer[HART_MAX_DATA];
        hart_writer_t value = hart_writer_on(buffer, sizeof buffer);
        if (saved->state == SAVED_SUSPECT && saved->setting.read == answer->command &&
            saved->setting.kind == SETTING_PLAIN && saved_other_pv(saved) == 0 &&
            setting_take_value(&saved->setting, answer, &value) &&
            hart_bytes_equal(hart_writer_bytes(&value), saved_value(saved))) {
            saved->state = SAVED_IN_PLACE;
        }
    }
}

void restoring_suspect_all(snapshot_t *snapshot, bool everything) {
    for (saved_t *saved = snapshot->settings; saved != NULL; saved = saved->next) {
        if (saved->state != SAVED_FAILED && saved->state != SAVED_IN_PLACE) {
            continue;
        }
        if (saved->setting.kind != SETTING_MODE) {
            saved->state = SAVED_SUSPECT;
        } else if (everything || saved->state == SAVED_FAILED) {
            saved->state = SAVED_WRITTEN;
        }
    }
}

void restoring_suspect_fixed_current(snapshot_t *snapshot) {
    saved_t *current = snapshot_find(snapshot, SETTING_LOOP_CURRENT, 0);
    if (current != NULL && hart_get_float(saved_value(current), 0) > 0) {
        suspect(current);
    }
}

void restoring_leave_modes(snapshot_t *snapshot, porter_t *porter) {
    porter_begin(porter);
    for (saved_t *saved = snapshot->settings; saved != NULL; saved = saved->next) {
        if (saved->setting.kind == SETTING_MODE && saved->state == SAVED_IN_PLACE &&
            saved->was_refused) {
            porter_write(porter, saved);
        }
    }
}

void restoring_note_parking(const snapshot_t *snapshot, porter_t *porter) {
    const saved_t *address = snapshot_find(snapshot, SETTING_POLLING_ADDRESS, 0);
    if (address != NULL && saved_has_value(address)) {
        porter->parked = address->length > 1 ? address->value[1] == 0 : address->value[0] != 0;
    }
}

static void note_difference(saved_t *saved, hart_bytes_t present) {
    text_t hex = {0};
    text_add_hex(&hex, present.data, hart_bytes_slice(present, 0, MAX_SHOWN_BYTES).length, 0);
    snprintf(saved->trouble, sizeof saved->trouble, "it reads %s%s", text_string(&hex),
             saved->rewritten ? ", although the device accepted the write" : "");
    text_free(&hex);
}

/* Reads the setting, and leaves `trouble` empty if it is as it was. */
static bool verify(porter_t *porter, saved_t *saved) {
    char refusal[SAVED_TROUBLE_CAPACITY];
    memcpy(refusal, saved->trouble, sizeof refusal);
    uint8_t buffer[HART_MAX_DATA];
    hart_writer_t value = hart_writer_on(buffer, sizeof buffer);
    if (porter_read(porter, saved, &value) != PORTER_READ) {
        return false;
    }
    hart_bytes_t present = hart_writer_bytes(&value);
    if (saved->setting.kind == SETTING_CLOCK
            ? device_clock_agrees(saved, present, link_now(master_link(porter->master)))
            : setting_values_agree(&saved->setting, saved_value(saved), present)) {
        saved->trouble[0] = '\0';
        saved->adjusted = false;
        saved->is_proven = saved->is_proven || saved->rewritten;
        return true;
    }
    saved->is_proven = false;
    /* The device said that it took the nearest value that it can be given. */
    if (saved->rewritten && saved->adjusted && saved->setting.float_count > 0) {
        saved->trouble[0] = '\0';
        return true;
    }
    if (saved->rewritten || refusal[0] == '\0') {
        note_difference(saved, present);
    } else {
        memcpy(saved->trouble, refusal, sizeof refusal);
    }
    return false;
}

static void write_back(snapshot_t *snapshot, porter_t *porter, saved_t *saved) {
    bool is_mode = saved->setting.kind == SETTING_MODE;
    /* A faulty device may leave a mode and not say so. */
    bool accepted = porter_write(porter, saved) ||
                    (is_mode && porter_read_mode(porter, &saved->setting) == PORTER_MODE_OFF);
    suspect_dependants(snapshot, saved);
    if (accepted) {
        saved->was_refused = false;
        saved->trouble[0] = '\0';
    }
    /* An answer holds the value that the device now uses. Reading as well would add minutes to a
     * run on the wire, so it is done the first time, and at the end. */
    if (accepted && saved->echoed && saved->is_proven) {
        saved->state = SAVED_IN_PLACE;
    } else if (accepted || !is_mode) {
        saved->state = SAVED_SUSPECT;
    }
}

/* Of a clock that was set, a read would only show how well it runs. */
static bool can_be_verified(const saved_t *saved) {
    setting_kind_t kind = saved->setting.kind;
    return kind != SETTING_MODE && !(kind == SETTING_CLOCK && saved->rewritten);
}

typedef enum {
    WRITE_WHAT_CHANGED,
    VERIFY_AND_REPAIR,
    VERIFY_AND_MIRROR,
    VERIFY_ONLY,
} round_t;

/* True if it wrote something, so that another round has to verify. */
static bool run_round(snapshot_t *snapshot, porter_t *porter, uint8_t other_pv, round_t round) {
    bool wrote = false;
    for (saved_t *saved = snapshot->settings; saved != NULL; saved = saved->next) {
        if (!is_due(saved) || saved->setting.kind == SETTING_LOCK ||
            saved_other_pv(saved) != other_pv) {
            continue;
        }
        bool wrong =
            saved->state == SAVED_WRITTEN ||
            (round != WRITE_WHAT_CHANGED && can_be_verified(saved) && !verify(porter, saved));
        if (wrong && round == VERIFY_AND_MIRROR && saved->rewritten &&
            saved->setting.kind == SETTING_PLAIN) {
            porter_mirror(porter, saved);
            suspect_dependants(snapshot, saved);
            wrote = true;
        } else if (wrong && round != VERIFY_ONLY) {
            write_back(snapshot, porter, saved);
            wrote = wrote || !saved->rewritten || can_be_verified(saved);
        }
    }
    return wrote;
}

static void run_rounds(snapshot_t *snapshot, porter_t *porter, uint8_t other_pv) {
    run_round(snapshot, porter, other_pv, WRITE_WHAT_CHANGED);
    for (unsigned round = 1; round < MAX_ROUNDS; round++) {
        if (!run_round(snapshot, porter, other_pv,
                       round == MIRROR_ROUND ? VERIFY_AND_MIRROR : VERIFY_AND_REPAIR)) {
            return;
        }
    }
    run_round(snapshot, porter, other_pv, VERIFY_ONLY);
}

/* What was written to the PV while another variable was the PV is undone the same way. */
static void restore_other_pvs(snapshot_t *snapshot, porter_t *porter) {
    saved_t *assignments = snapshot_find(snapshot, SETTING_ASSIGNMENTS, 0);
    bool is_done[UINT8_MAX + 1] = {[0] = true};
    for (saved_t *saved = snapshot->settings; saved != NULL; saved = saved->next) {
        uint8_t other_pv = saved_other_pv(saved);
        if (!is_due(saved) || is_done[other_pv] || !porter_choose_pv(porter, saved)) {
            continue;
        }
        is_done[other_pv] = true;
        run_rounds(snapshot, porter, other_pv);
        if (assignments != NULL && saved_has_value(assignments)) {
            restoring_mark_written(snapshot, assignments, true);
        }
    }
}

/* It would block the other writes. */
static void lift_lock(porter_t *porter, saved_t *lock) {
    if (lock->state == SAVED_WRITTEN || lock->read_lies || !verify(porter, lock)) {
        lock->rewritten = porter_unlock(porter, lock);
        if (!lock->read_lies) {
            verify(porter, lock);
        } else if (lock->rewritten) {
            lock->trouble[0] = '\0';
        }
    }
}

static void describe(text_t *sentence, const saved_t *saved) {
    char name[SAVED_TROUBLE_CAPACITY];
    setting_describe(&saved->setting, saved->index, name, sizeof name);
    text_add_format(sentence, "%s (command %u with data ", name, saved->setting.write);
    text_add_hex(sentence, saved->value, saved->length, 0);
    text_add_char(sentence, ')');
}

static void conclude(snapshot_t *snapshot, saved_t *saved, json_t *restored, json_t *failed) {
    text_t sentence = {0};
    describe(&sentence, saved);
    saved->state = saved->trouble[0] == '\0' ? SAVED_IN_PLACE : SAVED_FAILED;
    if (saved->state == SAVED_FAILED) {
        text_add_format(&sentence, ": %s", saved->trouble);
        json_array_append_new(failed, report_string(text_string(&sentence)));
    } else if (saved->adjusted && saved->setting.float_count > 0) {
        text_add(&sentence, ": the device took the nearest value that it can be set to");
        snapshot_note_irreversible(snapshot, text_string(&sentence));
    } else if (saved->rewritten) {
        json_array_append_new(restored, report_string(text_string(&sentence)));
    }
    text_free(&sentence);
}

void restoring_run(snapshot_t *snapshot, porter_t *porter, json_t *restored, json_t *failed) {
    porter_begin(porter);
    for (saved_t *saved = snapshot->settings; saved != NULL; saved = saved->next) {
        if (saved->state != SAVED_FAILED && saved_has_value(saved)) {
            saved->trouble[0] = '\0';
            saved->rewritten = saved->adjusted = false;
        }
    }
    saved_t *lock = snapshot_find(snapshot, SETTING_DEVICE_LOCK, 0);
    if (lock != NULL && is_due(lock)) {
        lift_lock(porter, lock);
    }
    restore_other_pvs(snapshot, porter);
    run_rounds(snapshot, porter, 0);
    for (saved_t *saved = snapshot->settings; saved != NULL; saved = saved->next) {
        if (is_due(saved)) {
            conclude(snapshot, saved, restored, failed);
        }
    }
}

void restoring_give_up(snapshot_t *snapshot, json_t *failed) {
    for (saved_t *saved = snapshot->settings; saved != NULL; saved = saved->next) {
        if (is_due(saved) || saved->state == SAVED_FAILED) {
            snprintf(saved->trouble, sizeof saved->trouble, "the device no longer answers");
            conclude(snapshot, saved, NULL, failed);
        }
    }
}
