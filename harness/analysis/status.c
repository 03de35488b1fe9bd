/* The device status byte from one answer to the next (HCF_SPEC-99 7.4.3). */
#include "state.h"

/* Fewer restarts in a row than this can be a hand on the power switch. */
#define STUCK_COLD_ANSWERS 4
/* A device may finish what it is doing before it restarts. */
#define ANSWERS_TO_COLD_START 4
#define CONDITION_BITS                                                               \
    (HART_STATUS_MALFUNCTION | HART_STATUS_LOOP_FIXED | HART_STATUS_LOOP_SATURATED | \
     HART_STATUS_NON_PV_OUT_OF_LIMITS | HART_STATUS_PV_OUT_OF_LIMITS)

void status_follow_condition(analysis_t *analysis, device_t *device, uint8_t status) {
    static const struct {
        uint8_t bit;
        const char *kind;
    } conditions[] = {
        {HART_STATUS_MALFUNCTION, "malfunction"},
        {HART_STATUS_LOOP_FIXED, "loop-fixed"},
        {HART_STATUS_LOOP_SATURATED, "loop-saturated"},
        {HART_STATUS_NON_PV_OUT_OF_LIMITS, "out-of-limits"},
        {HART_STATUS_PV_OUT_OF_LIMITS, "out-of-limits"},
    };
    unsigned flipped = (status ^ (device->has_status ? device->status : 0U)) & CONDITION_BITS;
    for (size_t i = 0; flipped != 0 && i < COUNT_OF(conditions); i++) {
        if (flipped & conditions[i].bit) {
            char name[64];
            hart_table_bits(&hart_table_device_status, conditions[i].bit, name, sizeof name);
            timeline_add(analysis, device, conditions[i].kind, "%s %s", name,
                         !(status & conditions[i].bit) ? "ended"
                         : device->has_status          ? "began"
                                                       : "was set from the start");
        }
    }
    if (status & flipped & HART_STATUS_MALFUNCTION) {
        findings_add(analysis, RULE_MALFUNCTION, NO_COMMAND, "The device reports a malfunction");
    }
    device->has_status = true;
    device->status = status;
}

void status_forget(device_t *device) {
    memory_t *memory = &device->memory;
    memory->answers_to_cold_start = 0;
    memory->expects_loop_fixed = false;
    memory->expects_loop_free = false;
    memory->was_loop_free = false;
    for (size_t i = 0; i < COUNT_OF(memory->masters); i++) {
        memory->masters[i].changed = EXPECT_NOTHING;
        memory->masters[i].is_owed_cold_start = false;
        memory->masters[i].has_seen_warm = false;
    }
}

static void note_restart(analysis_t *analysis, const event_t *event) {
    memory_t *memory = &event->device->memory;
    master_view_t *other = &memory->masters[!event->primary];
    /* The other master learns of the same restart when it next asks. */
    if (!memory->masters[event->primary].awaits_cold_start) {
        timeline_add(analysis, event->device, "reset", "Cold start: %s",
                     memory->answers_to_cold_start > 0 ? "reset by command 42"
                                                       : "the device was powered up or restarted");
        other->awaits_cold_start = true;
        other->is_owed_cold_start =
            memory->masters[event->primary].has_seen_warm && other->cold_answers == 0;
    }
    memory->masters[event->primary].awaits_cold_start = false;
    memory->masters[event->primary].is_owed_cold_start = false;
    memory->answers_to_cold_start = 0;
    memory->expects_loop_fixed = false;
    identity_note_restart(event->device);
}

