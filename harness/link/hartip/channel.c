#include "channel.h"

#include "backend.h"
#include "link/sockets.h"
#include "support/clock.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>

#define SEND_TIMEOUT_NS (5 * NS_PER_SECOND)
#define HANDSHAKE_TICK_NS (200 * NS_PER_MS)

static bool connect_stream(int descriptor, const struct addrinfo *server, int64_t deadline_ns,
                           const volatile sig_atomic_t *interrupted) {
    socket_switch_on(descriptor, IPPROTO_TCP, TCP_NODELAY);
    if (connect(descriptor, server->ai_addr, server->ai_addrlen) != 0 && errno != EINPROGRESS) {
        return false;
    }
    int error = ETIMEDOUT;
    socklen_t size = sizeof error;
    if (link_await(descriptor, POLLOUT, deadline_ns, interrupted)) {
        getsockopt(descriptor, SOL_SOCKET, SO_ERROR, &error, &size);
    }
    errno = error;
    return error == 0;
}

/* A connected socket would miss an answer from another port. A second one finds the address of the
 * interface that leads to the server, so that no other is listened on, and the address that stands
 * for 0.0.0.0, which `emulate` may have printed. */
static bool bind_datagram(channel_t *channel) {
    struct sockaddr_storage local = {0};
    socklen_t size = sizeof local;
    struct sockaddr *server = (struct sockaddr *)&channel->server;
    int descriptor = channel->descriptor;
    int probe = socket_open(server->sa_family, false);
    bool has_route = probe >= 0 && connect(probe, server, channel->server_length) == 0 &&
                     getpeername(probe, server, &channel->server_length) == 0 &&
                     getsockname(probe, (struct sockaddr *)&local, &size) == 0;
    descriptor_close(probe);
#ifdef __linux__
    /* Learn at once that nothing listens, as a connected socket would. */
    if (server->sa_family == AF_INET6) {
        socket_switch_on(descriptor, IPPROTO_IPV6, IPV6_RECVERR);
    } else {
        socket_switch_on(descriptor, IPPROTO_IP, IP_RECVERR);
    }
#endif
    socket_set_port(&local, 0);
    return has_route && bind(descriptor, (struct sockaddr *)&local, size) == 0;
}

static bool explain_errno(problem_t *problem) {
    bool is_closed = errno == EPIPE || errno == ECONNRESET;
    return problem_set_device(problem, "%s",
                              is_closed ? "the server closed the connection"
                              : errno == ECONNREFUSED
                                  ? "connection refused: nothing listens on that port"
                                  : strerror(errno));
}

bool channel_open(channel_t *channel, const struct addrinfo *server, int64_t deadline_ns,
                  const volatile sig_atomic_t *interrupted, problem_t *problem) {
    bool tcp = server->ai_socktype == SOCK_STREAM;
    *channel = (channel_t){.descriptor = socket_open(server->ai_family, tcp),
                           .tcp = tcp,
                           .server_length = server->ai_addrlen};
    memcpy(&channel->server, server->ai_addr, server->ai_addrlen);
    struct sockaddr_storage local = {0};
    socklen_t size = sizeof local;
    int descriptor = channel->descriptor;
    if (descriptor < 0 ||
        !(channel->tcp ? connect_stream(descriptor, server, deadline_ns, interrupted)
                       : bind_datagram(channel)) ||
        getsockname(descriptor, (struct sockaddr *)&local, &size) != 0) {
        explain_errno(problem);
        channel_close(channel);
        return false;
    }
    channel->local = address_endpoint(&local);
    return true;
}

void channel_close(channel_t *channel) {
    tls_free(channel->tls);
    channel->tls = NULL;
    descriptor_close(channel->descriptor);
    channel->descriptor = -1;
}

static bool send_plain(void *context, hart_bytes_t bytes) {
    const channel_t *channel = context;
    const struct sockaddr *to = channel->tcp ? NULL : (const struct sockaddr *)&channel->server;
    int64_t deadline_ns = link_real_time() + SEND_TIMEOUT_NS;
    do {
        ssize_t sent = sendto(channel->descriptor, bytes.data, bytes.length, MSG_NOSIGNAL, to,
                              channel->tcp ? 0 : channel->server_length);
        if (sent >= 0) {
            bytes = hart_bytes_from(bytes, (size_t)sent);
        } else if (!descriptor_must_wait() ||
                   !link_await(channel->descriptor, POLLOUT, deadline_ns, NULL)) {
            return false;
        }
    } while (bytes.length > 0);
    return true;
}

