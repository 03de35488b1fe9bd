/* Answers and burst messages: the rulebook first, then everything that follows the device. */
#include "state.h"

static const hart_device_t *find_sub_device(void *analysis, uint64_t address) {
    device_t *device = devices_find(analysis, address);
    if (!device) {
        return NULL;
    }
    devices_meet(analysis, device);
    return &device->known;
}

static hart_judge_t judge_for(analysis_t *analysis, const device_t *device) {
    const channel_t *channel = analysis->channel;
    return (hart_judge_t){
        .extension = devices_extension(analysis, device),
        .device = device ? &device->known : NULL,
        .observer = findings_add_judged,
        .find_sub_device = find_sub_device,
        .context = analysis,
        .via_bridge = channel->has_bridge || (channel->is_session && channel->server != device),
    };
}

static void count_answer(analysis_t *analysis, device_t *device, bool is_burst) {
    const request_t *request = analysis->request;
    const hart_traffic_t *traffic = analysis->traffic;
    devices_meet(analysis, device);
    if (is_burst) {
        device->bursts++;
        return;
    }
    device->responses++;
    if (!request) {
        /* Its request was missed, and so other things may have been. */
        channels_break_run(analysis);
        devices_forget(device);
        return;
    }
    if (request->device != device && !request->is_damaged) {
        device->requests++;
        if (request->device) {
            request->device->requests--;
        }
    }
    int64_t asked_ns = request->traffic.end_ns ? request->traffic.end_ns : request->traffic.time_ns;
    if (traffic->has_time && traffic->time_ns >= asked_ns) {
        measures_add_response_time(analysis, device, traffic->time_ns - asked_ns);
    }
}

/* An error answer to an extended command may lack its number. */
static bool are_alike(const hart_frame_t *request, const hart_frame_t *answer) {
    return request->address == answer->address && request->long_address == answer->long_address &&
           request->primary == answer->primary &&
           (request->command == answer->command || hart_frame_is_comm_error(answer) ||
            (request->extended && answer->command == HART_COMMAND_EXPANSION));
}

static void add_for_any_command(void *analysis, const hart_finding_t *finding) {
    hart_finding_t merged = *finding;
    merged.of_any_command = true;
    findings_add_judged(analysis, &merged);
}

static void add_damaged(analysis_t *analysis, const hart_frame_t *answer) {
    const request_t *request = analysis->request;
    analysis->device = request && request->device ? request->device
                       : answer->long_address     ? devices_find(analysis, answer->address)
                                                  : NULL;
    /* On a wire, a frame that is cut short is as likely the listener's fault as the sender's. */
    if (answer->missing > 0 && !analysis->channel->is_session) {
        findings_add(analysis, RULE_CUT_SHORT, NO_COMMAND, "An answer lacks %s%zu of its bytes",
                     answer->has_header ? "" : "at least ", answer->missing);
    } else {
        hart_judge_t judge = judge_for(analysis, analysis->device);
        /* Noise on a wire hits any command, and its number too. */
        judge.observer = analysis->channel->is_session ? judge.observer : add_for_any_command;
        hart_judge_answer(&judge, NULL, answer);
    }
    channels_note_loss(analysis);
    if (request) {
        requests_end(analysis, request, NULL);
    }
}

static void add_communication_error(analysis_t *analysis, const hart_frame_t *answer) {
    char causes[HART_TEXT_CAPACITY];
    hart_table_bits(&hart_table_communication_status, answer->code, causes, sizeof causes);
    findings_add(analysis, RULE_COMMUNICATION_ERROR, NO_COMMAND,
                 "The device reported communication error 0x%02x (%s) for command %d", answer->code,
                 *causes ? causes : "no cause", answer->command);
    if (analysis->device) {
        analysis->device->communication_errors++;
    }
}

/* Returns the request if its content can be relied on. */
static const hart_frame_t *settle_pairing(analysis_t *analysis, const hart_frame_t *answer,
                                          pairing_t pairing) {
    const request_t *request = analysis->request;
    if (!request || request->is_damaged) {
        return NULL;
    }
    if (pairing != PAIRED_FOR_CERTAIN && !are_alike(&request->frame, answer)) {
        analysis->device = request->device;
        findings_add(
            analysis, RULE_MISMATCHED_ANSWER, NO_COMMAND,
            "Command %d from the %s master to %llx was followed by an answer to command %d "
            "for the %s master from %llx",
            request->frame.command, request->frame.primary ? "primary" : "secondary",
            (unsigned long long)request->frame.address, answer->command,
            answer->primary ? "primary" : "secondary", (unsigned long long)answer->address);
        channels_note_loss(analysis);
        analysis->request = NULL;
        return NULL;
    }
    requests_end(analysis, request, answer);
    return pairing == PAIRED_IN_DOUBT ? NULL : &request->frame;
}

