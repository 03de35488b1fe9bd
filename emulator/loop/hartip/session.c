/* How a session begins and ends. */
#include "parts.h"

#include "support/clock.h"

#define INITIATE_LENGTH 5
#define SHORTEST_INACTIVITY_MS 1000
#define TIME_TO_INITIATE_NS (30 * NS_PER_SECOND)
#define HOST_PRIMARY 1

static int32_t count_sessions(const emu_hartip_server_t *server) {
    int32_t count = 0;
    for (const emu_client_t *client = server->clients; client != NULL; client = client->next) {
        count += client->has_session;
    }
    return count;
}

static uint8_t find_refusal(const emu_client_t *client, const emu_hartip_t *request) {
    const emu_hartip_server_t *server = client->server;
    if (request->version == 2 && !server->options.secure) {
        return HARTIP_STATUS_NO_SECURITY;
    }
    if (request->version != (server->options.secure ? 2 : 1)) {
        return HARTIP_STATUS_BAD_VERSION;
    }
    if (request->length < INITIATE_LENGTH) {
        return HARTIP_STATUS_TOO_SHORT;
    }
    if (request->data[0] > HOST_PRIMARY) {
        return HARTIP_STATUS_BAD_HOST_TYPE;
    }
    if (client->has_session) {
        /* A UDP client whose response was lost sends the same request again. */
        bool repeated = !client->audit.peers.tcp && request->sequence == client->initiate_sequence;
        return repeated ? HARTIP_STATUS_SUCCESS : HARTIP_STATUS_SESSION_EXISTS;
    }
    return count_sessions(server) < server_station(server)->settings.max_sessions
               ? HARTIP_STATUS_SUCCESS
               : HARTIP_STATUS_NO_FREE_SESSION;
}

static void begin_audit(emu_client_t *client, uint16_t flags) {
    const emu_hartip_server_t *server = client->server;
    uint16_t counter = emu_device_change_counter(station_device(server_station(server)));
    client->audit = (audit_record_t){
        .peers = client->audit.peers,
        .connected_ns = server->now_ns,
        .disconnected_ns = client->has_session ? EMU_LOOP_NEVER : server->now_ns,
        .flags = (uint16_t)(flags | (server->options.secure ? 0 : AUDIT_NOT_SECURED)),
        .first_counter = counter,
        .last_counter = counter,
        .requests = 1,
    };
    client->audit_number = 0;
    audit_update(client);
}

static void open_session(emu_client_t *client, const emu_hartip_t *request) {
    client->has_session = true;
    client->primary = request->data[0] == HOST_PRIMARY;
    client->initiate_sequence = request->sequence;
    client->publish_sequence = request->sequence + 1;
    client->active_ns = client->server->now_ns;
    client->inactivity_ms = hart_get_u32(message_body(request), 1);
    /* TCP shows by itself when a client has gone, so there 0 can mean no timer. */
    if (client->inactivity_ms < SHORTEST_INACTIVITY_MS &&
        !(client->inactivity_ms == 0 && client->audit.peers.tcp)) {
        client->inactivity_ms = SHORTEST_INACTIVITY_MS;
    }
    begin_audit(client, 0);
}

bool session_initiate(emu_client_t *client, const emu_hartip_t *request, emu_hartip_t *response) {
    uint32_t inactivity_ms = hart_get_u32(message_body(request), 1);
    response->status = find_refusal(client, request);
    if (response->status == HARTIP_STATUS_SUCCESS) {
        if (!client->has_session) {
            open_session(client, request);
        }
        if (client->inactivity_ms != inactivity_ms) {
            response->status = HARTIP_STATUS_ADJUSTED;
            inactivity_ms = client->inactivity_ms;
        }
    } else if (!client->has_session) {
        begin_audit(client, AUDIT_BAD_INITIATE);
    }
    hart_writer_t body = hart_writer_on(response->data, sizeof response->data);
    hart_put_u8(&body, hart_get_u8(message_body(request), 0));
    hart_put_uint(&body, inactivity_ms, 4);
    response->length = body.length;
    return true;
}

void session_end(emu_client_t *client, uint16_t audit_flags) {
    if (client->has_session) {
        client->audit.flags |= audit_flags;
        client->audit.disconnected_ns = client->server->now_ns;
        audit_update(client);
    }
    client->has_session = false;
    client->ended = true;
}

int64_t session_deadline(const emu_client_t *client) {
    if (!client->has_session) {
        return client->ended ? EMU_LOOP_NEVER : client->active_ns + TIME_TO_INITIATE_NS;
    }
    double time_ns = (double)client->inactivity_ms * NS_PER_MS *
                     server_station(client->server)->settings.timer_scale;
    return time_ns > 0 && time_ns < (double)INT64_MAX / 2 ? client->active_ns + (int64_t)time_ns
                                                          : EMU_LOOP_NEVER;
}
