#include "intent.h"

#include "saving.h"

#include <stdio.h>

#define WRITE_ASSEMBLY_NUMBER 19
#define HART_6 6
#define HART_7 7

/* The lock status may be the very thing that is faulty. Writing it back would then set a lock. */
static bool is_locked(intent_planner_t *planner) {
    snapshot_t *snapshot = planner->snapshot;
    bool *grew = &planner->snapshot_grew;
    saved_t *lock = saving_save_standard(snapshot, planner->porter, SETTING_DEVICE_LOCK, grew);
    if (lock == NULL || !saved_has_value(lock) || lock->value[0] == 0) {
        return false;
    }
    saved_t *number = saving_save_standard(snapshot, planner->porter, WRITE_ASSEMBLY_NUMBER, grew);
    if (number == NULL || !saved_has_value(number) ||
        !porter_both_masters_can_write(planner->porter, number)) {
        return true;
    }
    memset(lock->value, 0, lock->length);
    lock->read_lies = true;
    return false;
}

static bool is_in_mode(const intent_planner_t *planner, uint16_t write) {
    const setting_t *setting = setting_written_by(write, planner->snapshot->device.revision);
    return porter_read_mode(planner->porter, setting) == PORTER_MODE_ON;
}

void intent_begin(intent_planner_t *planner, access_level_t level) {
    if (level >= ACCESS_DISRUPT) {
        saving_save_loop(planner->snapshot, planner->porter, &planner->snapshot_grew);
        planner->has_forced_variable = is_in_mode(planner, SETTING_FORCED_VALUE);
        planner->has_fixed_channel = is_in_mode(planner, SETTING_CHANNEL_LEVEL);
    }
    if (level >= ACCESS_WRITE && planner->snapshot->device.revision >= HART_6) {
        planner->is_locked = is_locked(planner);
    }
}

/* What someone else has set up and the command would upset for good, or NULL. */
static const char *obstacle_to(const intent_planner_t *planner, uint16_t command) {
    bool restarts = command == RESET_DEVICE;
    if (planner->is_locked) {
        return "the device is locked, so unlock it first";
    }
    /* A forced PV shows as a fixed current, and would be written back as one. */
    if (planner->has_forced_variable &&
        (restarts || command == SETTING_FORCED_VALUE || command == SETTING_LOOP_CURRENT)) {
        return "a variable is forced, so end that first";
    }
    if (planner->has_fixed_channel && (restarts || command == SETTING_CHANNEL_LEVEL)) {
        return "an analog channel is fixed, so free that first";
    }
    return NULL;
}

static bool find_setting(const intent_planner_t *planner, uint16_t command, setting_t *setting) {
    const setting_t *standard = setting_written_by(command, planner->snapshot->device.revision);
    if (standard != NULL) {
        *setting = *standard;
        return true;
    }
    const script_t *script = planner->script;
    const script_declaration_t *declared = NULL;
    for (size_t i = 0; script != NULL && (declared = script_declaration_at(script, i)); i++) {
        if (declared->command == command && declared->read_by >= 0) {
            *setting = setting_declared(command, (uint16_t)declared->read_by,
                                        (setting_part_t){0, SETTING_REST});
            return true;
        }
    }
    return setting_from_profile(planner->extension, command, setting);
}

/* Whether a sound device has to refuse it: a reserved number, or too few bytes for any form. */
static bool is_void(const intent_planner_t *planner, const write_t *write) {
    const hart_command_t *command = hart_command_find(planner->extension, write->command);
    if (command == NULL) {
        return hart_number_class(write->command, planner->snapshot->device.revision) ==
               HART_NUMBER_RESERVED;
    }
    for (size_t length = 0; length <= write->data.length; length++) {
        if (hart_layout_exact(command->request, 0, length) != NULL) {
            return false;
        }
    }
    return command->request.count > 0 && !write->obscure;
}

static bool has_impossible_date(const saved_t *saved) {
    uint8_t date_at = saved->setting.date_at;
    return date_at != 0 && !hart_date_is_valid(hart_get_date(saved_value(saved), date_at));
}

static void note_loss(intent_t *intent, const char *why) {
    snprintf(intent->loss, sizeof intent->loss, "%s", why);
}

