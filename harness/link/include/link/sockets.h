/* Small chores on descriptors and sockets, for the client and the server alike. */
#ifndef LINK_SOCKETS_H
#define LINK_SOCKETS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/socket.h>

/* Makes it non-blocking, and keeps it from child processes. */
void descriptor_prepare(int descriptor);
/* Does nothing to -1, and keeps errno. */
void descriptor_close(int descriptor);
/* Whether errno says only that the call has to be made again. */
bool descriptor_must_wait(void);

/* A prepared socket, or -1. */
int socket_open(int family, bool tcp);
void socket_switch_on(int descriptor, int level, int option);
void socket_set_port(struct sockaddr_storage *address, uint16_t port);

#endif
