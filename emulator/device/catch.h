/* Variables that take their value from another device's answers. */
#ifndef EMU_CATCH_H
#define EMU_CATCH_H

#include "state.h"

/* Whether it is set to catch, and has caught nothing within its shed time. */
bool emu_catch_is_starved(const emu_device_t *device, size_t index);

#endif
