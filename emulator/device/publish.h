/* When burst messages and event notifications go out (HCF_SPEC-151 6.9). */
#ifndef EMU_PUBLISH_H
#define EMU_PUBLISH_H

#include "command.h"

/* Common tables 9 and 35. */
enum {
    CONTROL_OFF = 0,
    CONTROL_TOKEN_PASSING = 1,
    CONTROL_HART_IP = 4
};

/* Common table 33. */
enum {
    TRIGGER_CONTINUOUS,
    TRIGGER_WINDOW,
    TRIGGER_RISING,
    TRIGGER_FALLING,
    TRIGGER_ON_CHANGE
};

size_t emu_publish_message_count(const emu_device_t *device);
bool emu_publish_is_control_code(const emu_device_t *device, uint8_t control);
/* Whether any burst message is on. */
bool emu_publish_is_enabled(const emu_device_t *device);
/* Makes a message due at once. */
void emu_publish_restart(emu_device_t *device, size_t message);
/* The variable that a message's trigger watches, or HART_NOT_USED (HCF_SPEC-151 table 6). */
uint8_t emu_publish_trigger_source(emu_device_t *device, const burst_settings_t *burst);
/* Moves a period and its maximum to the nearest that are allowed. False if it had to. */
bool emu_publish_fit_periods(const emu_device_t *device, uint32_t *period, uint32_t *max_period);

#endif
