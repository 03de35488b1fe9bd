/* Our end of a pseudo-terminal, with a symbolic link to the client's end. */
#ifndef SERVER_PTY_H
#define SERVER_PTY_H

#include "support/problem.h"

/* The descriptor, or -1. */
int pty_open(const char *link_path, problem_t *problem);
void pty_close(int descriptor, const char *link_path);
/* Whether a client has the other end open. */
bool pty_is_attached(int descriptor);
/* What a client left unread would reach the next one, which it does not on a real port. */
void pty_discard_unread(int descriptor);

#endif
