/* The main session of a HART-IP link. */
#include "client.h"

#include "support/clock.h"

#include <stdio.h>
#include <stdlib.h>

#define DEFAULT_INACTIVITY_NS (30 * NS_PER_SECOND)
#define MIN_KEEP_ALIVE_NS (100 * NS_PER_MS)
/* How long to wait for an answer that should not come. A remote server may have a loop behind it.
 */
#define LOCAL_SILENCE_NS (200 * NS_PER_MS)
#define REMOTE_SILENCE_NS NS_PER_SECOND
#define TIME_RESOLUTION_NS (100 * NS_PER_MS)
#define NOBODY_THERE (HART_COMM_ERROR | 0x04)
#define MAX_UNREAD_MESSAGES 4096

static connection_t *main_session(const client_t *client) {
    return client->sessions[LINK_MAIN_SESSION];
}

static void drop_main_session(client_t *client) {
    link_session_close(&client->link, LINK_MAIN_SESSION, false);
}

static bool explain_refusal(const client_t *client, const hartip_message_t *answer,
                            problem_t *problem) {
    const char *name = hartip_status_name(answer->status);
    const char *hint = "";
    if (answer->status == HARTIP_STATUS_BAD_VERSION ||
        answer->status == HARTIP_STATUS_NO_SECURITY) {
        hint = client->keys == NULL ? "; version 2 needs --key-file"
                                    : "; with a key, nothing is sent in clear";
    } else if (answer->status == HARTIP_STATUS_BAD_HOST_TYPE) {
        hint = "; try the other --master";
    }
    if (answer->type != HARTIP_RESPONSE || answer->id != HARTIP_SESSION_INITIATE) {
        return problem_set_device(problem, "session initiate got a message of type %u with id %u",
                                  answer->type, answer->id);
    }
    return problem_set_device(problem, "the server refused the session with status %u (%s)%s",
                              answer->status, name != NULL ? name : "unknown", hint);
}

static bool initiate(client_t *client, problem_t *problem) {
    const link_options_t *options = &client->link.options;
    int64_t inactivity_ns =
        options->inactivity_ns != 0 ? options->inactivity_ns : DEFAULT_INACTIVITY_NS;
    uint8_t body[5];
    hart_writer_t writer = hart_writer_on(body, sizeof body);
    hart_put_u8(&writer, !options->secondary);
    hart_put_uint(&writer, (uint64_t)earlier(inactivity_ns / NS_PER_MS, UINT32_MAX), 4);
    client_call_t call = {.id = HARTIP_SESSION_INITIATE,
                          .body = hart_writer_bytes(&writer),
                          .timeout_ns = client_timeout(client)};
    link_result_t result = client_call(client, main_session(client), &call, problem);
    if (result == LINK_SILENT) {
        return problem_set_device(
            problem, "no answer to session initiate: check %s",
            options->secondary
                ? "the host and the port, and try --master primary, as some servers take no other"
                : "the host, the port, any firewall, the other of udp:// and tcp://, whether the "
                  "server needs --key-file or is taken by another client, and --timeout");
    }
    if (result != LINK_OK) {
        return false;
    }
    /* The answer to our first datagram was lost, but its session is there. */
    if (call.answer.status == HARTIP_STATUS_SESSION_EXISTS && call.retransmissions > 0) {
        call.answer.body = call.body;
        return connection_begin_session(main_session(client), &call.answer, problem);
    }
    return connection_opens_session(&call.answer) || explain_refusal(client, &call.answer, problem);
}

static bool is_loopback(const hart_endpoint_t *endpoint) {
    static const uint8_t ipv6_loopback[16] = {[15] = 1};
    return endpoint->ipv6 ? memcmp(endpoint->address, ipv6_loopback, sizeof ipv6_loopback) == 0
                          : endpoint->address[0] == 127;
}

static bool open_main_session(client_t *client, const struct addrinfo *server, problem_t *problem) {
    connection_t *connection =
        connection_dial(&client->link, server, client->keys, ++client->connections, problem);
    client->sessions[LINK_MAIN_SESSION] = connection;
    if (connection == NULL || !initiate(client, problem)) {
        drop_main_session(client);
        return false;
    }
    client->server = server;
    client->is_loopback = is_loopback(&connection->peers.server);
    return true;
}

