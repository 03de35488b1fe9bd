#include "keeper.h"

#include "delayed.h"
#include "restoring.h"
#include "saving.h"
#include "writes.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* What the request under way does to one setting if the device accepts it. */
typedef struct {
    saved_t *saved; /* NULL if there is no value to go back to */
    bool changes;   /* it is not the saved value itself */
    uint16_t command;
    char loss[SAVED_TROUBLE_CAPACITY + 40]; /* why it cannot be undone, or empty */
    bool is_expected;                       /* to be accepted by a sound device */
    uint8_t first_byte;
    bool is_barred; /* even at level calibrate, as more would be lost than need be */
    bool is_carried;
    bool is_probe; /* it has no data that a device could store */
} intent_t;

struct keeper {
    keeper_options_t options;
    snapshot_t snapshot;
    porter_t porter;
    delayed_t delayed;
    intent_t intents[WRITES_MAX];
    size_t intent_count;
    access_level_t level; /* of the run */
    uint8_t other_pv;     /* as saved_other_pv gives it, for the present assignments */
    bool working;
    bool has_written;
    bool has_file;
    bool file_is_stale;
};

/* Putting a value back may take a command above the one that changed it, as a range after units. */
static void begin_work(keeper_t *keeper) {
    access_t *access = master_access(keeper->options.master);
    keeper->working = true;
    keeper->level = access->level;
    access->level = access->level == ACCESS_WRITE ? ACCESS_DISRUPT : access->level;
}

static void end_work(keeper_t *keeper) {
    master_access(keeper->options.master)->level = keeper->level;
    keeper->working = false;
}

