#include "backend.h"

#include "support/clock.h"

#include <poll.h>

/* A signal that comes just before poll() does not wake it. */
#define INTERRUPT_CHECK_NS (200 * NS_PER_MS)

int64_t link_real_time(void) {
    static int64_t epoch_ns;
    if (epoch_ns == 0) {
        epoch_ns = clock_wall_ns() - clock_monotonic_ns();
    }
    return epoch_ns + clock_monotonic_ns();
}

bool link_await(int descriptor, short events, int64_t deadline_ns,
                const volatile sig_atomic_t *interrupted) {
    struct pollfd watched = {.fd = descriptor, .events = events};
    for (;;) {
        int64_t left_ns = earlier(later(deadline_ns - link_real_time(), 0), INTERRUPT_CHECK_NS);
        if (poll(&watched, 1, (int)((left_ns + NS_PER_MS - 1) / NS_PER_MS)) > 0) {
            return true;
        }
        if (link_real_time() >= deadline_ns || (interrupted != NULL && *interrupted != 0)) {
            return false;
        }
    }
}