/* Takes in what has arrived, which is how a closed connection shows. */
static bool is_main_session_good(client_t *client) {
    connection_t *connection = main_session(client);
    hartip_message_t message;
    for (unsigned i = 0; i < MAX_UNREAD_MESSAGES &&
                         connection_receive(connection, 0, NULL, &message, NULL) == LINK_OK;
         i++) {
        client_keep_publish(client, connection, &message);
    }
    bool has_expired = connection->inactivity_ns > 0 &&
                       link_real_time() - connection->sent_ns >= connection->inactivity_ns;
    return connection->has_session && !has_expired && connection_is_in_step(connection);
}

bool client_connect(client_t *client, problem_t *problem) {
    if (main_session(client) != NULL && is_main_session_good(client)) {
        return true;
    }
    drop_main_session(client);
    if (client->server != NULL) {
        return open_main_session(client, client->server, problem) ||
               problem_prefix(problem, "cannot reach %s again", client->link.target);
    }
    for (const struct addrinfo *next = client->addresses; next != NULL; next = next->ai_next) {
        if (open_main_session(client, next, problem)) {
            return true;
        }
    }
    return problem_prefix(problem, "cannot reach %s", client->link.description);
}

/* Only a UDP session can be gone without a sign. */
static bool keep_alive(client_t *client, problem_t *problem) {
    client_call_t call = {.id = HARTIP_KEEP_ALIVE, .timeout_ns = client_timeout(client)};
    link_result_t result = client_call(client, main_session(client), &call, problem);
    if (result == LINK_SILENT && !client->link.abilities.tcp) {
        return problem_set_device(problem, "the session is gone: keep-alives get no answer");
    }
    return result != LINK_LOST;
}

static link_result_t lose_session(client_t *client, problem_t *problem) {
    drop_main_session(client);
    problem_prefix(problem, "%s", client->link.target);
    return LINK_LOST;
}

static int64_t answer_timeout(const client_t *client, const link_request_t *request) {
    if (request->timeout_ns != 0) {
        return request->timeout_ns;
    }
    if (!request->expect_silence || client->link.options.timeout_ns != 0) {
        return client_timeout(client);
    }
    int64_t least_ns = client->is_loopback ? LOCAL_SILENCE_NS : REMOTE_SILENCE_NS;
    return earlier(later(least_ns, 2 * client->slowest_ns), client_timeout(client));
}

/* Where a loop would stay silent, FieldComm's reference server sends a communication error with a
 * reserved bit as its only cause. That is no answer of the device, and is not judged as one. */
static bool says_nobody_is_there(hart_bytes_t bytes) {
    hart_frame_t frame;
    return hart_frame_parse(bytes, &frame) == HART_PARSE_OK && frame.checksum_ok &&
           frame.has_status && frame.code == NOBODY_THERE;
}

static link_result_t take_answer(client_t *client, const client_call_t *call, link_answer_t *answer,
                                 problem_t *problem) {
    const hartip_message_t *message = &call->answer;
    answer->hartip_status = message->status;
    answer->wrong_sequence = call->wrong_sequence;
    answer->response_ns = link_real_time() - call->sent_ns;
    if (message->type == HARTIP_NAK || message->type == HARTIP_ERROR) {
        bool is_closed = message->body.length == 1 && message->body.data[0] == 0;
        problem_set_device(problem, is_closed ? "the server has closed the session"
                                              : "the server refused the HART-IP message");
        return is_closed ? lose_session(client, problem) : LINK_GARBLED;
    }
    if (message->type != HARTIP_RESPONSE || message->id != HARTIP_TOKEN_PASSING) {
        problem_set_device(problem, "it is a HART-IP message of type %u with id %u", message->type,
                           message->id);
        return LINK_GARBLED;
    }
    answer->nobody_there = says_nobody_is_there(client_frame_bytes(message));
    if (!answer->nobody_there) {
        link_answer_set_bytes(answer, client_frame_bytes(message));
    }
    if (answer->length == 0) {
        return LINK_SILENT;
    }
    if (!call->wrong_sequence) {
        /* It fades, so that one stall does not lengthen every later wait. */
        client->slowest_ns =
            later(answer->response_ns, client->slowest_ns - client->slowest_ns / 16);
    }
    return LINK_OK;
}