keeper_t *keeper_new(const keeper_options_t *options, problem_t *problem) {
    keeper_t *keeper = calloc(1, sizeof *keeper);
    if (keeper == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    keeper->options = *options;
    keeper->porter.master = options->master;
    keeper->file_is_stale = true;
    snapshot_init(&keeper->snapshot, master_device(options->master));
    if (master_access(options->master)->level >= ACCESS_DISRUPT) {
        saving_save_loop(&keeper->snapshot, &keeper->porter);
    }
    return keeper;
}

void keeper_free(keeper_t *keeper) {
    if (keeper != NULL) {
        snapshot_free(&keeper->snapshot);
        free(keeper);
    }
}

bool keeper_is_working(const keeper_t *keeper) {
    return keeper->working;
}

json_t *keeper_irreversible(const keeper_t *keeper) {
    return keeper->snapshot.irreversible;
}

bool keeper_has_file(const keeper_t *keeper) {
    return keeper->has_file;
}

static bool update_file(keeper_t *keeper, problem_t *problem) {
    const keeper_options_t *options = &keeper->options;
    if (options->snapshot_path == NULL || !keeper->file_is_stale) {
        return true;
    }
    if (!snapshot_write(&keeper->snapshot, options->snapshot_path,
                        link_target(master_link(options->master)), problem)) {
        return problem_prefix(problem, "nothing is written to the device without a snapshot");
    }
    if (!keeper->has_file && options->snapshot_saved != NULL) {
        options->snapshot_saved(options->context, options->snapshot_path);
    }
    keeper->has_file = true;
    keeper->file_is_stale = false;
    return true;
}

static bool find_setting(const keeper_t *keeper, uint16_t command, setting_t *setting) {
    const setting_t *standard = setting_written_by(command, keeper->snapshot.device.revision);
    if (standard != NULL) {
        *setting = *standard;
        return true;
    }
    const script_t *script = keeper->options.script;
    const script_declaration_t *declared = NULL;
    for (size_t i = 0; script != NULL && (declared = script_declaration_at(script, i)); i++) {
        if (declared->command == command && declared->read_by >= 0) {
            *setting = setting_declared(command, (uint16_t)declared->read_by,
                                        (setting_part_t){0, SETTING_REST});
            return true;
        }
    }
    return setting_from_profile(keeper->options.extension, command, setting);
}

/* Whether a sound device has to refuse it: a reserved number, or too few bytes for any form. */
static bool is_void(const keeper_t *keeper, const write_t *write) {
    const hart_command_t *command = hart_command_find(keeper->options.extension, write->command);
    if (command == NULL) {
        return hart_number_class(write->command, keeper->snapshot.device.revision) ==
               HART_NUMBER_RESERVED;
    }
    for (size_t length = 0; length <= write->data.length; length++) {
        if (hart_layout_exact(command->request, 0, length) != NULL) {
            return false;
        }
    }
    return command->request.count > 0 && !write->obscure;
}

static void note_loss(intent_t *intent, const char *why) {
    snprintf(intent->loss, sizeof intent->loss, "%s", why);
}

static void name_command(const keeper_t *keeper, uint16_t number, problem_t *name) {
    const hart_command_t *command = hart_command_find(keeper->options.extension, number);
    problem_set(name, "command %u (%s)", number, command ? command->name : "not a standard one");
}

static bool has_impossible_date(const saved_t *saved) {
    uint8_t date_at = saved->setting.date_at;
    return date_at != 0 && !hart_date_is_valid(hart_get_date(saved_value(saved), date_at));
}

static void plan_setting(keeper_t *keeper, const write_t *write, const setting_t *setting,
                         intent_t *intent) {
    /* A short form without an index means the first one. */
    uint8_t index = setting->index != INDEX_NONE ? hart_get_u8(write->data, setting->index_at) : 0;
    index = setting_follows_pv(setting) ? keeper->other_pv : index;
    saved_t *saved =
        saving_save(&keeper->snapshot, &keeper->porter, setting, index, &keeper->file_is_stale);
    if (saved == NULL || !saved_has_value(saved)) {
        snprintf(intent->loss, sizeof intent->loss, "the old value cannot be read, as %s",
                 saved != NULL ? saved->trouble : "memory ran out");
        intent->is_expected = intent->is_expected && (!saved || saved->state != SAVED_NO_SUCH);
        bool may_be_read_later = saved == NULL || saved->read_ns == 0;
        intent->is_barred =
            may_be_read_later || setting->unsettles_range || write->command == SETTING_ASSIGNMENTS;
        return;
    }
    intent->saved = saved;
    intent->changes = write->command != setting->write || setting->kind == SETTING_MODE ||
                      setting->kind == SETTING_CLOCK || write->carried ||
                      !hart_bytes_equal(write->data, saved_value(saved));
    if (has_impossible_date(saved)) {
        note_loss(intent, "the old date is an impossible one, which may be refused");
    }
}

static void plan(keeper_t *keeper, const write_t *write, intent_t *intent) {
    *intent = (intent_t){.command = write->command, .is_carried = write->carried};
    intent->first_byte = hart_get_u8(write->data, 0);
    intent->is_expected = !is_void(keeper, write);
    intent->is_probe = !intent->is_expected && write->data.length == 0;
    setting_t setting;
    if (write->obscure) {
        note_loss(intent, "it is in bytes that are not one plain request");
    } else if (setting_is_untouched_by(write->command)) {
        return;
    } else if (write->elsewhere) {
        note_loss(intent, "it is for a device other than the one under test");
    } else if (find_setting(keeper, write->command, &setting)) {
        plan_setting(keeper, write, &setting, intent);
    } else {
        note_loss(intent, "no command reads and writes back what it changes");
    }
}

static bool is_allowed(const keeper_t *keeper, const intent_t *intent, problem_t *problem) {
    if (intent->loss[0] == '\0' || !intent->is_expected ||
        (keeper->level == ACCESS_CALIBRATE && !intent->is_barred)) {
        return true;
    }
    problem_t name;
    name_command(keeper, intent->command, &name);
    return problem_set(problem, "%s%s cannot be undone: %s",
                       intent->is_barred ? "" : "needs --allow calibrate, because ", name.message,
                       intent->loss);
}

static master_outcome_t prepare(keeper_t *keeper, const writes_t *writes, problem_t *problem) {
    keeper->intent_count = 0;
    begin_work(keeper);
    for (size_t i = 0; i < writes->count; i++) {
        plan(keeper, &writes->items[i], &keeper->intents[i]);
    }
    end_work(keeper);
    bool needs_file = false;
    for (size_t i = 0; i < writes->count; i++) {
        const intent_t *intent = &keeper->intents[i];
        if (!is_allowed(keeper, intent, problem)) {
            return intent->is_barred && keeper->porter.unanswered > 0 ? MASTER_LOST
                                                                      : MASTER_REFUSED;
        }
        needs_file = needs_file || intent->saved != NULL || intent->loss[0] != '\0';
    }
    if (needs_file && !update_file(keeper, problem)) {
        return MASTER_STOPPED;
    }
    keeper->has_written = keeper->has_written || needs_file;
    keeper->intent_count = writes->count;
    return MASTER_ANSWERED;
}

master_outcome_t keeper_prepare_request(keeper_t *keeper, const master_request_t *request,
                                        const access_need_t *need, problem_t *problem) {
    writes_t writes;
    writes_in_request(keeper->options.master, request, need, &writes);
    return prepare(keeper, &writes, problem);
}

master_outcome_t keeper_prepare_message(keeper_t *keeper, hart_bytes_t message,
                                        const access_need_t *need, problem_t *problem) {
    writes_t writes;
    writes_in_message(keeper->options.master, message, need, &writes);
    return prepare(keeper, &writes, problem);
}

/* Only expected silence, or a plain error at the first attempt, shows that nothing was done. */
static bool was_refused(const master_request_t *request, const master_reply_t *reply) {
    if (reply != NULL && reply->outcome == MASTER_SILENT && request->expect_silence) {
        return true;
    }
    if (reply == NULL || reply->outcome != MASTER_ANSWERED || reply->retries > 0 ||
        !reply->frame.has_status) {
        return false;
    }
    uint8_t code = reply->frame.code;
    bool is_under_way = code >= HART_CODE_DR_INITIATED && code <= HART_CODE_DR_DEAD;
    return hart_frame_is_comm_error(&reply->frame) ||
           (hart_code_class(code) == HART_CLASS_ERROR && !is_under_way);
}

static void note_irreversible(keeper_t *keeper, uint16_t command) {
    problem_t name;
    name_command(keeper, command, &name);
    if (snapshot_note_irreversible(&keeper->snapshot, name.message)) {
        keeper->file_is_stale = true;
        update_file(keeper, &(problem_t){0});
    }
}

static void settle(keeper_t *keeper, const intent_t *intent, bool refused, bool is_over) {
    if (refused) {
        if (intent->saved != NULL && !intent->is_probe) {
            restoring_mark_refused(intent->saved);
        }
    } else if (intent->saved != NULL) {
        restoring_mark_written(&keeper->snapshot, intent->saved, intent->changes || !is_over);
        if (intent->command == SETTING_ASSIGNMENTS && !intent->is_probe) {
            bool is_usual = intent->first_byte == intent->saved->value[0];
            keeper->other_pv = is_usual ? 0 : (uint8_t)(intent->first_byte + 1);
        }
    } else if (intent->loss[0] != '\0' && (intent->is_expected || !intent->is_carried)) {
        note_irreversible(keeper, intent->command);
    }
}

void keeper_observe(keeper_t *keeper, const master_request_t *request,
                    const master_reply_t *reply) {
    bool succeeded = reply != NULL && reply->outcome == MASTER_ANSWERED &&
                     reply->frame.has_status && !hart_frame_is_comm_error(&reply->frame) &&
                     hart_code_class(reply->frame.code) != HART_CLASS_ERROR;
    for (size_t i = 0; i < keeper->intent_count; i++) {
        settle(keeper, &keeper->intents[i], was_refused(request, reply), succeeded);
    }
    keeper->intent_count = 0;
    if (reply != NULL) {
        delayed_observe(&keeper->delayed, request, reply);
    }
    if (succeeded && reply->frame.long_address &&
        reply->frame.address == keeper->snapshot.device.address) {
        restoring_note_reading(&keeper->snapshot, &reply->frame);
    }
}

void keeper_note_reset(keeper_t *keeper) {
    delayed_forget(&keeper->delayed);
}

void keeper_restore(keeper_t *keeper, json_t *failed) {
    begin_work(keeper);
    delayed_collect(&keeper->delayed, keeper->options.master);
    restoring_run(&keeper->snapshot, &keeper->porter, NULL, failed);
    keeper->other_pv = 0;
    keeper->file_is_stale |= snapshot_forget_other_pvs(&keeper->snapshot);
    end_work(keeper);
}

void keeper_finish(keeper_t *keeper, bool is_lost, json_t *failed) {
    size_t failed_before = json_array_size(failed);
    if (is_lost) {
        restoring_give_up(&keeper->snapshot, failed);
    } else if (keeper->has_written) {
        restoring_suspect_all(&keeper->snapshot, false);
        keeper_restore(keeper, failed);
    }
    if (keeper->has_file && json_array_size(failed) == failed_before) {
        keeper->has_file = unlink(keeper->options.snapshot_path) != 0;
    }
}
