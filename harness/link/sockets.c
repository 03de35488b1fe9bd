#include "link/sockets.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <unistd.h>

void descriptor_prepare(int descriptor) {
    fcntl(descriptor, F_SETFL, fcntl(descriptor, F_GETFL) | O_NONBLOCK);
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
}

void descriptor_close(int descriptor) {
    int cause = errno;
    if (descriptor >= 0) {
        close(descriptor);
    }
    errno = cause;
}

bool descriptor_must_wait(void) {
    return errno == EAGAIN || errno == EINTR;
}

int socket_open(int family, bool tcp) {
    int descriptor = socket(family, tcp ? SOCK_STREAM : SOCK_DGRAM, 0);
    if (descriptor >= 0) {
        descriptor_prepare(descriptor);
    }
    return descriptor;
}

void socket_switch_on(int descriptor, int level, int option) {
    int on = 1;
    setsockopt(descriptor, level, option, &on, sizeof on);
}

void socket_set_port(struct sockaddr_storage *address, uint16_t port) {
    if (address->ss_family == AF_INET6) {
        ((struct sockaddr_in6 *)address)->sin6_port = htons(port);
    } else {
        ((struct sockaddr_in *)address)->sin_port = htons(port);
    }
}
