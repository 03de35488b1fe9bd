/* Serial lines and HART-IP sessions, and the requests that wait on them. */
#include "state.h"

#include <stdlib.h>

/* A recording of a wire, saved as a pcap, poses as a session from this address. */
static bool is_recorded_wire(const hart_session_t *session) {
    static const uint8_t recorder[] = {192, 0, 2, 1};
    static const uint8_t wire[] = {192, 0, 2, 2};
    return session && !session->tcp && !session->client.ipv6 &&
           session->client.port == HART_RECORDED_WIRE_PORT &&
           memcmp(session->client.address, recorder, sizeof recorder) == 0 &&
           memcmp(session->server.address, wire, sizeof wire) == 0;
}

static channel_t *add_channel(analysis_t *analysis, uint64_t id, const hart_traffic_t *traffic) {
    if (HASH_COUNT(analysis->channels) >= MAX_SESSIONS) {
        analysis->limits_reached |= LIMIT_SESSIONS;
        channels_close(analysis, analysis->channels, false);
    }
    channel_t *channel = analysis_allocate(analysis, sizeof *channel);
    if (!channel) {
        return NULL;
    }
    channel->id = id;
    channel->run = ++analysis->runs;
    channel->may_be_wire = is_recorded_wire(traffic->session);
    if (traffic->session) {
        channel->session = *traffic->session;
        channel->server_hash = hart_endpoint_hash(&channel->session.server);
    }
    HASH_ADD(hh, analysis->channels, id, sizeof id, channel);
    if (!channel->hh.tbl) {
        analysis->out_of_memory = true;
        free(channel);
        return NULL;
    }
    return channel;
}

channel_t *channels_get(analysis_t *analysis, const hart_traffic_t *traffic) {
    /* Sessions count from 1. A log can hold frames, and HART-IP messages that name no peers. */
    uint64_t id = traffic->session                       ? traffic->session->id
                  : traffic->kind == HART_TRAFFIC_HARTIP ? UINT64_MAX
                                                         : 0;
    channel_t *channel = analysis->channel;
    if (!channel || channel->id != id) {
        HASH_FIND(hh, analysis->channels, &id, sizeof id, channel);
    }
    return channel ? channel : add_channel(analysis, id, traffic);
}

void channels_break_run(analysis_t *analysis) {
    analysis->channel->run = ++analysis->runs;
}

void channels_note_loss(analysis_t *analysis) {
    channels_break_run(analysis);
    analysis->losses++;
    memset(analysis->channel->endings, 0, sizeof analysis->channel->endings);
}

static request_t *take_request(analysis_t *analysis) {
    request_t *request = analysis->spare_requests;
    if (request) {
        analysis->spare_requests = request->next;
        return request;
    }
    if (analysis->request_count == MAX_WAITING) {
        return NULL;
    }
    analysis->request_count++;
    return analysis_allocate(analysis, sizeof *request);
}

request_t *channels_keep_request(analysis_t *analysis) {
    channel_t *channel = analysis->channel;
    const hart_traffic_t *traffic = analysis->traffic;
    if (channel->waiting_count == MAX_WAITING_PER_SESSION) {
        requests_give_up(analysis, channel->waiting);
    }
    request_t *request = traffic->bytes.length <= MAX_WAITING_BYTES ? take_request(analysis) : NULL;
    if (!request) {
        analysis->limits_reached |= LIMIT_WAITING;
        return NULL;
    }
    request->next = NULL;
    request->traffic = *traffic;
    request->traffic.bytes.data =
        memcpy(request->bytes, traffic->bytes.data, traffic->bytes.length);
    request->traffic.character_errors = NULL;
    request->traffic.session = traffic->session ? &channel->session : NULL;
    request->has_frame = false;
    request->is_damaged = false;
    request->is_overtaken = false;
    request->host = NULL;
    request->device = NULL;
    request_t **end = &channel->waiting;
    while (*end) {
        end = &(*end)->next;
    }
    channel->waiting_count++;
    return *end = request;
}

void channels_drop_request(analysis_t *analysis, request_t *request) {
    request_t **link = &analysis->channel->waiting;
    while (*link != request) {
        link = &(*link)->next;
    }
    *link = request->next;
    analysis->channel->waiting_count--;
    request->next = analysis->spare_requests;
    analysis->spare_requests = request;
}

/* The capture may stop before the answer to the last request, but not to one long before. */
static bool is_overdue(const analysis_t *analysis, const request_t *request) {
    const int64_t patience_ns = 30 * NS_PER_SECOND;
    return request->is_overtaken ||
           (request->traffic.has_time &&
            analysis->file_end_ns - request->traffic.time_ns > patience_ns);
}

void channels_close(analysis_t *analysis, channel_t *channel, bool ended) {
    analysis->channel = channel;
    while (channel->waiting) {
        if (ended || is_overdue(analysis, channel->waiting)) {
            requests_give_up(analysis, channel->waiting);
        } else {
            requests_leave_open(analysis, channel->waiting);
        }
    }
    /* NOLINTNEXTLINE(clang-analyzer-*): it cannot see that the channel is in the table. */
    HASH_DEL(analysis->channels, channel);
    free(channel->polled);
    free(channel);
    analysis->channel = NULL;
}

void channels_close_all(analysis_t *analysis) {
    channel_t *next;
    for (channel_t *channel = analysis->channels; channel; channel = next) {
        next = channel->hh.next;
        channels_close(analysis, channel, false);
    }
    while (analysis->spare_requests) {
        request_t *request = analysis->spare_requests;
        analysis->spare_requests = request->next;
        free(request);
    }
    analysis->request_count = 0;
}
