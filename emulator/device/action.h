/* The timers behind commands 96 to 99. */
#ifndef EMU_ACTION_H
#define EMU_ACTION_H

#include "state.h"

/* Works out anew when each action is due, as after a change of the clock. */
void emu_action_schedule(emu_device_t *device);
int64_t emu_action_next_due(const emu_device_t *device);
void emu_action_run_due(emu_device_t *device);

#endif