static link_result_t client_exchange(link_t *link, const link_request_t *request,
                                     link_answer_t *answer, problem_t *problem) {
    client_t *client = (client_t *)link;
    if (!client_connect(client, problem)) {
        return link_is_interrupted(link) ? link_interruption(problem) : LINK_LOST;
    }
    client_call_t call = {.id = HARTIP_TOKEN_PASSING,
                          .body = request->frame,
                          .timeout_ns = answer_timeout(client, request),
                          .send_once = request->expect_silence};
    link_result_t result = client_call(client, main_session(client), &call, problem);
    answer->sent_ns = call.sent_ns;
    answer->retransmissions = call.retransmissions;
    if (result == LINK_OK) {
        return take_answer(client, &call, answer, problem);
    }
    bool is_in_doubt = result == LINK_SILENT && call.retransmissions > 0;
    if (result == LINK_LOST || (is_in_doubt && !keep_alive(client, problem))) {
        return lose_session(client, problem);
    }
    return result;
}

static int64_t keep_alive_due(const connection_t *connection) {
    if (connection->inactivity_ns == 0 || !connection_is_in_step(connection)) {
        return INT64_MAX;
    }
    return connection->sent_ns + later(connection->inactivity_ns / 2, MIN_KEEP_ALIVE_NS);
}

/* A session that ends while no request is waiting is no loss: the next request opens another. */
static link_result_t client_listen(link_t *link, int64_t deadline_ns, problem_t *problem) {
    client_t *client = (client_t *)link;
    connection_t *connection = main_session(client);
    if (connection == NULL || !connection->has_session) {
        link_await(-1, 0, deadline_ns, link->options.interrupted);
        return LINK_SILENT;
    }
    int64_t due_ns = keep_alive_due(connection);
    if (link_real_time() >= due_ns) {
        if (!is_main_session_good(client) || !keep_alive(client, problem)) {
            drop_main_session(client);
        }
        return LINK_OK;
    }
    hartip_message_t message;
    link_result_t result = connection_receive(connection, earlier(deadline_ns, due_ns),
                                              link->options.interrupted, &message, problem);
    if (result == LINK_OK) {
        client_keep_publish(client, connection, &message);
    }
    return result == LINK_LOST ? LINK_SILENT : result;
}

static bool client_reconnect(link_t *link, problem_t *problem) {
    link_session_close(link, LINK_MAIN_SESSION, true);
    return client_connect((client_t *)link, problem);
}

static int64_t client_now(const link_t *link) {
    (void)link;
    return link_real_time();
}

static void client_close(link_t *link) {
    client_t *client = (client_t *)link;
    for (unsigned session = LINK_MAX_SESSIONS; session-- > 0;) {
        link_session_close(link, session, true);
    }
    if (client->addresses != NULL) {
        freeaddrinfo(client->addresses);
    }
    tls_keys_free(client->keys);
    free(client);
}

static const link_operations_t client_operations = {
    .now = client_now,
    .exchange = client_exchange,
    .listen = client_listen,
    .reconnect = client_reconnect,
    .close = client_close,
};

static void describe(link_t *link, const address_t *address) {
    bool is_secure = link->options.key_file != NULL;
    link->abilities = (link_abilities_t){.other_master = true,
                                         .hartip = true,
                                         .secure = is_secure,
                                         .tcp = address->tcp,
                                         .time_resolution_ns = TIME_RESOLUTION_NS};
    snprintf(link->description, sizeof link->description, "%s port %u (HART-IP version %d over %s)",
             address->host, address->port, is_secure ? 2 : 1, address->tcp ? "TCP" : "UDP");
    link->advice = "that the server has such a device, and --timeout if it is slow to reach it";
}

link_t *hartip_link_open(const char *url, const link_options_t *options, problem_t *problem) {
    address_t address;
    if (!address_parse(url, &address, problem)) {
        return NULL;
    }
    if (address.port == 0) {
        problem_set(problem, "'%s': no server listens on port 0", url);
        return NULL;
    }
    client_t *client = calloc(1, sizeof *client);
    if (client == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    client->link.operations = &client_operations;
    client->link.options = *options;
    describe(&client->link, &address);
    if (options->key_file != NULL) {
        client->keys = tls_keys_read(options->key_file, problem);
    }
    if (options->key_file == NULL || client->keys != NULL) {
        client->addresses = address_resolve(&address, problem);
    }
    if (client->addresses == NULL) {
        client_close(&client->link);
        return NULL;
    }
    return &client->link;
}
