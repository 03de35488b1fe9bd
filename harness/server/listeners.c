#include "parts.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

/* `*port` becomes the real one. On failure, errno says why. */
static int open_bound(peer_t local, bool tcp, uint16_t *port) {
    int family = local.address.ss_family;
    int descriptor = socket_open(family, tcp);
    if (descriptor < 0) {
        return -1;
    }
    if (tcp) {
        socket_switch_on(descriptor, SOL_SOCKET, SO_REUSEADDR);
    }
    if (family == AF_INET6) {
        socket_switch_on(descriptor, IPPROTO_IPV6, IPV6_V6ONLY);
    }
    socket_set_port(&local.address, *port);
    struct sockaddr *address = (struct sockaddr *)&local.address;
    if (bind(descriptor, address, local.length) != 0 ||
        (tcp && listen(descriptor, SOMAXCONN) != 0) ||
        getsockname(descriptor, address, &local.length) != 0) {
        descriptor_close(descriptor);
        return -1;
    }
    *port = address_endpoint(&local.address).port;
    return descriptor;
}

int listener_open_sibling(const listener_t *listener, uint16_t *port) {
    peer_t local = {.length = sizeof local.address};
    *port = 0;
    return getsockname(listener->socket, (struct sockaddr *)&local.address, &local.length) == 0
               ? open_bound(local, false, port)
               : -1;
}

/* A name such as localhost may stand for several addresses, not all of which this machine has.
 * Returns 0, or the errno of the failure. */
static int listen_on_all(server_t *server, const struct addrinfo *list, address_t *address) {
    size_t count_before = server->listener_count;
    int cause = EADDRNOTAVAIL;
    for (const struct addrinfo *entry = list; entry != NULL; entry = entry->ai_next) {
        if (server->listener_count == MAX_LISTENERS) {
            return EMFILE;
        }
        peer_t local = {.length = entry->ai_addrlen};
        memcpy(&local.address, entry->ai_addr, entry->ai_addrlen);
        int descriptor = open_bound(local, address->tcp, &address->port);
        if (descriptor >= 0) {
            server->listeners[server->listener_count++] =
                (listener_t){server, descriptor, address->tcp};
            continue;
        }
        cause = errno;
        if (cause != EADDRNOTAVAIL && cause != EAFNOSUPPORT &&
            server->listener_count == count_before) {
            break;
        }
    }
    return server->listener_count > count_before ? 0 : cause;
}

bool listeners_open(server_t *server, const char *where, text_t *actual, problem_t *problem) {
    address_t address;
    if (!address_parse(where, &address, problem)) {
        return false;
    }
    struct addrinfo *list = address_resolve(&address, problem);
    if (list == NULL) {
        problem->kind = PROBLEM_INPUT;
        return false;
    }
    int cause = listen_on_all(server, list, &address);
    freeaddrinfo(list);
    if (cause != 0) {
        return problem_set(problem, "cannot listen on %s: %s", where, strerror(cause));
    }
    bool ipv6 = strchr(address.host, ':') != NULL;
    text_add_format(actual, "%s://%s%s%s:%u", address.tcp ? "tcp" : "udp", ipv6 ? "[" : "",
                    address.host, ipv6 ? "]" : "", address.port);
    return true;
}

static void accept_client(void *context) {
    const listener_t *listener = context;
    peer_t peer = {.length = sizeof peer.address};
    int descriptor = accept(listener->socket, (struct sockaddr *)&peer.address, &peer.length);
    if (descriptor >= 0) {
        descriptor_prepare(descriptor);
        socket_switch_on(descriptor, IPPROTO_TCP, TCP_NODELAY);
        connection_open(listener, descriptor, &peer);
    }
}

static void receive_datagram(void *context) {
    const listener_t *listener = context;
    uint8_t bytes[READ_SIZE];
    peer_t peer = {.length = sizeof peer.address};
    ssize_t length = recvfrom(listener->socket, bytes, sizeof bytes, 0,
                              (struct sockaddr *)&peer.address, &peer.length);
    if (length > 0) {
        connections_take_datagram(listener, &peer, (hart_bytes_t){bytes, (size_t)length});
    }
}

void listeners_watch(server_t *server, round_t *round) {
    for (size_t i = 0; i < server->listener_count; i++) {
        listener_t *listener = &server->listeners[i];
        round_watch(round, listener->socket, POLLIN,
                    listener->tcp ? accept_client : receive_datagram, listener);
    }
}
