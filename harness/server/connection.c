/* One HART-IP client: its socket, its encryption, and what it has not yet been able to take. */
#include "parts.h"

#include "hartcheck/hartip.h"
#include "support/clock.h"

#include <stdlib.h>
#include <utlist.h>

#define MAX_UNSENT (1 << 20)
#define HANDSHAKE_TIME_NS (10 * NS_PER_SECOND)
#define TLS_HANDSHAKE_RECORD 22
#define TLS_MAX_RECORD 16384

struct connection {
    connection_t *prev, *next;
    const listener_t *listener;
    int socket; /* -1 for a UDP client that is still at the listener's port */
    peer_t peer;
    emu_client_t *client;
    bool has_spoken;
    bool failed;
    text_t unsent;
    tls_t *tls;
    int64_t handshake_deadline_ns;
};

static bool is_encrypted(const connection_t *connection) {
    return connection->tls != NULL && tls_is_established(connection->tls);
}

/* Sending */

static void flush(connection_t *connection) {
    text_t *unsent = &connection->unsent;
    ssize_t sent = send(connection->socket, unsent->data, unsent->length, MSG_NOSIGNAL);
    if (sent > 0) {
        unsent->length -= (size_t)sent;
        memmove(unsent->data, unsent->data + sent, unsent->length);
    }
    connection->failed |= (sent < 0 && !descriptor_must_wait()) || unsent->length > MAX_UNSENT;
}

static bool send_bytes(void *context, hart_bytes_t bytes) {
    connection_t *connection = context;
    if (!connection->listener->tcp) {
        /* A datagram that cannot go is lost, as any may be. */
        sendto(connection->socket >= 0 ? connection->socket : connection->listener->socket,
               bytes.data, bytes.length, 0, (const struct sockaddr *)&connection->peer.address,
               connection->peer.length);
    } else if (!connection->failed) {
        text_add_span(&connection->unsent, (const char *)bytes.data, bytes.length);
        connection->failed = connection->unsent.failed;
        flush(connection);
    }
    return !connection->failed;
}

static void move_to_own_port(connection_t *connection) {
    uint16_t port;
    connection->socket = listener_open_sibling(connection->listener, &port);
    if (connection->socket >= 0) {
        emu_client_move(connection->client, port);
    }
}

static void send_message(void *context, hart_bytes_t message) {
    connection_t *connection = context;
    if (is_encrypted(connection)) {
        connection->failed |= !tls_write(connection->tls, message, NULL);
        return;
    }
    if (connection->listener->server->options.udp_port_change && connection->socket < 0 &&
        emu_client_has_session(connection->client)) {
        move_to_own_port(connection);
    }
    send_bytes(connection, message);
}

/* Receiving */

static hart_bytes_t feed_message(connection_t *connection, hart_bytes_t bytes) {
    int64_t now_ns = connection->listener->server->now_ns;
    return hart_bytes_from(bytes, emu_client_feed(connection->client, bytes, now_ns));
}

static void start_tls(connection_t *connection) {
    const server_t *server = connection->listener->server;
    tls_options_t options = {.keys = server->keys,
                             .server = true,
                             .datagram = !connection->listener->tcp,
                             .send = send_bytes,
                             .context = connection};
    connection->tls = tls_new(&options, NULL);
    connection->failed |= connection->tls == NULL;
    connection->handshake_deadline_ns = server->now_ns + HANDSHAKE_TIME_NS;
}

static void take_encrypted(connection_t *connection, hart_bytes_t bytes) {
    tls_feed(connection->tls, bytes);
    tls_result_t result = TLS_DATA;
    problem_t problem;
    while (result == TLS_DATA) {
        uint8_t record[TLS_MAX_RECORD];
        hart_writer_t clear = hart_writer_on(record, sizeof record);
        result = tls_read(connection->tls, &clear, &problem);
        for (hart_bytes_t rest = hart_writer_bytes(&clear); rest.length > 0;) {
            rest = feed_message(connection, rest);
        }
    }
    if (result == TLS_FAILED) {
        problem_prefix(&problem, "a client was dropped");
        connection->listener->server->options.warn(problem.message);
    }
    connection->failed |= result != TLS_WAITING;
}

/* A UDP client repeats its session initiate if the response was lost. */
static bool is_repeated_initiate(const connection_t *connection, hart_bytes_t bytes) {
    hartip_message_t message;
    return !connection->listener->tcp && !is_encrypted(connection) &&
           emu_client_has_session(connection->client) &&
           hartip_parse(bytes, &message) == HART_PARSE_OK && hartip_is_plausible(&message) &&
           message.id == HARTIP_SESSION_INITIATE;
}

