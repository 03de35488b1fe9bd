/* udp://HOST[:PORT] and tcp://HOST[:PORT]. An IPv6 host is written in brackets. */
#ifndef LINK_ADDRESS_H
#define LINK_ADDRESS_H

#include "hartcheck/traffic.h"
#include "support/problem.h"

#include <netdb.h>
#include <sys/socket.h>

typedef struct {
    bool tcp;
    char host[256];
    uint16_t port; /* 5094 if none was given; may be 0 */
} address_t;

/* Whether the text starts with udp:// or tcp://. */
bool address_is_network(const char *text);
bool address_parse(const char *text, address_t *address, problem_t *problem);

/* The socket addresses of the host, for freeaddrinfo(). */
struct addrinfo *address_resolve(const address_t *address, problem_t *problem);

hart_endpoint_t address_endpoint(const struct sockaddr_storage *socket_address);

#endif