bool channel_send(channel_t *channel, hart_bytes_t bytes, problem_t *problem) {
    if (channel->tls != NULL) {
        return tls_write(channel->tls, bytes, problem);
    }
    return send_plain(channel, bytes) || explain_errno(problem);
}

static bool accept_sender(channel_t *channel, const struct sockaddr_storage *sender) {
    hart_endpoint_t from = address_endpoint(sender);
    hart_endpoint_t server = address_endpoint(&channel->server);
    if (memcmp(from.address, server.address, sizeof from.address) != 0 ||
        (from.port != server.port && !channel->port_may_change)) {
        return false;
    }
    channel->server = *sender;
    return true;
}

/* A server that writes header and body apart waits for our acknowledgement in between. */
static void acknowledge_at_once(const channel_t *channel) {
#ifdef TCP_QUICKACK
    socket_switch_on(channel->descriptor, IPPROTO_TCP, TCP_QUICKACK);
#endif
    (void)channel;
}

static link_result_t receive_plain(channel_t *channel, int64_t deadline_ns,
                                   const volatile sig_atomic_t *interrupted,
                                   hart_writer_t *received, problem_t *problem) {
    while (link_await(channel->descriptor, POLLIN, deadline_ns, interrupted)) {
        struct sockaddr_storage sender = {0};
        socklen_t size = sizeof sender;
        ssize_t length = recvfrom(channel->descriptor, received->data + received->length,
                                  CHANNEL_MAX_READ, 0, (struct sockaddr *)&sender, &size);
        if (length == 0 && channel->tcp) {
            errno = EPIPE;
        }
        if (length < 0 ? !descriptor_must_wait() : length == 0 && channel->tcp) {
            explain_errno(problem);
            return LINK_LOST;
        }
        if (length > 0 && (channel->tcp || accept_sender(channel, &sender))) {
            if (channel->tcp) {
                acknowledge_at_once(channel);
            }
            received->length += (size_t)length;
            return LINK_OK;
        }
        if (link_real_time() >= deadline_ns) {
            break;
        }
    }
    return LINK_SILENT;
}

/* LINK_SILENT if it needs more. */
static link_result_t decrypt(channel_t *channel, hart_writer_t *received, problem_t *problem) {
    switch (tls_read(channel->tls, received, problem)) {
    case TLS_DATA:
        return LINK_OK;
    case TLS_WAITING:
        return LINK_SILENT;
    case TLS_CLOSED:
        problem_set_device(problem, "the server closed the connection");
        return LINK_LOST;
    default:
        return LINK_LOST;
    }
}

static link_result_t feed(channel_t *channel, int64_t deadline_ns,
                          const volatile sig_atomic_t *interrupted, problem_t *problem) {
    uint8_t bytes[CHANNEL_MAX_READ];
    hart_writer_t encrypted = hart_writer_on(bytes, sizeof bytes);
    link_result_t result = receive_plain(channel, deadline_ns, interrupted, &encrypted, problem);
    tls_feed(channel->tls, hart_writer_bytes(&encrypted));
    return result;
}

link_result_t channel_receive(channel_t *channel, int64_t deadline_ns,
                              const volatile sig_atomic_t *interrupted, hart_writer_t *received,
                              problem_t *problem) {
    if (channel->tls == NULL) {
        return receive_plain(channel, deadline_ns, interrupted, received, problem);
    }
    link_result_t result = decrypt(channel, received, problem);
    while (result == LINK_SILENT) {
        result = feed(channel, deadline_ns, interrupted, problem);
        if (result != LINK_OK) {
            break;
        }
        result = decrypt(channel, received, problem);
        if (link_real_time() >= deadline_ns) {
            break;
        }
    }
    return result;
}

bool channel_secure(channel_t *channel, const tls_keys_t *keys, hart_bytes_t early,
                    int64_t deadline_ns, problem_t *problem) {
    tls_options_t options = {
        .keys = keys, .datagram = !channel->tcp, .send = send_plain, .context = channel};
    channel->tls = tls_new(&options, problem);
    if (channel->tls == NULL) {
        return false;
    }
    tls_feed(channel->tls, early);
    while (tls_shake_hands(channel->tls, problem)) {
        if (tls_is_established(channel->tls)) {
            return true;
        }
        int64_t now_ns = link_real_time();
        if (now_ns >= deadline_ns) {
            return problem_set_device(problem, "the %s handshake was not completed in time",
                                      channel->tcp ? "TLS" : "DTLS");
        }
        if (feed(channel, now_ns + HANDSHAKE_TICK_NS, NULL, problem) == LINK_LOST) {
            return problem_prefix(problem, "the handshake failed");
        }
        tls_retransmit(channel->tls);
    }
    return false;
}
