/* The HART-IP link: a main session that looks after itself, and others that a test drives. */
#ifndef LINK_HARTIP_CLIENT_H
#define LINK_HARTIP_CLIENT_H

#include "backend.h"
#include "connection.h"

typedef struct {
    link_t link;
    struct addrinfo *addresses;
    const struct addrinfo *server; /* the one of them that answered, or NULL */
    tls_keys_t *keys;
    connection_t *sessions[LINK_MAX_SESSIONS];
    uint64_t connections;
    bool is_loopback;
    bool ignores_sequence;     /* the server has been seen to number its answers wrongly */
    link_answer_t misnumbered; /* holds the body of such an answer */
    int64_t slowest_ns;
} client_t;

typedef struct {
    uint8_t id;
    hart_bytes_t body;
    int64_t timeout_ns;
    bool send_once;

    /* The outcome. */
    hartip_message_t answer;
    bool wrong_sequence;
    unsigned retransmissions;
    int64_t sent_ns;
} client_call_t;

int64_t client_timeout(const client_t *client);

/* Sends a request and waits for its answer, keeping the publishes that come in between. On UDP it
 * is sent again if need be. */
link_result_t client_call(client_t *client, connection_t *connection, client_call_t *call,
                          problem_t *problem);
/* Keeps the message if it is a publish on the main session. */
void client_keep_publish(client_t *client, const connection_t *connection,
                         const hartip_message_t *message);

/* The body of a token-passing message, less any preambles. */
hart_bytes_t client_frame_bytes(const hartip_message_t *message);

/* Makes sure that the main session is open. */
bool client_connect(client_t *client, problem_t *problem);

#endif
