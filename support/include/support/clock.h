/* The machine's clocks, in nanoseconds. */
#ifndef SUPPORT_CLOCK_H
#define SUPPORT_CLOCK_H

#include <stdint.h>

#define NS_PER_US INT64_C(1000)
#define NS_PER_MS INT64_C(1000000)
#define NS_PER_SECOND INT64_C(1000000000)

int64_t clock_monotonic_ns(void);
/* Since 1970. */
int64_t clock_wall_ns(void);
/* Sleeps the whole time, signals or not. */
void clock_sleep_ns(int64_t duration_ns);
/* The time left until a monotonic deadline, rounded up, as poll() wants it. */
int clock_poll_timeout(int64_t deadline_ns);

#endif
