/* HART-IP sessions, where the sequence number tells which request a response belongs to. */
#include "state.h"

/* A longer jump in the numbers is the sender's doing, and not lost packets. */
#define LONGEST_LOSS 256
#define OLDEST_COPY 64
#define TIMER_SLACK_NS (NS_PER_SECOND / 4)
#define STATUS_NO_FREE_SESSION 15
/* No client repeats a request sooner than this: it is a copy, as a mirror port makes. */
#define SHORTEST_RETRY_NS (50 * NS_PER_MS)

/* How far the number has moved on, modulo 65536; 0 for the first. */
static uint16_t advance(sequence_t *sequence, uint16_t number) {
    uint16_t step = sequence->has_last ? (uint16_t)(number - sequence->last) : 0;
    *sequence = (sequence_t){true, number};
    return step;
}

static request_t *find_waiting(const channel_t *channel, uint16_t sequence) {
    request_t *request = channel->waiting;
    while (request && request->message.sequence != sequence) {
        request = request->next;
    }
    return request;
}

static void follow_request_numbers(analysis_t *analysis, const hartip_message_t *message) {
    network_t *network = &analysis->channel->network;
    bool is_first = !network->requests.has_last;
    uint16_t step = advance(&network->requests, message->sequence);
    if (step > 1 && step < LONGEST_LOSS && network->counts_up) {
        findings_add(analysis, RULE_CAPTURE_LOSS, NO_COMMAND,
                     "The capture misses %d request%s before number %d", step - 1,
                     step == 2 ? "" : "s", message->sequence);
        channels_note_loss(analysis);
    } else if (step != 1) {
        channels_break_run(analysis);
    }
    network->counts_up = step == 1 || (network->counts_up && step < LONGEST_LOSS);
    if (!is_first) {
        network->repeats_numbers = step == 0;
    }
}

/* A request with a number that has just been used may be a late copy of that one. */
static bool is_from_the_past(network_t *network, const hartip_message_t *message) {
    uint16_t age = (uint16_t)(network->newest_request - message->sequence);
    bool is_past = network->requests.has_last && age > 0 && age < OLDEST_COPY &&
                   message->id != HARTIP_SESSION_INITIATE;
    network->newest_request = is_past ? network->newest_request : message->sequence;
    return is_past;
}

static void follow_session_life(analysis_t *analysis, const hartip_message_t *message) {
    network_t *network = &analysis->channel->network;
    int64_t idle_ns = analysis->traffic->time_ns - network->request_ns;
    network->request_ns = analysis->traffic->time_ns;
    if (message->id == HARTIP_SESSION_INITIATE) {
        analysis->channel->may_be_wire = false;
        network->has_ended = false;
        network->inactivity_ns = 0;
        network->publishes.has_last = false;
    } else if (network->has_ended && message->id != HARTIP_SESSION_CLOSE) {
        findings_add(analysis, RULE_HOST_ENDED_SESSION, NO_COMMAND,
                     "A %s message was sent after the session had ended", messages_name(message));
    } else if (network->inactivity_ns > 0 && idle_ns > network->inactivity_ns + TIMER_SLACK_NS &&
               network->counts_up && analysis->losses == network->losses) {
        network->has_ended = true;
        findings_add(analysis, RULE_HOST_ENDED_SESSION, NO_COMMAND,
                     "The client was silent for %.1f s, with an inactivity time of %.1f s",
                     (double)idle_ns / 1e9, (double)network->inactivity_ns / 1e9);
    }
    network->losses = analysis->losses;
}

static bool is_soon_after(const analysis_t *analysis, const request_t *earlier) {
    return analysis->traffic->has_time &&
           analysis->traffic->time_ns - earlier->traffic.time_ns < SHORTEST_RETRY_NS;
}

/* A client may give a retry a new sequence number. */
static void find_retried(analysis_t *analysis, const request_t *request) {
    for (request_t *earlier = analysis->channel->waiting; earlier != request;
         earlier = earlier->next) {
        if (!earlier->is_overtaken &&
            hart_bytes_equal(earlier->message.body, request->message.body) &&
            !is_soon_after(analysis, earlier)) {
            requests_pass_over(analysis, earlier);
            requests_note_silence(analysis, earlier);
        }
    }
}

