#include "saving.h"

#include "restoring.h"

#define LAST_VARIABLE_AT 13
#define HART5_VARIABLES 4

static saved_t *save_one(snapshot_t *snapshot, porter_t *porter, const setting_t *setting,
                         uint8_t index, bool *added) {
    saved_t *saved = snapshot_find(snapshot, setting->write, index);
    if (saved != NULL && saved->read_ns != 0) {
        return saved;
    }
    saved = saved != NULL ? saved : snapshot_add(snapshot, setting, index);
    if (saved == NULL) {
        return NULL;
    }
    hart_writer_t value = hart_writer_on(saved->value, sizeof saved->value);
    porter_result_t result = porter_read(porter, saved, &value);
    /* One wrong answer would be written into the device. At 1200 bit/s a second read costs much. */
    bool reads_twice =
        setting->kind == SETTING_PLAIN && link_abilities(master_link(porter->master))->hartip;
    saved->is_erratic = result == PORTER_READ && reads_twice &&
                        !porter_reads_the_same(porter, saved, hart_writer_bytes(&value));
    result = saved->is_erratic ? PORTER_NOT_NOW : result;
    if (result != PORTER_NOT_NOW) {
        saved->read_ns = link_now(master_link(porter->master));
    }
    if (result == PORTER_READ) {
        saved->length = value.length;
        saved->state = SAVED_IN_PLACE;
        *added = true;
    } else if (result == PORTER_NO_SUCH) {
        saved->state = SAVED_NO_SUCH;
    }
    return saved;
}

static unsigned count_of(const master_device_t *device, setting_index_t index) {
    if (index != INDEX_VARIABLE) {
        return index == INDEX_CHANNEL ? SAVING_MAX_CHANNELS : 1;
    }
    if (device->identity_length <= LAST_VARIABLE_AT) {
        return HART5_VARIABLES;
    }
    unsigned count = device->identity[LAST_VARIABLE_AT] + 1U;
    return count < SAVING_MAX_VARIABLES ? count : SAVING_MAX_VARIABLES;
}

static void save_every_index(snapshot_t *snapshot, porter_t *porter, const setting_t *setting,
                             bool *added) {
    for (unsigned index = 0; index < count_of(&snapshot->device, setting->index); index++) {
        const saved_t *saved = save_one(snapshot, porter, setting, (uint8_t)index, added);
        if (saved == NULL || saved->state == SAVED_UNREADABLE) {
            return;
        }
    }
}

static void save_family(snapshot_t *snapshot, porter_t *porter, const saved_t *first, bool *added) {
    const setting_t *member = NULL;
    for (size_t i = 0; (member = setting_at(i)) != NULL; i++) {
        if (member->family != first->setting.family ||
            member != setting_written_by(member->write, snapshot->device.revision)) {
            continue;
        }
        if (member->family == FAMILY_PROCESS && saved_other_pv(first) == 0) {
            save_every_index(snapshot, porter, member, added);
        } else if (member->family == FAMILY_BURST || setting_follows_pv(member)) {
            save_one(snapshot, porter, member, first->index, added);
        }
    }
}

saved_t *saving_save(snapshot_t *snapshot, porter_t *porter, const setting_t *setting,
                     uint8_t index, bool *added) {
    porter_begin(porter);
    bool is_new = snapshot_find(snapshot, setting->write, index) == NULL;
    saved_t *saved = save_one(snapshot, porter, setting, index, added);
    if (saved != NULL && is_new && setting->family != FAMILY_NONE) {
        save_family(snapshot, porter, saved, added);
    }
    return saved;
}

saved_t *saving_save_standard(snapshot_t *snapshot, porter_t *porter, uint16_t write, bool *added) {
    const setting_t *setting = setting_written_by(write, snapshot->device.revision);
    return saving_save(snapshot, porter, setting, 0, added);
}

void saving_save_loop(snapshot_t *snapshot, porter_t *porter, bool *added) {
    saving_save_standard(snapshot, porter, SETTING_POLLING_ADDRESS, added);
    restoring_note_parking(snapshot, porter);
    saving_save_standard(snapshot, porter, SETTING_LOOP_CURRENT, added);
}
