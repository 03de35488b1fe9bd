/* TLS and DTLS with a pre-shared key, for either end of a HART-IP version 2 session. It does no
 * I/O: what arrives is fed in, and what is to leave goes to a callback. */
#ifndef LINK_TLS_H
#define LINK_TLS_H

#include "hartcheck/types.h"
#include "support/problem.h"

typedef struct tls_keys tls_keys_t;
typedef struct tls tls_t;

/* Reads lines of IDENTITY:HEXKEY. A client uses the first; a server accepts any of them. */
tls_keys_t *tls_keys_read(const char *path, problem_t *problem);
/* Wipes the keys. They have to outlive each tls_t that uses them. */
void tls_keys_free(tls_keys_t *keys);

/* Sends bytes of the stream, or one datagram. */
typedef bool tls_sender_t(void *context, hart_bytes_t bytes);

typedef struct {
    const tls_keys_t *keys;
    bool server;
    bool datagram;
    tls_sender_t *send;
    void *context;
} tls_options_t;

typedef enum {
    TLS_DATA,
    TLS_WAITING, /* for more to be fed */
    TLS_CLOSED,
    TLS_FAILED,
} tls_result_t;

tls_t *tls_new(const tls_options_t *options, problem_t *problem);
/* Tells the peer first, if the handshake was completed. */
void tls_free(tls_t *tls);

/* Hands over bytes of the stream, or one datagram. Then call tls_read until it has no data. */
void tls_feed(tls_t *tls, hart_bytes_t bytes);
/* Moves the handshake on, and appends one record's clear text. */
tls_result_t tls_read(tls_t *tls, hart_writer_t *clear, problem_t *problem);
/* Moves the handshake on, and reads nothing. False if it has failed. */
bool tls_shake_hands(tls_t *tls, problem_t *problem);
bool tls_is_established(const tls_t *tls);
bool tls_write(tls_t *tls, hart_bytes_t clear, problem_t *problem);

/* Repeats a DTLS handshake flight whose time is up. Call it a few times a second until then. */
void tls_retransmit(tls_t *tls);

#endif