static void add_request(analysis_t *analysis, const hartip_message_t *message) {
    channel_t *channel = analysis->channel;
    if (!channel->client) {
        channel->client = hosts_get_client(analysis, analysis->traffic->session);
    }
    analysis->host = channel->client;
    request_t *earlier = find_waiting(channel, message->sequence);
    if (earlier && is_soon_after(analysis, earlier) &&
        hart_bytes_equal(earlier->traffic.bytes, analysis->traffic->bytes)) {
        analysis->frames += earlier->has_frame;
        return;
    }
    if (earlier) {
        requests_give_up(analysis, earlier);
    }
    bool is_past = is_from_the_past(&channel->network, message);
    follow_request_numbers(analysis, message);
    follow_session_life(analysis, message);
    request_t *request = channels_keep_request(analysis);
    if (!request) {
        return;
    }
    request->host = channel->client;
    request->is_overtaken = is_past;
    request->message = *message;
    request->message.body.data = request->bytes + HARTIP_HEADER_LENGTH;
    const char *flaw = messages_find_flaw(&request->message, &request->frame);
    request->has_frame = request->frame.has_header && request->frame.type == HART_FRAME_REQUEST;
    request->is_damaged = request->has_frame ? !request->frame.checksum_ok : flaw != NULL;
    messages_report_flaw(analysis, message, flaw);
    if (request->has_frame) {
        analysis->frames++;
        analysis->damaged += request->is_damaged;
        find_retried(analysis, request);
        requests_begin(analysis, request);
    } else if (message->id == HARTIP_DIRECT) {
        requests_begin_direct(analysis, request);
    }
}

static void follow_response(analysis_t *analysis, const hartip_message_t *message) {
    network_t *network = &analysis->channel->network;
    if (message->type != HARTIP_RESPONSE ||
        (message->status != HARTIP_STATUS_SUCCESS && message->status != HARTIP_STATUS_ADJUSTED)) {
        const char *status = hartip_status_name(message->status);
        findings_add(analysis, RULE_IP_REFUSED, NO_COMMAND,
                     "A %s message was answered with %s, status %d (%s)", messages_name(message),
                     hartip_type_name(message->type) ? hartip_type_name(message->type) : "?",
                     message->status, status ? status : "unknown");
        network->has_ended |=
            message->id == HARTIP_SESSION_INITIATE && message->status == STATUS_NO_FREE_SESSION;
    } else if (message->id == HARTIP_SESSION_INITIATE) {
        network->inactivity_ns = hart_get_u32(message->body, 1) * NS_PER_MS;
        network->has_ended = false;
    } else if (message->id == HARTIP_SESSION_CLOSE) {
        network->has_ended = true;
    } else if (network->has_ended && analysis->request) {
        network->has_ended = false;
        findings_add(analysis, RULE_IP_ENDED_SESSION, NO_COMMAND,
                     "A %s message was served after the session had ended", messages_name(message));
    }
}

/* The request of a response whose number no request has. It can only be the one that is waiting. */
static request_t *guess_request(analysis_t *analysis, const hartip_message_t *message,
                                const hart_frame_t *frame) {
    request_t *request = analysis->channel->waiting;
    while (request && request->next) {
        request = request->next;
    }
    if (!request || request->is_overtaken || request->message.id != message->id ||
        (request->has_frame && request->frame.command != frame->command)) {
        return NULL;
    }
    findings_add(analysis, RULE_IP_SEQUENCE, NO_COMMAND,
                 "Request number %d was followed by response number %d", request->message.sequence,
                 message->sequence);
    return request;
}

static void add_content(analysis_t *analysis, const hartip_message_t *message,
                        const hart_frame_t *frame, pairing_t pairing) {
    if (frame->has_header && frame->type != HART_FRAME_REQUEST) {
        analysis->frames++;
        analysis->damaged += !frame->checksum_ok;
        if (analysis->request && !analysis->request->has_frame) {
            analysis->request = NULL;
        }
        answers_add_frame(analysis, frame, pairing);
    } else if (message->id == HARTIP_DIRECT && message->type <= HARTIP_PUBLISH) {
        answers_add_direct(analysis, message, pairing);
    }
}

