/* Gives each answered command, also one inside another, to the rules that need history. */
#include "state.h"

static bool is_failure(uint8_t code) {
    bool is_put_off = code >= HART_CODE_BUSY && code <= HART_CODE_DR_RUNNING;
    return hart_code_class(code) == HART_CLASS_ERROR && !is_put_off;
}

/* Without its request, an answer to 48 or 119 may have been to the form that writes. */
static bool may_change(const event_t *event) {
    uint16_t number = event->answer->command;
    if (event->answer->type == HART_FRAME_BURST) {
        return false;
    }
    if (number == 48 || number == 89 || number == 119) {
        return !event->request ||
               hart_request_impact(NULL, event->request).effect != HART_EFFECT_READ;
    }
    return !event->command || event->command->effect != HART_EFFECT_READ;
}

/* The answer to command 75 is what the sub-device answered to command 0. */
static void learn_polled(analysis_t *analysis, const hart_frame_t *answer) {
    hart_frame_t identity = *answer;
    identity.command = 0;
    bool is_whole = hart_layout_exact(hart_command_find(NULL, 0)->response, 0, answer->data.length);
    device_t *device = is_whole ? devices_get(analysis, hart_identity_address(answer->data)) : NULL;
    if (device) {
        devices_meet(analysis, device);
        hart_device_learn(&device->known, &identity);
    }
}

void events_follow(analysis_t *analysis, event_t *event, unsigned depth) {
    device_t *device = event->device;
    const hart_frame_t *answer = event->answer;
    event->command = hart_command_find(devices_extension(analysis, device), answer->command);
    event->has_data = hart_code_class(answer->code) != HART_CLASS_ERROR;
    event->may_change = may_change(event);
    bool failed = !event->has_data && is_failure(answer->code);
    device->errors += failed;
    if (answer->code == HART_CODE_DEVICE_ERROR) {
        findings_add(analysis, RULE_DEVICE_ERROR, answer->command,
                     "Command %d was answered with Device-Specific Command Error", answer->command);
    }
    measures_count_command(analysis, device, answer->command, failed);
    status_detect_outside_change(analysis, event);
    if (event->has_data) {
        identity_follow(analysis, event);
        variables_follow(analysis, event);
    }
    hart_device_learn(&device->known, answer);
    if (device->detail) {
        settings_follow(analysis, event);
        measures_add_values(analysis, event);
    }
    counter_follow(analysis, event);
    if (answer->type == HART_FRAME_BURST) {
        bursts_follow(analysis, event);
    } else {
        management_follow(analysis, event);
        delays_follow(analysis, event);
        bursts_follow_answer(analysis, event);
    }
    if ((answer->command == 77 || answer->command == 78) && depth < HART_MAX_NESTING) {
        hart_walk_t requests = event->request ? hart_walk_frame(event->request) : (hart_walk_t){0};
        events_follow_carried(analysis, event, requests, hart_walk_frame(answer), depth + 1);
    } else if (answer->command == 75 && answer->code == HART_CODE_SUCCESS) {
        learn_polled(analysis, answer);
    }
}

/* The I/O system talks to its sub-devices unseen, so nothing about them is proven by a sequence. */
static void follow_sub_device(analysis_t *analysis, event_t *event, unsigned depth) {
    const hart_frame_t *answer = event->answer;
    bool is_identity = answer->command == 0 && answer->code == HART_CODE_SUCCESS;
    uint64_t key = answer->long_address ? answer->address
                   : is_identity        ? hart_identity_address(answer->data)
                                        : HART_BROADCAST_ADDRESS;
    device_t *bridge = analysis->device;
    device_t *device = key != HART_BROADCAST_ADDRESS ? devices_get(analysis, key) : NULL;
    if (!device || hart_frame_is_comm_error(answer)) {
        return;
    }
    devices_meet(analysis, device);
    device->epoch++;
    device->requests += event->request != NULL;
    device->responses += answer->type == HART_FRAME_RESPONSE;
    device->bursts += answer->type == HART_FRAME_BURST;
    event->device = analysis->device = device;
    events_follow(analysis, event, depth);
    analysis->device = bridge;
}

void events_follow_carried(analysis_t *analysis, const event_t *outer, hart_walk_t requests,
                           hart_walk_t answers, unsigned depth) {
    hart_embedded_t request;
    hart_embedded_t answer;
    while (hart_walk_next(&answers, &answer)) {
        bool is_paired = hart_walk_next(&requests, &request) && request.frame.missing == 0 &&
                         request.frame.command == answer.frame.command;
        event_t event = {.device = outer->device,
                         .request = is_paired ? &request.frame : NULL,
                         .answer = &answer.frame,
                         .primary = outer->primary};
        if (!answer.frame.has_status || answer.frame.missing > 0) {
            continue;
        }
        if (answer.addressed) {
            follow_sub_device(analysis, &event, depth);
        } else {
            events_follow(analysis, &event, depth);
            if (event.may_change) {
                status_forget(event.device);
            }
        }
    }
}