static void plan_without_value(const intent_planner_t *planner, intent_t *intent,
                               const setting_t *setting, const saved_t *saved) {
    snprintf(intent->loss, sizeof intent->loss, "the old value cannot be read, as %s",
             saved != NULL ? saved->trouble : "memory ran out");
    bool may_be_read_later = saved == NULL || saved->read_ns == 0;
    intent->is_void = intent->is_void || (saved != NULL && saved->state == SAVED_NO_SUCH);
    intent->is_barred =
        may_be_read_later || setting->unsettles_range || setting->write == SETTING_ASSIGNMENTS;
    intent->blames_device = intent->is_barred && (planner->porter->unanswered > 0 ||
                                                  (saved != NULL && saved->is_erratic));
}

/* An action that was set up before the run may hold any command. */
static bool may_write_back(const intent_planner_t *planner, const saved_t *saved) {
    const access_t *access = master_access(planner->porter->master);
    access_need_t need = {0};
    access_judge_command(access, saved->setting.write, saved_value(saved), &need);
    return access_allows(access, &need, &(problem_t){0});
}

static void plan_with_value(intent_planner_t *planner, intent_t *intent, saved_t *saved) {
    const write_t *write = &intent->write;
    const setting_t *setting = &saved->setting;
    bool is_undone_by_another = write->command != setting->write;
    intent->saved = saved;
    intent->differs = is_undone_by_another || write->carried ||

                      !hart_bytes_equal(write->data, saved_value(saved));
    if (!may_write_back(planner, saved)) {
        note_loss(intent, "the old value holds a command that this run may not send");
        intent->is_barred = true;
    } else if (has_impossible_date(saved)) {
        note_loss(intent, "the old date is an impossible one, which may be refused");
    } else if (is_undone_by_another && !saved->is_proven &&
               !porter_has_write(planner->porter, saved)) {
        snprintf(intent->loss, sizeof intent->loss, "the device lacks command %u", setting->write);
        intent->is_barred = true;
    }
}

static void plan_setting(intent_planner_t *planner, intent_t *intent, const setting_t *setting) {
    uint8_t index = setting_follows_pv(setting) ? planner->other_pv : 0;
    if (setting->index != INDEX_NONE) {
        /* A short form without an index gives 0, which is what it means. */
        index = hart_get_u8(intent->write.data, setting->index_at);
    }
    saved_t *saved =
        saving_save(planner->snapshot, planner->porter, setting, index, &planner->snapshot_grew);
    if (saved != NULL && saved_has_value(saved)) {
        plan_with_value(planner, intent, saved);
    } else {
        plan_without_value(planner, intent, setting, saved);
    }
}

/* A clock may not outlast it. */
static void plan_restart(intent_planner_t *planner, intent_t *intent) {
    intent->restarts = true;
    if (planner->snapshot->device.revision >= HART_7) {
        saving_save_standard(planner->snapshot, planner->porter, SETTING_TIME,
                             &planner->snapshot_grew);
    }
}

void intent_plan(intent_planner_t *planner, const write_t *write, intent_t *intent) {
    *intent = (intent_t){.write = *write, .is_void = is_void(planner, write)};
    const char *obstacle = obstacle_to(planner, write->command);
    setting_t setting;
    if (write->obscure) {
        note_loss(intent, "it is in bytes that are not one plain request");
    } else if (setting_is_untouched_by(write->command)) {
        return;
    } else if (write->elsewhere && write->command != RESET_DEVICE) {
        note_loss(intent, "it is for a device other than the one under test");
    } else if (obstacle != NULL) {
        note_loss(intent, obstacle);
        intent->is_barred = true;
        intent->is_void = false;
    } else if (write->command == RESET_DEVICE) {
        plan_restart(planner, intent);
    } else if (find_setting(planner, write->command, &setting)) {
        plan_setting(planner, intent, &setting);
    } else {
        note_loss(intent, "no command reads and writes back what it changes");
    }
}

void intent_name(const intent_planner_t *planner, const intent_t *intent, problem_t *name) {
    const hart_command_t *command = hart_command_find(planner->extension, intent->write.command);
    problem_set(name, "command %u (%s)", intent->write.command,
                command != NULL ? command->name : "not a standard one");
}

bool intent_is_allowed(const intent_planner_t *planner, const intent_t *intent,
                       access_level_t level, problem_t *problem) {
    if (intent->loss[0] == '\0' || intent->is_void ||
        (level == ACCESS_CALIBRATE && !intent->is_barred)) {
        return true;
    }
    problem_t name;
    intent_name(planner, intent, &name);
    return problem_set(problem, "%s%s cannot be undone: %s",
                       intent->is_barred ? "" : "needs --allow calibrate, because ", name.message,
                       intent->loss);
}
