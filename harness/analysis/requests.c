/* Requests: judging the host, telling a retry from a new request, and those left unanswered. */
#include "state.h"

uint32_t requests_hash(uint64_t seed, hart_bytes_t bytes) {
    uint64_t hash = (seed + 1) * UINT64_C(0x9E3779B97F4A7C15);
    for (size_t i = 0; i < bytes.length; i++) {
        hash = (hash ^ bytes.data[i]) * UINT64_C(0x100000001B3);
    }
    return (uint32_t)(hash ^ hash >> 32) | 1U;
}

static uint32_t hash_of(const hart_frame_t *frame) {
    return requests_hash(frame->address << 16 | frame->command, frame->data);
}

static hart_judge_t start_judging(analysis_t *analysis, request_t *request) {
    analysis->device = request->device;
    analysis->host = request->host;
    if (request->host) {
        request->host->requests++;
    }
    if (request->device) {
        request->device->requests++;
    }
    return (hart_judge_t){.extension = devices_extension(analysis, request->device),
                          .observer = findings_add_judged,
                          .context = analysis};
}

static void check_retry(analysis_t *analysis, const request_t *request) {
    const hart_frame_t *frame = &request->frame;
    ending_t *ending = &analysis->channel->endings[frame->primary];
    bool is_repeat = ending->hash == hash_of(frame);
    if (is_repeat && ending->how != ENDED_BUSY) {
        if (request->host) {
            request->host->retries++;
        }
        /* Polling an empty address again is how a host looks for devices. */
        if (request->device) {
            request->device->retries++;
            findings_add(analysis, RULE_HOST_RETRY, NO_COMMAND,
                         "Command %d was sent again after %s", frame->command,
                         ending->how == ENDED_SILENT ? "no answer" : "a damaged exchange");
        }
    } else if (!is_repeat && ending->how != ENDED_SILENT && ending->device == request->device) {
        findings_add(analysis, RULE_HOST_GAVE_UP, NO_COMMAND,
                     "Command %d was not repeated after %s", ending->command,
                     ending->how == ENDED_BUSY ? "Busy" : "a damaged exchange");
    }
    ending->how = ENDED_WELL;
}

static void count_carried(host_t *host, hart_walk_t walk) {
    hart_embedded_t embedded;
    while (host && hart_walk_next(&walk, &embedded)) {
        hosts_count(host, embedded.frame.command);
    }
}

void requests_begin(analysis_t *analysis, request_t *request) {
    const hart_frame_t *frame = &request->frame;
    if (request->is_damaged) {
        /* Its address cannot be trusted, so it makes no new device. */
        analysis->device = frame->long_address ? devices_find(analysis, frame->address) : NULL;
        findings_add(analysis, RULE_DAMAGED_REQUEST, NO_COMMAND, "A request %s",
                     frame->missing > 0    ? "is cut short"
                     : !frame->checksum_ok ? "has a wrong check byte"
                                           : "has a character error");
        channels_note_loss(analysis);
        return;
    }
    request->device = addresses_of_request(analysis, frame);
    hart_judge_t judge = start_judging(analysis, request);
    hart_judge_request(&judge, frame);
    if (request->host) {
        hosts_count(request->host, frame->command);
    }
    if (frame->command == 77 || frame->command == 78) {
        count_carried(request->host, hart_walk_frame(frame));
    }
    if (analysis->channel->endings[frame->primary].how != ENDED_WELL) {
        check_retry(analysis, request);
    }
}

void requests_begin_direct(analysis_t *analysis, request_t *request) {
    request->device = addresses_of_direct(analysis, &request->message);
    hart_judge_t judge = start_judging(analysis, request);
    hart_judge_direct_request(&judge, &request->message);
    count_carried(request->host, hart_walk_direct(&request->message));
}

static void note_ending(analysis_t *analysis, const request_t *request, ending_kind_t how) {
    if (request->has_frame && !request->is_damaged) {
        analysis->channel->endings[request->frame.primary] =
            (ending_t){how, hash_of(&request->frame), request->frame.command, request->device};
    }
}

void requests_end(analysis_t *analysis, const request_t *request, const hart_frame_t *answer) {
    if (!answer || hart_frame_is_comm_error(answer)) {
        note_ending(analysis, request, ENDED_GARBLED);
    } else if (answer->code == HART_CODE_BUSY) {
        note_ending(analysis, request, ENDED_BUSY);
    }
}

static bool is_search(const hart_frame_t *frame) {
    return frame->command == 11 || frame->command == 21 || frame->command == 73;
}

/* Silence is right for a search for another device, and for a frame that it must ignore. */
static bool is_due_an_answer(const hart_frame_t *frame, const device_t *device) {
    bool is_addressed = frame->long_address ||
                        (frame->command == 0 && device->polling_address == (int)frame->address);

    return is_addressed && !is_search(frame) && frame->expansion.length == 0;
}

static void report_unanswered(analysis_t *analysis, const request_t *request) {
    device_t *device = request->device;
    if (request->has_frame && device && is_due_an_answer(&request->frame, device)) {
        device->unanswered++;
        findings_add(analysis, RULE_UNANSWERED, NO_COMMAND, "Command %d got no answer",
                     request->frame.command);
    } else if (!request->has_frame && !analysis->channel->network.has_ended) {
        analysis->device = device ? device : analysis->channel->server;
        findings_add(analysis, RULE_IP_UNANSWERED, NO_COMMAND, "A %s message got no response",
                     hartip_id_name(request->message.id));
    }
}

void requests_pass_over(analysis_t *analysis, request_t *request) {
    if (request->device && request->has_frame && is_search(&request->frame)) {
        status_forget(request->device);
    } else if (request->device) {
        devices_forget(request->device);
    }
    channels_break_run(analysis);
    request->is_overtaken = true;
}

void requests_note_silence(analysis_t *analysis, const request_t *request) {
    note_ending(analysis, request, ENDED_SILENT);
}

void requests_give_up(analysis_t *analysis, request_t *request) {
    const hart_traffic_t *current = analysis->traffic;
    analysis->traffic = &request->traffic;
    analysis->request = NULL;
    analysis->device = request->device;
    if (!request->is_damaged) {
        report_unanswered(analysis, request);
    }
    if (!request->is_overtaken) {
        requests_pass_over(analysis, request);
        requests_note_silence(analysis, request);
    }
    channels_drop_request(analysis, request);
    analysis->traffic = current;
    analysis->device = NULL;
}

void requests_leave_open(analysis_t *analysis, request_t *request) {
    const hart_traffic_t *current = analysis->traffic;
    if (!request->has_frame && request->message.id == HARTIP_SESSION_CLOSE) {
        analysis->traffic = &request->traffic;
        analysis->request = NULL;
        analysis->device = analysis->channel->server;
        findings_add(analysis, RULE_IP_LAST_CLOSE, NO_COMMAND, "The Session Close got no response");
        analysis->traffic = current;
    }
    channels_drop_request(analysis, request);
}
