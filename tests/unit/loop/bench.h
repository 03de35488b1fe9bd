/* A master on an emulated loop, and a HART-IP client of it, for tests to drive with literal bytes.
 * The standard device has long address 23 92 00 00 01, as in the examples of the data link. */
#ifndef TESTS_BENCH_H
#define TESTS_BENCH_H

#include "emu/hartip_server.h"
#include "hartcheck/frame.h"
#include "support/clock.h"
#include "unit.h"

#define CT HART_CHARACTER_NS
#define PREAMBLES "ff ff ff ff ff "

/* Replaces the loop of the test before with one standard device. `fault` is Lua text, or NULL. */
emu_loop_t *bench_open(const char *fault);
/* Adds another standard device, or one with this profile text. */
void bench_add(const char *profile, const char *fault);

/* Sends back to back, from now. The character at `damaged_at` has `errors`. */
void bench_send_damaged(const char *hex, size_t damaged_at, uint8_t errors);
void bench_send(const char *hex);

typedef struct {
    hart_bytes_t frame; /* from the delimiter on; holds until the next is heard */
    unsigned preambles;
    int64_t start_ns;
    int64_t end_ns;
    uint8_t errors;
} heard_t;

/* The next frame that begins within a second. Its length is 0 if there is none. */
heard_t bench_hear(void);
/* Sends preambles, the bytes and their check byte. Gives the answer less its check byte, once that
 * has been found right. */
hart_bytes_t bench_ask(const char *hex);

typedef struct {
    emu_client_t *client;
    uint8_t bytes[8192];
    hart_writer_t received;
} peer_t;

emu_hartip_server_t *bench_serve(bool secure);
peer_t *bench_connect(bool tcp);
/* Moves the time of the HART-IP server on. */
void bench_pass(int64_t duration_ns);
/* These give all that the peer has been sent since the last of them. */
hart_bytes_t bench_call(peer_t *peer, const char *hex);
hart_bytes_t bench_collect(peer_t *peer);

#endif
