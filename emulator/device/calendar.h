/* The device's real-time clock. Times of day and periods count 1/32 ms. */
#ifndef EMU_CALENDAR_H
#define EMU_CALENDAR_H

#include "state.h"

#define NS_PER_TICK INT64_C(31250)
#define TICKS_PER_MS 32U
#define NS_PER_DAY (HART_TIME_TICKS_PER_DAY * NS_PER_TICK)
#define FIRST_DATE ((hart_date_t){1, 1, 1900})

hart_date_t emu_calendar_date(const emu_device_t *device);
uint32_t emu_calendar_time(const emu_device_t *device);
void emu_calendar_set(emu_device_t *device, hart_date_t date, uint32_t time);
/* Back to midnight on 1 January 1900, never set. */
void emu_calendar_lose(emu_device_t *device);
/* When the clock will next show this. EMU_NEVER if it is past. */
int64_t emu_calendar_next(const emu_device_t *device, hart_date_t date, uint32_t time);
int64_t emu_calendar_next_daily(const emu_device_t *device, uint32_t time);

#endif
