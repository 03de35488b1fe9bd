#include "support/clock.h"

#include <errno.h>
#include <limits.h>
#include <time.h>

static int64_t read_clock(clockid_t clock) {
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

int64_t clock_monotonic_ns(void) {
    return read_clock(CLOCK_MONOTONIC);
}

int64_t clock_wall_ns(void) {
    return read_clock(CLOCK_REALTIME);
}

void clock_sleep_ns(int64_t duration_ns) {
    struct timespec left = {.tv_sec = (time_t)(duration_ns / NS_PER_SECOND),
                            .tv_nsec = (long)(duration_ns % NS_PER_SECOND)};
    while (duration_ns > 0 && nanosleep(&left, &left) != 0 && errno == EINTR) {
    }
}

int clock_poll_timeout(int64_t deadline_ns) {
    int64_t now = clock_monotonic_ns();
    if (deadline_ns <= now) {
        return 0;
    }
    int64_t milliseconds = (deadline_ns - now - 1) / NS_PER_MS + 1;
    return milliseconds < INT_MAX ? (int)milliseconds : INT_MAX;
}
