/* initiate_relay tcp://HOST:PORT | udp://HOST:PORT
 *
 * Makes a plain TLS or DTLS server look like one of HART-IP version 2: it accepts the session
 * initiate, which comes in clear, and relays all that follows. It serves one client, on a loopback
 * port that it prints. */
#include "hartcheck/hartip.h"
#include "link/address.h"

#include <netinet/in.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

#define IDLE_LIMIT_MS 20000

static int accept_client(int type) {
    int listener = socket(AF_INET, type, 0);
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    struct sockaddr *generic = (struct sockaddr *)&address;
    socklen_t size = sizeof address;
    if (bind(listener, generic, size) != 0 || getsockname(listener, generic, &size) != 0 ||
        (type == SOCK_STREAM && listen(listener, 1) != 0)) {
        return -1;
    }
    printf("%u\n", ntohs(address.sin_port));
    fflush(stdout);
    if (type == SOCK_STREAM) {
        return accept(listener, NULL, NULL);
    }
    uint8_t first;
    bool has_client = recvfrom(listener, &first, 1, MSG_PEEK, generic, &size) > 0;
    return has_client && connect(listener, generic, size) == 0 ? listener : -1;
}

static bool accept_initiate(int client) {
    uint8_t message[64];
    ssize_t length = read(client, message, sizeof message);
    message[1] = HARTIP_RESPONSE;
    return length > 0 && write(client, message, (size_t)length) == length;
}

static void relay(int client, int server) {
    struct pollfd ends[] = {{.fd = client, .events = POLLIN}, {.fd = server, .events = POLLIN}};
    while (poll(ends, 2, IDLE_LIMIT_MS) > 0) {
        int from = ends[0].revents != 0 ? 0 : 1;
        uint8_t bytes[4096];
        ssize_t length = read(ends[from].fd, bytes, sizeof bytes);
        if (length <= 0 || write(ends[1 - from].fd, bytes, (size_t)length) != length) {
            return;
        }
    }
}

int main(int argc, char **argv) {
    address_t address;
    problem_t problem = {.message = "usage: initiate_relay tcp://HOST:PORT | udp://HOST:PORT"};
    bool is_parsed = argc == 2 && address_parse(argv[1], &address, &problem);
    struct addrinfo *found = is_parsed ? address_resolve(&address, &problem) : NULL;
    if (found == NULL) {
        fprintf(stderr, "%s\n", problem.message);
        return 2;
    }
    int server = socket(found->ai_family, found->ai_socktype, 0);
    int client = accept_client(found->ai_socktype);
    bool is_ready = client >= 0 && accept_initiate(client) &&
                    connect(server, found->ai_addr, found->ai_addrlen) == 0;
    freeaddrinfo(found);
    if (!is_ready) {
        perror("initiate_relay");
        return 1;
    }
    relay(client, server);
    return 0;
}
