#include "calendar.h"

#define FIRST_YEAR 1900U
#define YEARS 256U

static int64_t days_in_month(unsigned month, unsigned year) {
    unsigned days = 31;
    while (!hart_date_is_valid((hart_date_t){days, month, year})) {
        days--;
    }
    return days;
}

static int64_t days_in_year(unsigned year) {
    return 337 + days_in_month(2, year);
}

static int64_t day_of(hart_date_t date) {
    int64_t day = date.day - 1;
    for (unsigned year = FIRST_YEAR; year < date.year; year++) {
        day += days_in_year(year);
    }
    for (unsigned month = 1; month < date.month; month++) {
        day += days_in_month(month, date.year);
    }
    return day;
}

static int64_t running_ns(const emu_device_t *device) {
    return device->state.now - device->state.retained.clock_origin;
}

hart_date_t emu_calendar_date(const emu_device_t *device) {
    int64_t day = device->state.retained.clock_day + running_ns(device) / NS_PER_DAY;
    hart_date_t date = FIRST_DATE;
    while (day >= days_in_year(date.year)) {
        day -= days_in_year(date.year);
        date.year = FIRST_YEAR + (date.year - FIRST_YEAR + 1) % YEARS;
    }
    while (day >= days_in_month(date.month, date.year)) {
        day -= days_in_month(date.month++, date.year);
    }
    date.day += (unsigned)day;
    return date;
}

uint32_t emu_calendar_time(const emu_device_t *device) {
    return (uint32_t)(running_ns(device) % NS_PER_DAY / NS_PER_TICK);
}

void emu_calendar_set(emu_device_t *device, hart_date_t date, uint32_t time) {
    retained_t *retained = &device->state.retained;
    retained->clock_origin = device->state.now - time * NS_PER_TICK;
    retained->clock_day = day_of(date);
    retained->clock_was_set = true;
    retained->clock_set_date = date;
    retained->clock_set_time = time;
}

void emu_calendar_lose(emu_device_t *device) {
    emu_calendar_set(device, FIRST_DATE, 0);
    device->state.retained.clock_was_set = false;
}

int64_t emu_calendar_next(const emu_device_t *device, hart_date_t date, uint32_t time) {
    int64_t days = day_of(date) - device->state.retained.clock_day;
    int64_t wait = days < 0 ? 0 : days * NS_PER_DAY + time * NS_PER_TICK - running_ns(device);
    if (wait <= 0 || device->state.now > EMU_NEVER - wait) {
        return EMU_NEVER;
    }
    return device->state.now + wait;
}

int64_t emu_calendar_next_daily(const emu_device_t *device, uint32_t time) {
    int64_t wait = time * NS_PER_TICK - running_ns(device) % NS_PER_DAY;
    return device->state.now + (wait > 0 ? wait : wait + NS_PER_DAY);
}
