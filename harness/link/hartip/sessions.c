/* The sessions of a HART-IP link, message by message. */
#include "client.h"

#include "support/clock.h"

#define CLOSE_TIMEOUT_NS (500 * NS_PER_MS)

static connection_t *connection_of(const link_t *link, unsigned session) {
    return ((const client_t *)link)->sessions[session];
}

bool link_has_session(const link_t *link, unsigned session) {
    return link->abilities.hartip && session < LINK_MAX_SESSIONS &&
           (session == LINK_MAIN_SESSION || connection_of(link, session) != NULL);
}

uint64_t link_main_session(const link_t *link) {
    const connection_t *connection = connection_of(link, LINK_MAIN_SESSION);
    return connection != NULL && connection->has_session ? connection->peers.id : 0;
}

bool link_session_open(link_t *link, unsigned *session, problem_t *problem) {
    client_t *client = (client_t *)link;
    if (client->server == NULL && !client_connect(client, problem)) {
        return false;
    }
    for (*session = 1; *session < LINK_MAX_SESSIONS; ++*session) {
        if (client->sessions[*session] == NULL) {
            client->sessions[*session] =
                connection_dial(link, client->server, client->keys, ++client->connections, problem);
            return client->sessions[*session] != NULL;
        }
    }
    return problem_set(problem, "no more than %d sessions can be open", LINK_MAX_SESSIONS);
}

void link_session_close(link_t *link, unsigned session, bool politely) {
    client_t *client = (client_t *)link;
    connection_t *connection = client->sessions[session];
    if (politely && connection != NULL && connection->has_session &&
        connection_is_in_step(connection)) {
        client_call_t call = {
            .id = HARTIP_SESSION_CLOSE, .timeout_ns = CLOSE_TIMEOUT_NS, .send_once = true};
        client_call(client, connection, &call, NULL);
    }
    connection_hang_up(connection);
    client->sessions[session] = NULL;
}

hart_bytes_t link_session_unfinished(const link_t *link, unsigned session) {
    const connection_t *connection = connection_of(link, session);
    if (connection == NULL) {
        return (hart_bytes_t){0};
    }
    return (hart_bytes_t){(const uint8_t *)connection->unfinished.data,
                          connection->unfinished.length};
}

bool link_session_send(link_t *link, unsigned session, hart_bytes_t bytes, problem_t *problem) {
    bool continues = link_session_unfinished(link, session).length > 0;
    if (session == LINK_MAIN_SESSION && !continues && !client_connect((client_t *)link, problem)) {
        return false;
    }
    return connection_send(connection_of(link, session), bytes, problem);
}

link_result_t link_session_receive(link_t *link, unsigned session, int64_t timeout_ns,
                                   hartip_message_t *message, problem_t *problem) {
    client_t *client = (client_t *)link;
    connection_t *connection = client->sessions[session];
    if (connection == NULL) {
        problem_set_device(problem, "the connection is closed");
        return LINK_LOST;
    }
    int64_t deadline_ns =
        link_real_time() + (timeout_ns != 0 ? timeout_ns : client_timeout(client));
    link_result_t result =
        connection_receive(connection, deadline_ns, link->options.interrupted, message, problem);
    if (result != LINK_SILENT) {
        return result;
    }
    return link_is_interrupted(link) ? link_interruption(problem)
                                     : connection_give_up(connection, message, problem);
}
