/* A socket to a HART-IP server, with TLS or DTLS on it once that has been started. */
#ifndef LINK_HARTIP_CHANNEL_H
#define LINK_HARTIP_CHANNEL_H

#include "link/address.h"
#include "link/exchange.h"
#include "link/tls.h"

#define CHANNEL_MAX_READ 65536

typedef struct {
    int descriptor;
    bool tcp;
    struct sockaddr_storage server;
    socklen_t server_length;
    hart_endpoint_t local;
    bool port_may_change; /* UDP: the next answer may come from any port of the server */
    tls_t *tls;
} channel_t;

bool channel_open(channel_t *channel, const struct addrinfo *server, int64_t deadline_ns,
                  const volatile sig_atomic_t *interrupted, problem_t *problem);
void channel_close(channel_t *channel);

/* Does the client's handshake. `early` is what already came after the last clear message. */
bool channel_secure(channel_t *channel, const tls_keys_t *keys, hart_bytes_t early,
                    int64_t deadline_ns, problem_t *problem);

bool channel_send(channel_t *channel, hart_bytes_t bytes, problem_t *problem);
/* Appends bytes of the stream, or one datagram. `received` needs room for CHANNEL_MAX_READ. */
link_result_t channel_receive(channel_t *channel, int64_t deadline_ns,
                              const volatile sig_atomic_t *interrupted, hart_writer_t *received,
                              problem_t *problem);

#endif
