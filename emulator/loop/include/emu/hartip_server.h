/* The HART-IP face of the devices on a loop: messages in, messages out, on the loop's clock.
 * Sockets and encryption are the caller's business. */
#ifndef EMU_HARTIP_SERVER_H
#define EMU_HARTIP_SERVER_H

#include "emu/loop.h"

typedef struct emu_hartip_server emu_hartip_server_t;
/* A TCP connection, or a UDP client's address. It has a session once it has asked for one. */
typedef struct emu_client emu_client_t;

typedef struct {
    bool secure;                       /* it speaks version 2, and refuses version 1 */
    int64_t epoch_ns;                  /* the loop's time 0, since 1970 */
    hart_traffic_observer_t *observer; /* sees every message; may be NULL */
    void *observer_context;
} emu_hartip_options_t;

/* The loop must have its devices, and outlive the server. */
emu_hartip_server_t *emu_hartip_create(emu_loop_t *loop, const emu_hartip_options_t *options,
                                       problem_t *problem);
/* Disconnect every client first. */
void emu_hartip_free(emu_hartip_server_t *server);

/* Publishes what is due, and ends idle sessions. Call it after each round of requests too. */
void emu_hartip_advance(emu_hartip_server_t *server, int64_t now_ns);
int64_t emu_hartip_next_due(const emu_hartip_server_t *server);

/* Gets one whole message. */
typedef void emu_client_sender_t(void *context, hart_bytes_t message);

/* NULL if memory runs out. The server numbers the session itself. */
emu_client_t *emu_client_connect(emu_hartip_server_t *server, const hart_session_t *peers,
                                 emu_client_sender_t *send, void *context, int64_t now_ns);
void emu_client_disconnect(emu_client_t *client, int64_t now_ns);

/* Takes a datagram, or bytes of a stream up to the end of one message, and returns how many. */
size_t emu_client_feed(emu_client_t *client, hart_bytes_t bytes, int64_t now_ns);

/* The session goes on at another port of the server. */
void emu_client_move(emu_client_t *client, uint16_t server_port);

bool emu_client_has_session(const emu_client_t *client);
/* It closed its session, was idle too long or sent nonsense: disconnect it. */
bool emu_client_has_ended(const emu_client_t *client);

#endif
