#include "parts.h"

#include <stdlib.h>
#include <utlist.h>

emu_hartip_server_t *emu_hartip_create(emu_loop_t *loop, const emu_hartip_options_t *options,
                                       problem_t *problem) {
    emu_hartip_server_t *server = calloc(1, sizeof *server);
    if (server == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    server->loop = loop;
    server->options = *options;
    server->publish_primary = true;
    return server;
}

void emu_hartip_free(emu_hartip_server_t *server) {
    free(server);
}

void server_share_frame(emu_hartip_server_t *server, const station_t *sender,
                        const emu_frame_t *frame) {
    for (size_t i = 0; i < server->loop->count; i++) {
        station_t *station = &server->loop->modems[i]->station;
        if (station != sender) {
            station_advance(station, server->now_ns);
            station_overhear(station, frame);
        }
    }
}

void emu_hartip_advance(emu_hartip_server_t *server, int64_t now_ns) {
    server->now_ns = now_ns;
    for (emu_client_t *client = server->clients; client != NULL; client = client->next) {
        if (session_deadline(client) <= now_ns) {
            session_end(client, AUDIT_TIMED_OUT);
        }
    }
    publish_due_messages(server);
}

int64_t emu_hartip_next_due(const emu_hartip_server_t *server) {
    int64_t due_ns = EMU_LOOP_NEVER;
    for (const emu_client_t *client = server->clients; client != NULL; client = client->next) {
        due_ns = earlier(due_ns, session_deadline(client));
    }
    for (size_t i = 0; i < server->loop->count; i++) {
        due_ns = earlier(due_ns,
                         emu_instrument_next_publish(server->loop->modems[i]->station.instrument));
    }
    return due_ns;
}

emu_client_t *emu_client_connect(emu_hartip_server_t *server, const hart_session_t *peers,
                                 emu_client_sender_t *send, void *context, int64_t now_ns) {
    emu_client_t *client = calloc(1, sizeof *client);
    if (client == NULL) {
        return NULL;
    }
    client->server = server;
    client->send = send;
    client->context = context;
    client->primary = true;
    client->active_ns = now_ns;
    client->audit.peers = *peers;
    client->audit.peers.id = ++server->clients_seen;
    DL_APPEND(server->clients, client);
    return client;
}

void emu_client_disconnect(emu_client_t *client, int64_t now_ns) {
    client->server->now_ns = now_ns;
    session_end(client, AUDIT_ABORTED);
    DL_DELETE(client->server->clients, client);
    free(client);
}

void emu_client_move(emu_client_t *client, uint16_t server_port) {
    client->audit.peers.server.port = server_port;
}

bool emu_client_has_session(const emu_client_t *client) {
    return client->has_session;
}

bool emu_client_has_ended(const emu_client_t *client) {
    return client->ended;
}