/* Returns whether the answer to this request is in its turn. If not, it may be older than answers
 * that came before it, and so says nothing about how the device is now. */
static bool take_turn(analysis_t *analysis, request_t *request) {
    for (request_t *earlier = analysis->channel->waiting; earlier != request;
         earlier = earlier->next) {
        if (!earlier->is_overtaken) {
            requests_pass_over(analysis, earlier);
        }
    }
    if (request->is_overtaken && request->device) {
        request->device->has_counter = false;
    }
    return !request->is_overtaken;
}

static void add_response(analysis_t *analysis, const hartip_message_t *message) {
    channel_t *channel = analysis->channel;
    hart_frame_t frame;
    const char *flaw = messages_find_flaw(message, &frame);
    request_t *request = find_waiting(channel, message->sequence);
    pairing_t pairing = channel->network.repeats_numbers ? PAIRED_IF_ALIKE : PAIRED_FOR_CERTAIN;
    bool is_first = !channel->network.responses.has_last;
    bool is_repeat = advance(&channel->network.responses, message->sequence) == 0 && !is_first;
    analysis->device = channel->server;
    if (!request) {
        request = guess_request(analysis, message, &frame);
        pairing = PAIRED_IN_DOUBT;
    }
    channel->network.is_second_response = !request && is_repeat;
    /* It is a copy, unless two devices answer at one polling address. */
    if (!request && is_repeat && (!frame.has_header || frame.long_address)) {
        analysis->frames += frame.has_header;
        return;
    }
    if (!request && !is_first && !is_repeat) {
        analysis->device = NULL;
        findings_add(analysis, RULE_CAPTURE_LOSS, NO_COMMAND,
                     "Response number %d has no request in the capture", message->sequence);
        analysis->device = channel->server;
    }
    bool is_in_turn = request && pairing != PAIRED_IN_DOUBT && take_turn(analysis, request);
    if (request && !is_in_turn) {
        requests_pass_over(analysis, request);
    }
    analysis->request = request;
    messages_report_flaw(analysis, message, flaw);
    if (request && message->type == HARTIP_RESPONSE) {
        messages_check_header(analysis, &request->message, message);
    }
    follow_response(analysis, message);
    add_content(analysis, message, &frame, pairing);
    if (!is_in_turn && analysis->device) {
        devices_forget(analysis->device);
    }
    if (request) {
        channels_drop_request(analysis, request);
    }
}

static void add_publish(analysis_t *analysis, const hartip_message_t *message) {
    sequence_t *publishes = &analysis->channel->network.publishes;
    sequence_t before = *publishes;
    hart_frame_t frame;
    analysis->device = analysis->channel->server;
    messages_report_flaw(analysis, message, messages_find_flaw(message, &frame));
    if (advance(publishes, message->sequence) != 1 && before.has_last) {
        findings_add(analysis, RULE_IP_PUBLISH_SEQUENCE, NO_COMMAND,
                     "Publish number %d was followed by number %d", before.last, message->sequence);
        analysis->channel->network.publish_gaps++;
    }
    add_content(analysis, message, &frame, PAIRED_IN_DOUBT);
}

void network_add_message(analysis_t *analysis) {
    channel_t *channel = analysis->channel;
    hartip_message_t message;
    if (hartip_parse(analysis->traffic->bytes, &message) != HART_PARSE_OK) {
        bool is_of_server = analysis->traffic->from_server;
        findings_add(analysis, is_of_server ? RULE_IP_MALFORMED : RULE_HOST_MALFORMED, NO_COMMAND,
                     "A message of %zu bytes does not have the length that its header states",
                     analysis->traffic->bytes.length);
        channels_note_loss(analysis);
        return;
    }
    channel->is_session = !channel->may_be_wire || message.id != HARTIP_TOKEN_PASSING;
    if (!channel->is_session) {
        serial_add_frame(analysis, message.body);
    } else if (message.type == HARTIP_REQUEST) {
        add_request(analysis, &message);
    } else if (message.type == HARTIP_PUBLISH) {
        add_publish(analysis, &message);
    } else {
        add_response(analysis, &message);
    }
}
