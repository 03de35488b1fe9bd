/* Serves an emulated loop in real time: on sockets, pseudo-terminals and serial ports at once. */
#ifndef SERVER_SERVER_H
#define SERVER_SERVER_H

#include "emu/loop.h"
#include "link/port.h"
#include "support/text.h"

typedef struct server server_t;

typedef struct {
    const char *key_file;     /* with it, HART-IP is version 2 only */
    const char *control_path; /* a FIFO to make, for the lines of emu_loop_control */
    bool udp_port_change;     /* each UDP session moves to a port of its own */
    port_options_t port;
    hart_traffic_observer_t *observer; /* may be NULL */
    void *observer_context;
    /* Hears of trouble that does not stop the server. */
    void (*warn)(const char *message);
} server_options_t;

/* The loop must outlive the server. */
server_t *server_open(emu_loop_t *loop, const server_options_t *options, problem_t *problem);
/* Removes the links and the FIFO that it made. */
void server_close(server_t *server);

/* `where` is udp://HOST:PORT, tcp://HOST:PORT, pty:PATH or serial:PORT. It is appended to `actual`
 * with the real port in place of port 0. */
bool server_listen(server_t *server, const char *where, text_t *actual, problem_t *problem);

/* Waits a moment at most for something to do, and does it. False if a port has gone, or if the Lua
 * of a fault or a profile has broken. */
bool server_serve(server_t *server, problem_t *problem);

#endif
