#include "connection.h"

#include "backend.h"
#include "support/clock.h"

#include <stdlib.h>

/* Half of the shortest publishing period. */
#define REPEAT_WINDOW_NS (25 * NS_PER_MS)
#define MIN_CONNECT_TIMEOUT_NS (5 * NS_PER_SECOND)

static int64_t connect_deadline(const link_t *link) {
    return link_real_time() + later(link->options.timeout_ns, MIN_CONNECT_TIMEOUT_NS);
}

connection_t *connection_dial(link_t *link, const struct addrinfo *server, const tls_keys_t *keys,
                              uint64_t id, problem_t *problem) {
    connection_t *connection = calloc(1, sizeof *connection);
    if (connection == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    channel_t *channel = &connection->channel;
    if (!channel_open(channel, server, connect_deadline(link), link->options.interrupted,
                      problem)) {
        free(connection);
        return NULL;
    }
    connection->link = link;
    connection->keys = keys;
    connection->peers = (hart_session_t){.id = id, .tcp = channel->tcp, .client = channel->local};
    return connection;
}

static void emit(connection_t *connection, hart_traffic_kind_t kind, hart_bytes_t bytes,
                 bool from_server) {
    connection->peers.server = address_endpoint(&connection->channel.server);
    link_emit(connection->link, (hart_traffic_t){.kind = kind,
                                                 .bytes = bytes,
                                                 .time_ns = link_real_time(),
                                                 .session = &connection->peers,
                                                 .from_server = from_server});
}

static void end(connection_t *connection, bool by_server) {
    if (!connection->is_lost) {
        emit(connection, HART_TRAFFIC_CLOSED, (hart_bytes_t){0}, by_server);
        channel_close(&connection->channel);
        connection->is_lost = true;
        connection->has_session = false;
    }
}

void connection_hang_up(connection_t *connection) {
    if (connection != NULL) {
        end(connection, false);
        text_free(&connection->unfinished);
        free(connection);
    }
}

static bool check_usable(const connection_t *connection, problem_t *problem) {
    return !connection->is_lost || problem_set_device(problem, "the connection is closed");
}

/* Shows the whole messages among what was sent, and keeps the rest, which a stream continues. */
static void follow_sent(connection_t *connection, hart_bytes_t bytes) {
    text_t *unfinished = &connection->unfinished;
    text_add_span(unfinished, (const char *)bytes.data, bytes.length);
    hart_bytes_t rest = {(const uint8_t *)unfinished->data, unfinished->length};
    hartip_message_t message;
    hart_parse_t parsed;
    while ((parsed = hartip_parse(rest, &message)) == HART_PARSE_OK) {
        emit(connection, HART_TRAFFIC_HARTIP, hart_bytes_slice(rest, 0, message.length), false);
        if (message.id == HARTIP_SESSION_INITIATE && !connection->has_session) {
            connection->channel.port_may_change = true;
        }
        rest = hart_bytes_from(rest, message.length);
    }
    if (rest.length > 0 && (parsed == HART_PARSE_INVALID || !connection->channel.tcp)) {
        emit(connection, HART_TRAFFIC_NOISE, rest, false);
        connection->is_out_of_step = connection->channel.tcp;
        rest.length = 0;
    }
    if (rest.length > 0) {
        memmove(unfinished->data, rest.data, rest.length);
    }
    unfinished->length = rest.length;
}

/* All that may be sent in clear when there is a key: one whole message that holds no command. */
static bool is_harmless_in_clear(hart_bytes_t bytes) {
    hartip_message_t message;
    return hartip_parse(bytes, &message) == HART_PARSE_OK && message.length == bytes.length &&
           message.id <= HARTIP_KEEP_ALIVE;
}

bool connection_send(connection_t *connection, hart_bytes_t bytes, problem_t *problem) {
    if (!check_usable(connection, problem)) {
        return false;
    }
    if (connection->keys != NULL && connection->channel.tls == NULL &&
        !is_harmless_in_clear(bytes)) {
        return problem_set(problem, "with a key, this is not sent before the handshake");
    }
    if (!channel_send(&connection->channel, bytes, problem)) {
        end(connection, true);
        return false;
    }
    connection->sent_ns = link_real_time();
    follow_sent(connection, bytes);
    return true;
}

bool connection_request(connection_t *connection, uint8_t id, uint16_t sequence, hart_bytes_t body,
                        problem_t *problem) {
    uint8_t bytes[HARTIP_HEADER_LENGTH + LINK_MAX_ANSWER];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    hartip_message_t message = {.version = connection->keys != NULL ? 2 : 1,
                                .type = HARTIP_REQUEST,
                                .id = id,
                                .sequence = sequence,
                                .body = body};
    if (!hartip_build(&writer, &message)) {
        return problem_set(problem, "the request is too long");
    }
    return connection_send(connection, hart_writer_bytes(&writer), problem);
}

static hart_bytes_t unread(const connection_t *connection) {
    return (hart_bytes_t){connection->received + connection->taken,
                          connection->received_length - connection->taken};
}

bool connection_opens_session(const hartip_message_t *message) {
    return message->type == HARTIP_RESPONSE && message->id == HARTIP_SESSION_INITIATE &&
           (message->status == HARTIP_STATUS_SUCCESS || message->status == HARTIP_STATUS_ADJUSTED ||
            message->status == HARTIP_STATUS_INSECURE_SESSION);
}

static bool secure(connection_t *connection, const hartip_message_t *answer, problem_t *problem) {
    hart_bytes_t early = unread(connection);
    connection->taken = connection->received_length;
    if (answer->version < 2) {
        return problem_set_device(problem,
                                  "the server speaks only version 1, which has no security; "
                                  "with a key, nothing is sent in clear");
    }
    return channel_secure(&connection->channel, connection->keys, early,
                          connect_deadline(connection->link), problem) ||
           problem_prefix(problem, "no secure session (check the identity and the key)");
}

bool connection_begin_session(connection_t *connection, const hartip_message_t *message,
                              problem_t *problem) {
    connection->has_session = true;
    connection->channel.port_may_change = false;
    connection->inactivity_ns = hart_get_u32(message->body, 1) * NS_PER_MS;
    return connection->keys == NULL || connection->channel.tls != NULL ||
           secure(connection, message, problem);
}

static bool follow_session(connection_t *connection, const hartip_message_t *message,
                           problem_t *problem) {
    if (message->type == HARTIP_RESPONSE && message->id == HARTIP_SESSION_CLOSE) {
        connection->has_session = false;
    }
    return !connection_opens_session(message) || connection->has_session ||
           connection_begin_session(connection, message, problem);
}

bool connection_is_in_step(const connection_t *connection) {
    return !connection->is_out_of_step && connection->unfinished.length == 0;
}

link_result_t connection_give_up(connection_t *connection, hartip_message_t *message,
                                 problem_t *problem) {
    hart_bytes_t rest = unread(connection);
    if (rest.length == 0) {
        return LINK_SILENT;
    }
    connection->taken = connection->received_length;
    connection->is_out_of_step = connection->channel.tcp;
    *message = (hartip_message_t){0};
    bool is_cut = hartip_parse(rest, message) == HART_PARSE_TRUNCATED &&
                  rest.length >= HARTIP_HEADER_LENGTH && hartip_is_plausible(message);
    emit(connection, is_cut ? HART_TRAFFIC_HARTIP : HART_TRAFFIC_NOISE, rest, true);
    message->body = rest;
    if (is_cut) {
        problem_set_device(problem, "a HART-IP message states a length of %u, but has %zu bytes",
                           message->length, rest.length);
    } else {
        problem_set_device(problem, "%zu bytes came that are no HART-IP message", rest.length);
    }
    return LINK_GARBLED;
}

static link_result_t read_more(connection_t *connection, int64_t deadline_ns,
                               const volatile sig_atomic_t *interrupted, problem_t *problem) {
    hart_bytes_t rest = unread(connection);
    memmove(connection->received, rest.data, rest.length);
    hart_writer_t writer = hart_writer_on(connection->received, sizeof connection->received);
    writer.length = rest.length;
    link_result_t result =
        channel_receive(&connection->channel, deadline_ns, interrupted, &writer, problem);
    connection->taken = 0;
    connection->received_length = writer.length;
    return result;
}

/* A network may deliver a datagram twice. The time counts too, as a server may number all its
 * publishes alike. */
static bool is_repeated_publish(connection_t *connection, const hartip_message_t *message,
                                hart_bytes_t bytes) {
    if (connection->channel.tcp || message->type != HARTIP_PUBLISH) {
        return false;
    }
    link_answer_t *last = &connection->last_publish;
    if (link_real_time() - last->ended_ns < REPEAT_WINDOW_NS &&
        hart_bytes_equal(bytes, (hart_bytes_t){last->bytes, last->length})) {
        return true;
    }
    link_answer_set_bytes(last, bytes);
    last->ended_ns = link_real_time();
    return false;
}

link_result_t connection_receive(connection_t *connection, int64_t deadline_ns,
                                 const volatile sig_atomic_t *interrupted,
                                 hartip_message_t *message, problem_t *problem) {
    link_result_t result = check_usable(connection, problem) ? LINK_OK : LINK_LOST;
    while (result == LINK_OK) {
        hart_bytes_t rest = unread(connection);
        hart_parse_t parsed = hartip_parse(rest, message);
        if (parsed == HART_PARSE_OK) {
            connection->taken += message->length;
            hart_bytes_t bytes = hart_bytes_slice(rest, 0, message->length);
            emit(connection, HART_TRAFFIC_HARTIP, bytes, true);
            if (is_repeated_publish(connection, message, bytes)) {
                continue;
            }
            if (follow_session(connection, message, problem)) {
                return LINK_OK;
            }
            result = LINK_LOST;
        } else if (rest.length > 0 && (parsed == HART_PARSE_INVALID || !connection->channel.tcp)) {
            return connection_give_up(connection, message, problem);
        } else {
            result = read_more(connection, deadline_ns, interrupted, problem);
        }
    }
    if (result == LINK_LOST) {
        connection_give_up(connection, message, NULL);
        end(connection, true);
    }
    return result;
}
