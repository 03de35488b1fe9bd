/* An emulated field device: its application layer, and how it is addressed.
 *
 * `now` is in nanoseconds from any origin, and does not run backwards. Every function that takes
 * it first brings the device up to that time. */
#ifndef EMU_DEVICE_H
#define EMU_DEVICE_H

#include "emu/config.h"
#include "hartcheck/frame.h"

#define EMU_NEVER INT64_MAX

/* `data` is without the status bytes and the extended command number, and always fits a frame. */
typedef struct {
    uint16_t command;
    bool extended; /* goes through command 31, with its number */
    bool burst_mode;
    uint8_t code;
    uint8_t device_status;
    size_t length;
    uint8_t data[HART_MAX_DATA];
} emu_answer_t;

/* Checks and copies the description, and powers the device up. */
emu_device_t *emu_device_create(const emu_config_t *config, int64_t now, problem_t *problem);
void emu_device_destroy(emu_device_t *device);
const emu_config_t *emu_device_config(const emu_device_t *device);
void emu_device_advance(emu_device_t *device, int64_t now);

/* Requests */

/* Answers a good request frame that is addressed to the device, to one of its sub-devices by long
 * address, or to all. False is silence: another address, a short frame other than command 0, a
 * tag that differs, a reset in progress. */
bool emu_device_handle(emu_device_t *device, int64_t now, const hart_frame_t *request,
                       emu_answer_t *answer);

/* The same with no address and no command 31, as in a HART-IP direct PDU. */
bool emu_device_execute(emu_device_t *device, int64_t now, bool primary, uint16_t command,
                        hart_bytes_t data, emu_answer_t *answer);

/* The device or sub-device that has the frame's address. NULL for another address, for the
 * broadcast address, and during a reset. */
emu_device_t *emu_device_addressed(emu_device_t *device, int64_t now, const hart_frame_t *request);

/* Shows the device another device's answer or burst, from which it may catch a variable. */
void emu_device_overhear(emu_device_t *device, int64_t now, const hart_frame_t *frame);

/* What the data link needs. None of these changes the device. */

uint64_t emu_device_long_address(const emu_device_t *device);
uint8_t emu_device_polling_address(const emu_device_t *device);
uint8_t emu_device_response_preambles(const emu_device_t *device);
uint8_t emu_device_status(const emu_device_t *device, bool primary);
uint8_t emu_device_extended_status(const emu_device_t *device);
uint16_t emu_device_change_counter(const emu_device_t *device);

/* Burst messages and event notifications. Each path keeps its own schedule. */

/* Whether the device takes part in token passing as a burst device. */
bool emu_device_is_bursting(const emu_device_t *device);

/* The message for a token that the device holds: one that is due, or else the one with the
 * shortest period. False if it is not bursting. */
bool emu_device_burst(emu_device_t *device, int64_t now, bool primary, emu_answer_t *answer);

/* HART-IP: a message that is due, or false. Call it until it gives false, and again at the time
 * that emu_device_next_publish gives (EMU_NEVER if nothing is enabled), or after any request. */
bool emu_device_publish(emu_device_t *device, int64_t now, bool primary, emu_answer_t *answer);
int64_t emu_device_next_publish(const emu_device_t *device);

/* Controls. Those that return false do so because the device has no such thing. */

void emu_device_cycle_power(emu_device_t *device, int64_t now);
bool emu_device_set_write_protect(emu_device_t *device, int64_t now, bool on);
bool emu_device_press_find_button(emu_device_t *device, int64_t now);
/* `variable` is a code, or 246 to 249; `value` is in its present units. The PV of an actuator
 * moves its loop current. */
bool emu_device_set_process(emu_device_t *device, int64_t now, uint8_t variable, double value);
/* Bit `bit` of byte `byte` of command 48. */
bool emu_device_set_diagnostic(emu_device_t *device, int64_t now, unsigned byte, unsigned bit,
                               bool on);
/* Device Malfunction, with the alarm current and Electronic Defect or a device-specific bit. */
void emu_device_set_malfunction(emu_device_t *device, int64_t now, bool on);
/* `index` counts the sub-devices of the description from 0. */
bool emu_device_connect_sub_device(emu_device_t *device, int64_t now, size_t index, bool connected);

/* For the handlers of custom commands: a variable as command 9 would give it. */
bool emu_device_read_variable(const emu_device_t *device, uint8_t variable, uint8_t *units,
                              double *value);

/* What a meter on an analog channel reads. Trims move it against the level that is reported. */
bool emu_device_read_meter(const emu_device_t *device, size_t channel, double *level);

/* What a synchronous action last sampled, in the units that its variable then had. */
bool emu_device_read_sample(const emu_device_t *device, size_t action, double *value);

/* The whole state, sub-devices included. A saved state may be restored many times. */

typedef struct emu_saved emu_saved_t;

/* NULL if memory runs out. Release it with free(). */
emu_saved_t *emu_device_save(const emu_device_t *device);
void emu_device_restore(emu_device_t *device, const emu_saved_t *saved);

#endif
