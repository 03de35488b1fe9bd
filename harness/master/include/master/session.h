/* HART-IP messages as they are, for testing the server itself. They pass the access gate too. */
#ifndef MASTER_SESSION_H
#define MASTER_SESSION_H

#include "hartcheck/hartip.h"
#include "master/master.h"

/* The session that the master's own requests use. The others are numbered from 1. */
#define MASTER_MAIN_SESSION 0
#define MASTER_MAX_SESSIONS 32

/* A further connection to the server, on which nothing is sent, not even a session initiate or a
 * keep-alive. On a secure link, the handshake follows the answer to an initiate by itself. */
bool master_session_open(master_t *master, unsigned *session, problem_t *problem);
/* Drops the connection, after a session close message if `politely` and a session is open on it.
 * The main session opens again with the next request. */
void master_session_close(master_t *master, unsigned session, bool politely);
/* Closes all but the main one, politely. */
void master_session_close_all(master_t *master);

/* The version that this link speaks. */
uint8_t master_session_version(const master_t *master);

/* Sends any bytes as one write or datagram. MASTER_ANSWERED stands for "sent". */
master_outcome_t master_session_send(master_t *master, unsigned session, hart_bytes_t bytes,
                                     problem_t *problem);
/* The next message of any type, which holds until the next call on the master. MASTER_SILENT after
 * the timeout (0 for the link's), MASTER_GARBLED for bytes that are no whole message (they are in
 * `body`), and MASTER_LOST once the server has closed the connection. */
master_outcome_t master_session_receive(master_t *master, unsigned session, int64_t timeout_ns,
                                        hartip_message_t *message, problem_t *problem);

#endif
