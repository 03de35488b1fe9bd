/* The device status byte and the additional status of command 48. */
#ifndef EMU_STATUS_H
#define EMU_STATUS_H

#include "state.h"

/* Bytes that the device does not report are 0. */
void emu_status_additional(const emu_device_t *device, uint8_t status[EMU_STATUS_BYTES]);
/* Clears a master's copy of a status bit: both copies, where the masters share the bit. */
void emu_status_clear_for(const emu_device_t *device, bool primary, bool copies[MASTERS]);
/* Forgets the acknowledgement of bits that have gone, so that their return is news. */
void emu_status_forget_cleared(emu_device_t *device);

#endif
