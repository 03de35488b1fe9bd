#include "keeper.h"

#include "delayed.h"
#include "intent.h"
#include "restoring.h"

#include <stdlib.h>
#include <unistd.h>

struct keeper {
    keeper_options_t options;
    snapshot_t snapshot;
    porter_t porter;
    delayed_t delayed;
    intent_planner_t planner;
    intent_t intents[WRITES_MAX];
    size_t intent_count;
    bool working;
    bool has_written;
    bool has_file;
    bool file_is_stale;
};

keeper_t *keeper_new(const keeper_options_t *options, problem_t *problem) {
    keeper_t *keeper = calloc(1, sizeof *keeper);
    if (keeper == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    keeper->options = *options;
    keeper->porter.master = options->master;
    keeper->planner = (intent_planner_t){.snapshot = &keeper->snapshot,
                                         .porter = &keeper->porter,
                                         .extension = options->extension,
                                         .script = options->script};
    keeper->file_is_stale = true;
    snapshot_init(&keeper->snapshot, master_device(options->master));
    intent_begin(&keeper->planner, master_access(options->master)->level);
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

static master_outcome_t prepare(keeper_t *keeper, const writes_t *writes, problem_t *problem) {
    keeper->intent_count = 0;
    keeper->working = true;
    for (size_t i = 0; i < writes->count; i++) {
        intent_plan(&keeper->planner, &writes->items[i], &keeper->intents[i]);
    }
    keeper->working = false;
    keeper->file_is_stale |= keeper->planner.snapshot_grew;
    keeper->planner.snapshot_grew = false;
    access_level_t level = master_access(keeper->options.master)->level;
    bool needs_file = false;
    for (size_t i = 0; i < writes->count; i++) {
        const intent_t *intent = &keeper->intents[i];
        if (!intent_is_allowed(&keeper->planner, intent, level, problem)) {
            return intent->blames_device ? MASTER_LOST : MASTER_REFUSED;
        }
        needs_file =
            needs_file || intent->saved != NULL || intent->restarts || intent->loss[0] != '\0';
    }
    if (needs_file && !update_file(keeper, problem)) {
        return MASTER_STOPPED;
    }
    keeper->has_written = keeper->has_written || needs_file;
    keeper->intent_count = writes->count;
    if (needs_file) {
        restoring_suspect_fixed_current(&keeper->snapshot);
    }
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

master_outcome_t keeper_prepare_power_cycle(keeper_t *keeper, problem_t *problem) {
    writes_t writes = {{{.command = RESET_DEVICE}}, 1};
    master_outcome_t outcome = prepare(keeper, &writes, problem);
    keeper->intent_count = 0;
    return outcome;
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

static void note_irreversible(keeper_t *keeper, const intent_t *intent) {
    problem_t name;
    intent_name(&keeper->planner, intent, &name);
    if (snapshot_note_irreversible(&keeper->snapshot, name.message)) {
        keeper->file_is_stale = true;
        update_file(keeper, &(problem_t){0});
    }
}

static void settle(keeper_t *keeper, const intent_t *intent, bool refused, bool is_over) {
    const write_t *write = &intent->write;
    bool has_data = write->data.length > 0;
    if (refused) {
        if (intent->saved != NULL && (has_data || !intent->is_void)) {
            restoring_mark_refused(intent->saved);
        }
    } else if (intent->saved != NULL) {
        restoring_mark_written(&keeper->snapshot, intent->saved, intent->differs || !is_over);
        if (write->command == SETTING_ASSIGNMENTS && has_data) {
            uint8_t pv = write->data.data[0];
            keeper->planner.other_pv = pv == intent->saved->value[0] ? 0 : (uint8_t)(pv + 1);
        }
    } else if (intent->loss[0] != '\0' && !(intent->is_void && write->carried)) {
        note_irreversible(keeper, intent);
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
    keeper->working = true;
    delayed_collect(&keeper->delayed, keeper->options.master);
    restoring_run(&keeper->snapshot, &keeper->porter, NULL, failed);
    keeper->planner.other_pv = 0;
    keeper->file_is_stale |= snapshot_forget_other_pvs(&keeper->snapshot);
    keeper->working = false;
}

void keeper_finish(keeper_t *keeper, bool is_lost, json_t *failed) {
    size_t failed_before = json_array_size(failed);
    if (is_lost) {
        restoring_give_up(&keeper->snapshot, failed);
    } else if (keeper->has_written) {
        keeper->working = true;
        restoring_leave_modes(&keeper->snapshot, &keeper->porter);
        restoring_suspect_all(&keeper->snapshot, false);
        keeper_restore(keeper, failed);
    }
    if (keeper->has_file && json_array_size(failed) == failed_before) {
        keeper->has_file = unlink(keeper->options.snapshot_path) != 0;
    }
}
