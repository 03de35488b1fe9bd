#include "link/address.h"

#include "hartcheck/hartip.h"

#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>

#define SCHEME_LENGTH 6

bool address_is_network(const char *text) {
    return strncmp(text, "udp://", SCHEME_LENGTH) == 0 ||
           strncmp(text, "tcp://", SCHEME_LENGTH) == 0;
}

static bool parse_port(const char *text, uint16_t *port) {
    size_t digits = strspn(text, "0123456789");
    unsigned long number = strtoul(text, NULL, 10);
    *port = (uint16_t)number;
    return digits > 0 && text[digits] == '\0' && number <= UINT16_MAX;
}

bool address_parse(const char *text, address_t *address, problem_t *problem) {
    if (!address_is_network(text)) {
        return problem_set(problem, "'%s' starts with neither udp:// nor tcp://", text);
    }
    *address = (address_t){.tcp = text[0] == 't', .port = HARTIP_PORT};
    const char *host = text + SCHEME_LENGTH;
    bool has_brackets = host[0] == '[';
    host += has_brackets;
    size_t length = strcspn(host, has_brackets ? "]" : ":");
    const char *rest = host + length;
    if (has_brackets ? *rest++ != ']' : strchr(rest, ':') != strrchr(rest, ':')) {
        return problem_set(problem, "'%s': an IPv6 address goes in brackets, as in %.6s[::1]:%d",
                           text, text, HARTIP_PORT);
    }
    if (length == 0 || length >= sizeof address->host || memchr(host, '/', length) != NULL) {
        return problem_set(problem, "'%s' needs a host name or address, as in %.6s192.0.2.1", text,
                           text);
    }
    memcpy(address->host, host, length);
    if (*rest != '\0' && (*rest != ':' || !parse_port(rest + 1, &address->port))) {
        return problem_set(problem, "'%s': the port must be a number up to 65535", text);
    }
    return true;
}

struct addrinfo *address_resolve(const address_t *address, problem_t *problem) {
    char service[8];
    snprintf(service, sizeof service, "%u", address->port);
    struct addrinfo hints = {.ai_flags = AI_NUMERICSERV,
                             .ai_socktype = address->tcp ? SOCK_STREAM : SOCK_DGRAM};
    struct addrinfo *found = NULL;
    int error = getaddrinfo(address->host, service, &hints, &found);
    if (error != 0) {
        problem_set_device(problem, "cannot find the host %s: %s", address->host,
                           gai_strerror(error));
        return NULL;
    }
    return found;
}

hart_endpoint_t address_endpoint(const struct sockaddr_storage *socket_address) {
    hart_endpoint_t endpoint = {.ipv6 = socket_address->ss_family == AF_INET6};
    if (endpoint.ipv6) {
        struct sockaddr_in6 address;
        memcpy(&address, socket_address, sizeof address);
        memcpy(endpoint.address, &address.sin6_addr, sizeof address.sin6_addr);
        endpoint.port = ntohs(address.sin6_port);
    } else {
        struct sockaddr_in address;
        memcpy(&address, socket_address, sizeof address);
        memcpy(endpoint.address, &address.sin_addr, sizeof address.sin_addr);
        endpoint.port = ntohs(address.sin_port);
    }
    return endpoint;
}