/* With keys, the handshake follows the session initiate or, for some clients, comes before it. */
static void take_bytes(connection_t *connection, hart_bytes_t bytes) {
    bool secure = connection->listener->server->keys != NULL;
    if (secure && !connection->has_spoken && hart_get_u8(bytes, 0) == TLS_HANDSHAKE_RECORD) {
        start_tls(connection);
    }
    connection->has_spoken = true;
    while (bytes.length > 0 && !connection->failed) {
        if (connection->tls != NULL && !is_repeated_initiate(connection, bytes)) {
            take_encrypted(connection, bytes);
            return;
        }
        bytes = feed_message(connection, bytes);
        if (secure && connection->tls == NULL && emu_client_has_session(connection->client)) {
            start_tls(connection);
        }
    }
}

static bool is_same_peer(const peer_t *a, const peer_t *b) {
    return a->length == b->length && memcmp(&a->address, &b->address, a->length) == 0;
}

static void on_ready(void *context) {
    connection_t *connection = context;
    if (connection->unsent.length > 0) {
        flush(connection);
        return;
    }
    uint8_t bytes[READ_SIZE];
    peer_t from = {.length = sizeof from.address};
    ssize_t length = recvfrom(connection->socket, bytes, sizeof bytes, 0,
                              (struct sockaddr *)&from.address, &from.length);
    bool tcp = connection->listener->tcp;
    if (length > 0 && (tcp || is_same_peer(&from, &connection->peer))) {
        take_bytes(connection, (hart_bytes_t){bytes, (size_t)length});
    }
    connection->failed |= tcp && (length == 0 || (length < 0 && !descriptor_must_wait()));
}

/* The set of connections */

static void close_connection(server_t *server, connection_t *connection) {
    tls_free(connection->tls);
    emu_client_disconnect(connection->client, server->now_ns);
    descriptor_close(connection->socket);
    text_free(&connection->unsent);
    DL_DELETE(server->connections, connection);
    free(connection);
}

/* Clients that connect and say nothing must not keep others out, so the oldest gives way. */
static bool make_room(server_t *server) {
    size_t count = 0;
    connection_t *idle = NULL;
    for (connection_t *other = server->connections; other != NULL; other = other->next) {
        count += !other->failed;
        if (idle == NULL && !other->failed && !emu_client_has_session(other->client)) {
            idle = other;
        }
    }
    if (count >= MAX_CONNECTIONS && idle != NULL) {
        idle->failed = true;
    }
    return count < MAX_CONNECTIONS || idle != NULL;
}

static hart_session_t describe_peers(const listener_t *listener, int socket, const peer_t *peer) {
    peer_t local = {.length = sizeof local.address};
    getsockname(socket >= 0 ? socket : listener->socket, (struct sockaddr *)&local.address,
                &local.length);
    return (hart_session_t){.tcp = listener->tcp,
                            .client = address_endpoint(&peer->address),
                            .server = address_endpoint(&local.address)};
}

connection_t *connection_open(const listener_t *listener, int socket, const peer_t *peer) {
    server_t *server = listener->server;
    hart_session_t peers = describe_peers(listener, socket, peer);
    connection_t *connection = make_room(server) ? malloc(sizeof *connection) : NULL;
    emu_client_t *client =
        connection != NULL
            ? emu_client_connect(server->hartip, &peers, send_message, connection, server->now_ns)
            : NULL;
    if (client == NULL) {
        free(connection);
        descriptor_close(socket);
        return NULL;
    }
    *connection =
        (connection_t){.listener = listener, .socket = socket, .peer = *peer, .client = client};
    DL_APPEND(server->connections, connection);
    return connection;
}

void connections_take_datagram(const listener_t *listener, const peer_t *peer, hart_bytes_t bytes) {
    connection_t *connection = listener->server->connections;
    while (connection != NULL &&
           (connection->listener != listener || !is_same_peer(&connection->peer, peer))) {
        connection = connection->next;
    }
    if (connection == NULL) {
        connection = connection_open(listener, -1, peer);
    }
    /* A session that has moved is no longer served at the listener's port. */
    if (connection != NULL && (connection->socket < 0 || is_repeated_initiate(connection, bytes))) {
        take_bytes(connection, bytes);
    }
}

void connections_watch(server_t *server, round_t *round) {
    for (connection_t *each = server->connections; each != NULL; each = each->next) {
        /* A client that does not read its answers is not read from either. */
        if (each->socket >= 0) {
            round_watch(round, each->socket, each->unsent.length > 0 ? POLLOUT : POLLIN, on_ready,
                        each);
        }
    }
}

static bool is_finished(const connection_t *connection, int64_t now_ns) {
    if (connection->failed || emu_client_has_ended(connection->client)) {
        return true;
    }
    if (connection->tls != NULL) {
        return !is_encrypted(connection) && now_ns >= connection->handshake_deadline_ns;
    }
    return !connection->listener->tcp && !emu_client_has_session(connection->client);
}

void connections_sweep(server_t *server, bool all) {
    for (connection_t *each = server->connections, *next; each != NULL; each = next) {
        next = each->next;
        if (all || is_finished(each, server->now_ns)) {
            close_connection(server, each);
        } else if (each->tls != NULL && !is_encrypted(each)) {
            tls_retransmit(each->tls);
        }
    }
}
