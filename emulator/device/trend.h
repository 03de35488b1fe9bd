/* The sampling behind commands 91 to 93. */
#ifndef EMU_TREND_H
#define EMU_TREND_H

#include "state.h"

/* Empties a trend, and starts it if it is enabled. */
void emu_trend_restart(emu_device_t *device, size_t number);
void emu_trend_step(emu_device_t *device, double elapsed_s);
int64_t emu_trend_next_due(const emu_device_t *device);
void emu_trend_run_due(emu_device_t *device);

#endif
