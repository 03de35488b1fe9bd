/* Noticing and queueing events (HCF_SPEC-151 6.10). */
#ifndef EMU_EVENT_H
#define EMU_EVENT_H

#include "state.h"

/* Looks for changes, and queues those that have outlasted their de-bounce interval. */
void emu_event_scan(emu_device_t *device);
int64_t emu_event_next_due(const emu_device_t *device);
/* The data of command 119: the oldest pending event, or else the present state. */
void emu_event_put(emu_device_t *device, size_t number, hart_writer_t *writer);
void emu_event_mark_sent(emu_device_t *device, size_t number, path_t path);
void emu_event_drop_oldest(emu_device_t *device, size_t number);

#define NO_EVENT_TIME UINT32_MAX

#endif
