#include "pty.h"

#include "parts.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

/* The settings outlast this opening, and from its end the terminal reads as hung up. */
static bool make_raw(const char *terminal) {
    int descriptor = open(terminal, O_RDWR | O_NOCTTY | O_CLOEXEC);
    struct termios settings;
    bool done = descriptor >= 0 && tcgetattr(descriptor, &settings) == 0;
    if (done) {
        cfmakeraw(&settings);
        cfsetspeed(&settings, B1200);
        done = tcsetattr(descriptor, TCSANOW, &settings) == 0;
    }
    descriptor_close(descriptor);
    return done;
}

static bool links_to(const char *link_path, const char *prefix, bool whole) {
    char target[PATH_MAX] = "";
    return readlink(link_path, target, sizeof target - 1) > 0 &&
           strncmp(target, prefix, strlen(prefix) + whole) == 0;
}

static bool make_link(const char *terminal, const char *link_path) {
    /* An emulator that was killed leaves its link behind. Any other file is someone else's. */
    if (links_to(link_path, "/dev/pts/", false)) {
        unlink(link_path);
    }
    return symlink(terminal, link_path) == 0;
}

int pty_open(const char *link_path, problem_t *problem) {
    int descriptor = posix_openpt(O_RDWR | O_NOCTTY);
    const char *terminal = descriptor >= 0 && grantpt(descriptor) == 0 && unlockpt(descriptor) == 0
                               ? ptsname(descriptor)
                               : NULL;
    if (terminal == NULL || !make_raw(terminal) || !make_link(terminal, link_path)) {
        problem_set(problem, "cannot make a pseudo-terminal at %s: %s", link_path, strerror(errno));
        descriptor_close(descriptor);
        return -1;
    }
    descriptor_prepare(descriptor);
    return descriptor;
}

void pty_close(int descriptor, const char *link_path) {
    const char *terminal = ptsname(descriptor);
    if (terminal != NULL && links_to(link_path, terminal, true)) {
        unlink(link_path);
    }
    close(descriptor);
}

void pty_discard_unread(int descriptor) {
    const char *terminal = ptsname(descriptor);
    int other_end = terminal != NULL ? open(terminal, O_RDWR | O_NOCTTY | O_CLOEXEC) : -1;
    tcflush(other_end, TCIFLUSH);
    descriptor_close(other_end);
}

bool pty_is_attached(int descriptor) {
    struct pollfd state = {.fd = descriptor};
    return poll(&state, 1, 0) == 0;
}
