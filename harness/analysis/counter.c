/* The configuration change counter (HCF_SPEC-99 7.4.3). */
#include "state.h"

#define COUNTER_IN_IDENTITY 14
/* A larger step forwards, modulo 65536, is a step back. */
#define LONGEST_STEP 0x8000

static void check_progress(analysis_t *analysis, const event_t *event, uint16_t step,
                           bool is_in_order) {
    const device_t *device = event->device;
    const memory_t *memory = &device->memory;
    if (step < memory->change_count) {
        /* A lost write would have moved it too. A gateway may answer from an old copy. */
        bool is_beyond_loss = step == 0 && memory->has_sure_change && is_in_order &&
                              event->has_address && !analysis->channel->has_bridge;
        findings_add_if(
            analysis, is_beyond_loss || devices_is_proven(analysis, device, device->counter_seen),
            RULE_COUNTER_STUCK, memory->last_change,
            "The change counter moved by %d over %u change%s, the last seen in command %d", step,
            memory->change_count, memory->change_count == 1 ? "" : "s", memory->last_change);
    } else if (step == 0 && memory->likely_count > 0) {
        findings_add_if(
            analysis, false, RULE_COUNTER_STUCK, memory->last_change,
            "The change counter stayed at %d after command %d, which is right only if it wrote what was there already",
            device->counter, memory->last_change);
    }
}

static void check_step(analysis_t *analysis, const event_t *event, uint16_t counter) {
    device_t *device = event->device;
    const memory_t *memory = &device->memory;
    uint16_t step = (uint16_t)(counter - device->counter);
    /* Answers on two sessions can overtake each other. */
    bool is_in_order = device->counter_channel == analysis->channel->id && event->request &&
                       !analysis->channel->network.repeats_numbers;
    if (step >= LONGEST_STEP) {
        findings_add_if(analysis, is_in_order, RULE_COUNTER_BACKWARDS, NO_COMMAND,
                        "The change counter went from %d back to %d", device->counter, counter);
    } else if (step <= memory->possible_count) {
        check_progress(analysis, event, step, is_in_order);
    } else if (!delays_are_running(device)) {
        devices_note_outside_change(analysis, device);
        if (memory->has_every_write) {
            findings_add(analysis, RULE_COUNTER_UNEXPLAINED, NO_COMMAND,
                         "The change counter went from %d to %d over %u write%s", device->counter,
                         counter, memory->possible_count, memory->possible_count == 1 ? "" : "s");
        }
        timeline_add(analysis, device, "changed", "Change counter went from %d to %d%s",
                     device->counter, counter,
                     memory->has_every_write ? ", by writes that are not in the capture" : "");
    }
}

static void read_counter(analysis_t *analysis, const event_t *event, size_t at) {
    device_t *device = event->device;
    if (!hart_bytes_has(event->answer->data, at, 2) || device->key > HART_LONG_ADDRESS_MASK) {
        return;
    }
    uint16_t counter = hart_get_u16(event->answer->data, at);
    if (device->has_counter) {
        check_step(analysis, event, counter);
    }
    device->has_counter = true;
    device->counter = counter;
    device->counter_seen = moment_now(analysis, device);
    device->counter_channel = analysis->channel->id;
    device->memory.change_count = 0;
    device->memory.likely_count = 0;
    device->memory.possible_count = 0;
    device->memory.has_sure_change = false;
    device->memory.has_every_write = true;
}

static void note_change(const event_t *event, moment_t old_value_seen) {
    device_t *device = event->device;
    device->memory.last_change = event->answer->command;
    device->memory.has_sure_change |= old_value_seen.item > device->counter_seen.item;
    if (old_value_seen.epoch != device->epoch) {
        device->counter_seen.epoch = 0;
    }
}

void counter_expect_step(const event_t *event, moment_t old_value_seen) {
    memory_t *memory = &event->device->memory;
    /* One change can show in several reads, and may date from before the counter was read. */
    if (memory->change_count == 0 && old_value_seen.item > event->device->counter_seen.item) {
        memory->change_count = 1;
        note_change(event, old_value_seen);
    }
}

void counter_follow(analysis_t *analysis, const event_t *event) {
    const hart_command_t *command = event->command;
    memory_t *memory = &event->device->memory;
    uint16_t number = event->answer->command;
    if (event->has_data && command && command->is_identity && number != 75) {
        read_counter(analysis, event, COUNTER_IN_IDENTITY);
    } else if (event->has_data && number == 38) {
        read_counter(analysis, event, 0);
    } else if (event->may_change && (!command || command->counter != HART_COUNTER_STAYS)) {
        memory->possible_count += event->has_data || event->answer->code == HART_CODE_DR_INITIATED;
        if (event->has_changed) {
            memory->change_count++;
            note_change(event, event->old_value_seen);
        } else if (event->has_likely_changed) {
            memory->likely_count++;
            memory->last_change = memory->change_count == 0 ? number : memory->last_change;
        }
    }
}