static void follow_cold_start(analysis_t *analysis, const event_t *event) {
    device_t *device = event->device;
    memory_t *memory = &device->memory;
    master_view_t *view = &memory->masters[event->primary];
    if (!(event->answer->device_status & HART_STATUS_COLD_START)) {
        if (view->is_owed_cold_start && device->known.revision >= 6) {
            findings_add(analysis, RULE_COLD_START_MISSING, NO_COMMAND,
                         "The %s master saw no Cold Start after the other master had",
                         event->primary ? "primary" : "secondary");
        }
        view->cold_answers = 0;
        view->awaits_cold_start = false;
        view->is_owed_cold_start = false;
        view->has_seen_warm = true;
        if (memory->answers_to_cold_start > 0 && --memory->answers_to_cold_start == 0) {
            findings_add(analysis, RULE_COLD_START_MISSING, 42,
                         "None of the %d answers after command 42 had Cold Start",
                         ANSWERS_TO_COLD_START);
        }
    } else if (view->cold_answers == 0 || view->awaits_cold_start ||
               memory->answers_to_cold_start > 0) {
        note_restart(analysis, event);
        view->cold_answers = 1;
        view->cold_seen = moment_now(analysis, device);
    } else {
        if (view->cold_answers < STUCK_COLD_ANSWERS) {
            view->cold_answers++;
        }
        bool is_stuck = view->cold_answers == STUCK_COLD_ANSWERS;
        findings_add_if(analysis, is_stuck && devices_is_proven(analysis, device, view->cold_seen),
                        RULE_COLD_START_STUCK, NO_COMMAND,
                        "Cold Start was set in %d answers in a row to the %s master",
                        view->cold_answers, event->primary ? "primary" : "secondary");
        view->cold_seen = is_stuck ? moment_now(analysis, device) : view->cold_seen;
    }
    if (event->has_data && event->answer->command == 42) {
        memory->answers_to_cold_start = ANSWERS_TO_COLD_START;
    }
}

static void check_changed_bit(analysis_t *analysis, const event_t *event, bool is_set) {
    const device_t *device = event->device;
    const master_view_t *view = &device->memory.masters[event->primary];
    const char *master = event->primary ? "primary" : "secondary";
    if (view->changed == EXPECT_SET && !is_set) {
        findings_add_if(analysis, devices_is_proven(analysis, device, view->changed_due),
                        RULE_CHANGED_NOT_SET, view->changed_by,
                        "Configuration Changed is clear for the %s master after command %d %s",
                        master, view->changed_by,
                        view->changed_due.epoch != 0
                            ? "changed a setting"
                            : "wrote a setting, which is right only if it had that value already");
    } else if (view->changed == EXPECT_STILL_SET && !is_set) {
        findings_add(analysis, RULE_CHANGED_LOST, NO_COMMAND,
                     "Configuration Changed went clear for the %s master without its command 38",
                     master);
    } else if (view->changed == EXPECT_CLEAR && is_set && !event->may_change &&
               !delays_are_running(device)) {
        findings_add(analysis, RULE_CHANGED_NOT_CLEARED, 38,
                     "Configuration Changed is still set for the %s master after its command 38",
                     master);
    }
}

void status_detect_outside_change(analysis_t *analysis, const event_t *event) {
    device_t *device = event->device;
    master_view_t *view = &device->memory.masters[event->primary];
    bool was_clear = view->changed == EXPECT_STILL_CLEAR || view->changed == EXPECT_CLEAR;
    if (!was_clear || !(event->answer->device_status & HART_STATUS_CONFIG_CHANGED) ||
        event->answer->type == HART_FRAME_BURST || event->may_change ||
        delays_are_running(device)) {
        return;
    }
    devices_note_outside_change(analysis, device);
    if (view->changed == EXPECT_STILL_CLEAR) {
        view->changed = EXPECT_NOTHING;
        timeline_add(analysis, device, "changed",
                     "Configuration Changed was set, by no write that is in the capture");
    }
}

/* Before HART 6 the masters share one bit, and some devices clear both for an older master. */
static bool may_clear_both(const event_t *event) {
    return event->device->known.revision < 6 ||
           (event->device->known.revision >= 7 &&
            (!event->request || event->request->data.length == 0));
}