/* An answer with a wrong address is still from the device that was asked. */
static device_t *find_sender(analysis_t *analysis, const hart_frame_t *request,
                             const hart_frame_t *answer) {
    if (request && request->long_address && analysis->request->device) {
        return analysis->request->device;
    }
    return addresses_of_answer(analysis, answer);
}

/* Anyone on a wire can send a frame of any type, and a master that tests the device does. So a
 * frame that nothing called for is not surely the device's, if its other answers were called for.
 */
static bool is_unsolicited(const analysis_t *analysis, const device_t *device,
                           const hart_frame_t *answer) {
    bool is_called_for =
        answer->type == HART_FRAME_BURST ? answer->burst_mode : analysis->request != NULL;
    return !is_called_for && !analysis->channel->is_session && device && device->requests > 0;
}

static void add_as_warning(void *analysis, const hart_finding_t *finding) {
    hart_finding_t lowered = *finding;
    if (lowered.severity == HART_SEVERITY_ERROR) {
        lowered.severity = HART_SEVERITY_WARNING;
    }
    findings_add_judged(analysis, &lowered);
}

void answers_add_frame(analysis_t *analysis, const hart_frame_t *answer, pairing_t pairing) {
    channel_t *channel = analysis->channel;
    bool is_burst = answer->type == HART_FRAME_BURST;
    analysis->host = analysis->request ? analysis->request->host : NULL;
    if (!answer->checksum_ok) {
        add_damaged(analysis, answer);
        return;
    }
    const hart_frame_t *request = settle_pairing(analysis, answer, pairing);
    device_t *device = analysis->device = find_sender(analysis, request, answer);
    if (device) {
        count_answer(analysis, device, is_burst);
    }
    hart_judge_t judge = judge_for(analysis, device);
    if (is_unsolicited(analysis, device, answer)) {
        judge.observer = add_as_warning;
    }
    hart_judge_answer(&judge, request, answer);
    if (hart_frame_is_comm_error(answer)) {
        add_communication_error(analysis, answer);
        if (device) {
            status_forget(device);
        }
        return;
    }
    if (!device || !answer->has_status) {
        return;
    }
    if (is_burst && !channel->is_session) {
        bursts_follow_line(analysis, answer);
    }
    event_t event = {.device = device,
                     .request = request && request->command == answer->command ? request : NULL,
                     .answer = answer,
                     .primary = answer->primary,
                     .has_address = true};
    events_follow(analysis, &event, 0);
    status_follow(analysis, &event);
    channel->has_bridge |= (device->known.flags & HART_FLAG_BRIDGE) != 0;
    if (!channel->first && !is_burst) {
        channel->first = device;
    }
}

void answers_add_direct(analysis_t *analysis, const hartip_message_t *answer, pairing_t pairing) {
    const request_t *request = analysis->request;
    bool is_paired =
        request && request->message.id == HARTIP_DIRECT && pairing == PAIRED_FOR_CERTAIN;
    device_t *device = analysis->device = addresses_of_direct(analysis, answer);
    analysis->host = request ? request->host : NULL;
    if (device) {
        count_answer(analysis, device, answer->type == HARTIP_PUBLISH);
    }
    hart_judge_t judge = judge_for(analysis, device);
    hart_judge_direct(&judge, is_paired ? &request->message : NULL, answer);
    if (!device) {
        return;
    }
    events_follow_carried(analysis, &(event_t){.device = device, .primary = true},
                          is_paired ? hart_walk_direct(&request->message) : (hart_walk_t){0},
                          hart_walk_direct(answer), 1);
    /* Which master's status bits a direct PDU shows and clears is not established. */
    status_forget(device);
    if (answer->body.length >= HARTIP_DIRECT_FIRST_ENTRY) {
        status_follow_condition(analysis, device, hart_get_u8(answer->body, 0));
    }
}
