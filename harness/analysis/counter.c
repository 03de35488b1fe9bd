/* The configuration change counter (HCF_SPEC-99 7.4.3). */
#include "state.h"

#define COUNTER_IN_IDENTITY 14
/* A larger step forwards, modulo 65536, is a step back. */
#define LONGEST_STEP 0x8000

static void check_step(analysis_t *analysis, const event_t *event, uint16_t counter) {
    device_t *device = event->device;
    const memory_t *memory = &device->memory;
    uint16_t step = (uint16_t)(counter - device->counter);
    bool is_complete = is_proven(device, device->counter_epoch);
    if (step >= LONGEST_STEP) {
        /* No lost packet explains this, but answers on two sessions can overtake each other. */
        bool is_in_order = device->counter_channel == analysis->channel->id &&
                           !analysis->channel->network.repeats_numbers;
        findings_add_if(analysis, is_in_order && event->request, RULE_COUNTER_BACKWARDS, NO_COMMAND,
                        "The change counter went from %d back to %d", device->counter, counter);
    } else if (step < memory->change_count) {
        findings_add_if(analysis, is_complete, RULE_COUNTER_STUCK, memory->last_change,
                        "The change counter moved by %d over %u change%s, the last by command %d",
                        step, memory->change_count, memory->change_count == 1 ? "" : "s",
                        memory->last_change);
    } else if (step > memory->possible_count && !delays_are_running(device)) {
        if (memory->has_every_write) {
            findings_add(analysis, RULE_COUNTER_UNEXPLAINED, NO_COMMAND,
                         "The change counter went from %d to %d over %u write%s", device->counter,
                         counter, memory->possible_count, memory->possible_count == 1 ? "" : "s");
        }
        timeline_add(analysis, device, "configuration",
                     "Change counter went from %d to %d, by writes that are not in the capture",
                     device->counter, counter);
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
    device->counter_epoch = device->epoch;
    device->counter_channel = analysis->channel->id;
    device->memory.change_count = 0;
    device->memory.possible_count = 0;
    device->memory.has_every_write = true;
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
            memory->last_change = number;
            if (!event->is_change_proven) {
                event->device->counter_epoch = 0;
            }
        }
    }
}
