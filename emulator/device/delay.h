/* The delayed response mechanism (HCF_SPEC-99 10.6). */
#ifndef EMU_DELAY_H
#define EMU_DELAY_H

#include "command.h"

/* If the call repeats a delayed request, gives its result or DR_RUNNING, and returns true. */
bool emu_delay_collect(call_t *call, uint8_t *code);
uint8_t emu_delay_start_or_perform(call_t *call, const command_t *command);
bool emu_delay_is_running(const emu_device_t *device, bool primary);
/* Command 106. False if running work had to be spared. */
bool emu_delay_flush(emu_device_t *device, bool primary);

int64_t emu_delay_next_due(const emu_device_t *device);
void emu_delay_run_due(emu_device_t *device);

#endif
