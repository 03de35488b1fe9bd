#include "device_clock.h"

#include "support/clock.h"

#include <stdlib.h>
#include <time.h>

#define DATE_AT 1
#define TIME_AT 4
#define TM_FIRST_YEAR 1900
#define NS_PER_TICK (NS_PER_SECOND / HART_TIME_TICKS_PER_SECOND)
/* A clock may count whole seconds, and each exchange on the wire takes most of one. */
#define TOLERANCE_TICKS (3 * HART_TIME_TICKS_PER_SECOND)

static int64_t ticks_since_1900(hart_bytes_t value) {
    hart_date_t date = hart_get_date(value, DATE_AT);
    struct tm first = {.tm_mday = 1};
    struct tm day = {
        .tm_year = (int)date.year - TM_FIRST_YEAR,
        .tm_mon = (int)date.month - 1,
        .tm_mday = (int)date.day,
    };
    int64_t seconds = (int64_t)timegm(&day) - timegm(&first);
    return seconds * HART_TIME_TICKS_PER_SECOND + hart_get_u32(value, TIME_AT);
}

static int64_t advanced_ticks(const saved_t *saved, int64_t now_ns) {
    int64_t elapsed_ns = now_ns > saved->read_ns ? now_ns - saved->read_ns : 0;
    return ticks_since_1900(saved_value(saved)) + elapsed_ns / NS_PER_TICK;
}

void device_clock_advance(hart_writer_t *writer, const saved_t *saved, int64_t now_ns) {
    int64_t ticks = advanced_ticks(saved, now_ns);
    struct tm day = {.tm_mday = 1 + (int)(ticks / HART_TIME_TICKS_PER_DAY)};
    timegm(&day);
    hart_put_u8(writer, saved->value[0]);
    hart_put_date(writer, (hart_date_t){(unsigned)day.tm_mday, (unsigned)day.tm_mon + 1,
                                        (unsigned)(day.tm_year + TM_FIRST_YEAR)});
    hart_put_uint(writer, (uint64_t)(ticks % HART_TIME_TICKS_PER_DAY), 4);
    hart_put_uint(writer, 0, 2);
}

/* Until it is set, a clock counts from 1900 and starts again at each reset. */
static bool is_unset(hart_bytes_t value) {
    return hart_get_date(value, DATE_AT).year == TM_FIRST_YEAR;
}

bool device_clock_agrees(const saved_t *saved, hart_bytes_t present, int64_t now_ns) {
    return (is_unset(saved_value(saved)) && is_unset(present)) ||
           llabs(ticks_since_1900(present) - advanced_ticks(saved, now_ns)) <= TOLERANCE_TICKS;
}
