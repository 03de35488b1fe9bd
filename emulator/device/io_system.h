/* The field side of an I/O system (HCF_SPEC-151 6.12). */
#ifndef EMU_IO_SYSTEM_H
#define EMU_IO_SYSTEM_H

#include "state.h"

/* The device that a burst message or an event comes from. */
static inline emu_device_t *emu_io_source(emu_device_t *device, uint8_t source) {
    return source ? device->sub_devices[source - 1] : device;
}

/* Brings the sub-devices up to the time of the I/O system. */
void emu_io_advance(emu_device_t *device);
/* Passes a long frame to the sub-device that it is for, on any channel. */
bool emu_io_route(emu_device_t *device, const hart_frame_t *request, emu_answer_t *answer);
/* Sends a request on a channel, with retries. */
bool emu_io_transact(emu_device_t *device, uint8_t card, uint8_t channel,
                     const hart_frame_t *request, emu_answer_t *answer);
/* Appends the data of a command 77 answer. False if it is too long. */
bool emu_io_put_embedded(hart_writer_t *writer, uint8_t card, uint8_t channel,
                         const hart_frame_t *request, const emu_answer_t *answer);
/* Turns a message on behalf of a sub-device into a command 77 answer. */
void emu_io_wrap(emu_device_t *device, uint8_t source, bool primary, emu_answer_t *answer);

#endif
