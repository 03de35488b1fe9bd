/* HART-IP messages on one channel. It follows the session that they open and close, starts the
 * handshake of version 2, and shows each message to the link's observers. */
#ifndef LINK_HARTIP_CONNECTION_H
#define LINK_HARTIP_CONNECTION_H

#include "channel.h"

#include "support/text.h"

#define CONNECTION_RECENT_REQUESTS 8

typedef struct {
    link_t *link;
    const tls_keys_t *keys; /* NULL for version 1 */
    channel_t channel;
    hart_session_t peers;
    bool is_lost;
    bool is_out_of_step; /* TCP: nobody can tell where the next message starts */
    bool has_session;
    int64_t inactivity_ns; /* as granted; 0 for no limit */
    int64_t sent_ns;
    uint16_t sequence;
    int64_t unanswered_ns[CONNECTION_RECENT_REQUESTS]; /* when each was sent, by number; or 0 */
    text_t unfinished;
    link_answer_t last_publish;

    uint8_t received[2 * CHANNEL_MAX_READ];
    size_t received_length;
    size_t taken;
} connection_t;

connection_t *connection_dial(link_t *link, const struct addrinfo *server, const tls_keys_t *keys,
                              uint64_t id, problem_t *problem);
/* It may be NULL. */
void connection_hang_up(connection_t *connection);

bool connection_send(connection_t *connection, hart_bytes_t bytes, problem_t *problem);
/* Sends a request with that id and sequence number. */
bool connection_request(connection_t *connection, uint8_t id, uint16_t sequence, hart_bytes_t body,
                        problem_t *problem);

/* The message holds until the next call. With LINK_GARBLED its body is the bytes that were none. */
link_result_t connection_receive(connection_t *connection, int64_t deadline_ns,
                                 const volatile sig_atomic_t *interrupted,
                                 hartip_message_t *message, problem_t *problem);
/* For when the rest of a message is overdue: LINK_GARBLED if a part had come, else LINK_SILENT. */
link_result_t connection_give_up(connection_t *connection, hartip_message_t *message,
                                 problem_t *problem);

/* Whether both ends agree that the next byte starts a message. */
bool connection_is_in_step(const connection_t *connection);

bool connection_opens_session(const hartip_message_t *message);
/* Receiving does this for each message that opens a session. */
bool connection_begin_session(connection_t *connection, const hartip_message_t *message,
                              problem_t *problem);

#endif
