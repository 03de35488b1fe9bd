/* What the files of the server share. Times are on the loop's clock. */
#ifndef SERVER_PARTS_H
#define SERVER_PARTS_H

#include "emu/hartip_server.h"
#include "link/address.h"
#include "link/sockets.h"
#include "link/tls.h"
#include "server/server.h"

#include <poll.h>

#define MAX_LISTENERS 32
#define MAX_CONNECTIONS 64
#define MAX_PORTS 8
#define READ_SIZE 8192
#define MAX_WATCHED (1 + MAX_LISTENERS + MAX_CONNECTIONS + MAX_PORTS)

typedef struct connection connection_t;
typedef struct wire wire_t;
typedef struct control control_t;

typedef struct {
    server_t *server;
    int socket;
    bool tcp;
} listener_t;

typedef void ready_handler_t(void *context);

/* What one round waits for. */
typedef struct {
    struct pollfd descriptors[MAX_WATCHED];
    ready_handler_t *handlers[MAX_WATCHED];
    void *contexts[MAX_WATCHED];
    size_t count;
    int64_t due_ns;
} round_t;

struct server {
    emu_loop_t *loop;
    server_options_t options;
    int64_t start_ns; /* the monotonic clock at the loop's time 0 */
    int64_t now_ns;

    emu_hartip_server_t *hartip;
    tls_keys_t *keys;
    listener_t listeners[MAX_LISTENERS];
    size_t listener_count;
    connection_t *connections;
    wire_t *wire;
    control_t *control;
};

/* `handler` may be NULL, for a descriptor that only has to end the wait. */
void round_watch(round_t *round, int descriptor, short events, ready_handler_t *handler,
                 void *context);
void round_wake_by(round_t *round, int64_t due_ns);

/* Listening sockets */

bool listeners_open(server_t *server, const char *where, text_t *actual, problem_t *problem);
void listeners_watch(server_t *server, round_t *round);
/* A new UDP socket on the listener's address and a free port, or -1. */
int listener_open_sibling(const listener_t *listener, uint16_t *port);

/* HART-IP clients */

typedef struct {
    struct sockaddr_storage address;
    socklen_t length;
} peer_t;

/* It takes over `socket`, which is -1 for UDP. NULL if there is no room. */
connection_t *connection_open(const listener_t *listener, int socket, const peer_t *peer);
void connections_take_datagram(const listener_t *listener, const peer_t *peer, hart_bytes_t bytes);
void connections_watch(server_t *server, round_t *round);
/* Closes those that are done with, or with `all` every one. */
void connections_sweep(server_t *server, bool all);

/* Serial ports and pseudo-terminals, all on one pair of wires */

wire_t *wire_open(server_t *server, int64_t epoch_ns);
void wire_close(wire_t *wire);
bool wire_add_pty(wire_t *wire, const char *path, problem_t *problem);
bool wire_add_serial(wire_t *wire, const char *path, problem_t *problem);
void wire_watch(wire_t *wire, round_t *round);
/* Reads the ports, and moves the loop on to the present. */
bool wire_advance(wire_t *wire, problem_t *problem);

/* The control FIFO. It may be NULL everywhere. */

control_t *control_open(server_t *server, const char *path, problem_t *problem);
void control_close(control_t *control);
void control_watch(const control_t *control, round_t *round);
void control_read(control_t *control);

#endif