static void expect_after_write(const analysis_t *analysis, const event_t *event,
                               master_view_t *view) {
    bool is_clear = view->changed == EXPECT_CLEAR || view->changed == EXPECT_STILL_CLEAR;
    if (event->has_changed) {
        view->changed = EXPECT_SET;
        view->changed_by = event->answer->command;
        view->changed_due = moment_now(analysis, event->device);
        view->changed_due.epoch = event->old_value_seen.epoch;
    } else if (event->has_likely_changed && is_clear) {
        view->changed = EXPECT_SET;
        view->changed_by = event->answer->command;
        view->changed_due = (moment_t){0};
    } else if (is_clear) {
        view->changed = EXPECT_NOTHING;
    }
}

/* A command's own answer may show the bit as it was before, so each is checked in the next. */
static void follow_changed_bit(analysis_t *analysis, const event_t *event) {
    device_t *device = event->device;
    master_view_t *view = &device->memory.masters[event->primary];
    master_view_t *other = &device->memory.masters[!event->primary];
    bool is_set = event->answer->device_status & HART_STATUS_CONFIG_CHANGED;
    if (event->answer->command == 38 && event->has_data) {
        view->changed = EXPECT_CLEAR;
        other->changed = may_clear_both(event) ? EXPECT_NOTHING : other->changed;
        return;
    }
    check_changed_bit(analysis, event, is_set);
    view->changed = is_set ? EXPECT_STILL_SET : EXPECT_STILL_CLEAR;
    for (size_t i = 0; event->may_change && i < COUNT_OF(device->memory.masters); i++) {
        expect_after_write(analysis, event, &device->memory.masters[i]);
    }
}

static void follow_loop_fixed(analysis_t *analysis, const event_t *event) {
    device_t *device = event->device;
    memory_t *memory = &device->memory;
    const hart_frame_t *answer = event->answer;
    bool is_fixed = answer->device_status & HART_STATUS_LOOP_FIXED;
    if (memory->expects_loop_fixed && !is_fixed && !event->may_change) {
        findings_add_if(analysis, devices_is_proven(analysis, device, memory->loop_seen),
                        RULE_LOOP_FIXED, 40,
                        "Loop Current Fixed is clear after command 40 fixed the current");
    }
    if (answer->command == 7 && event->has_data && answer->data.length >= 2 &&
        answer->data.data[1] == 0 && !is_fixed) {
        findings_add(analysis, RULE_LOOP_FIXED, 7,
                     "Loop Current Fixed is clear while the loop current is disabled");
    }
    if (memory->expects_loop_free && is_fixed && !event->may_change) {
        findings_add_if(analysis, false, RULE_LOOP_FIXED, 40,
                        "Loop Current Fixed is still set after command 40 released the current");
    }
    bool is_command_40 = answer->command == 40 && event->has_data && event->request;
    memory->expects_loop_fixed = is_command_40 && hart_get_float(event->request->data, 0) > 0;
    memory->expects_loop_free =
        is_command_40 && !memory->expects_loop_fixed && memory->was_loop_free;
    /* Other writes can fix the current too, and then command 40 does not release it. */
    memory->was_loop_free =
        !is_fixed || (memory->was_loop_free && (is_command_40 || !event->may_change));
    memory->loop_seen = moment_now(analysis, device);
}

void status_follow(analysis_t *analysis, const event_t *event) {
    status_follow_condition(analysis, event->device, event->answer->device_status);
    uint8_t code = event->answer->code;
    /* A burst clears nothing, and a gateway that puts a request off shows its own status. */
    if (event->answer->type == HART_FRAME_BURST ||
        (code >= HART_CODE_BUSY && code <= HART_CODE_DR_CONFLICT)) {
        if (event->answer->device_status & HART_STATUS_COLD_START) {
            status_forget(event->device);
        }
        return;
    }
    follow_cold_start(analysis, event);
    follow_changed_bit(analysis, event);
    follow_loop_fixed(analysis, event);
}
