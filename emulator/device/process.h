/* The process model: from the process to the device variables and the analog channels. */
#ifndef EMU_PROCESS_H
#define EMU_PROCESS_H

#include "command.h"
#include "units.h"

/* Common table 34. */
enum {
    VARIABLE_PERCENT = 244,
    VARIABLE_LOOP_CURRENT = 245,
    VARIABLE_PV = 246,
    VARIABLE_NONE = 251
};

/* HCF_SPEC-99 8.4. */
enum {
    QUALITY_BAD = 0x00,
    QUALITY_POOR = 0x40,
    QUALITY_MANUAL = 0x80,
    QUALITY_GOOD = 0xC0,
    LIMITED_LOW = 0x10,
    LIMITED_HIGH = 0x20,
    LIMITED_CONSTANT = 0x30,
};

/* Common table 3. */
enum {
    TRANSFER_LINEAR,
    TRANSFER_ROOT,
    TRANSFER_ROOT_CUBED,
    TRANSFER_ROOT_FIFTH
};

typedef struct {
    bool exists;
    bool forced;
    uint8_t classification;
    uint8_t units;
    double value;
    uint8_t status;
} reading_t;

/* Lets `elapsed_s` pass for every damping filter; infinity settles them. */
void emu_process_step(emu_device_t *device, double elapsed_s);
/* One step of a first-order filter. */
double emu_process_damp(double from, double to, double elapsed_s, double time_constant_s);

/* The device variable that a code names; HART 7 has codes for the dynamic variables too. */
bool emu_variable_index(const emu_device_t *device, uint8_t code, size_t *index);
/* Percent of range and loop current, which have codes but are no device variables. */
bool emu_variable_is_derived(const emu_device_t *device, uint8_t code);
/* In its present units. A code that names nothing reads as not used. */
reading_t emu_variable_read(const emu_device_t *device, uint8_t code);
/* As the sensor has it: in the units of the description, and neither forced nor limited. */
double emu_variable_measured(const emu_device_t *device, size_t index);
double emu_variable_value(const emu_device_t *device, size_t index);
bool emu_variable_is_out_of_limits(const emu_device_t *device, size_t index);
conversion_t emu_variable_conversion(const emu_device_t *device, size_t index);
/* From the present units of what `code` names to `units`. False if it does not offer them. */
bool emu_variable_convert(const emu_device_t *device, uint8_t code, uint8_t units, double *value);

static inline trim_t emu_trim_factory(const emu_variable_t *variable) {
    return (trim_t){1, 0, variable->lower_limit, variable->upper_limit};
}

const range_t *emu_channel_range(const emu_device_t *device, size_t channel);
double emu_channel_percent(const emu_device_t *device, size_t channel);
double emu_channel_level(const emu_device_t *device, size_t channel);
bool emu_channel_is_input(const emu_device_t *device, size_t channel);
/* Whether its percent of range comes from a variable that command 79 has forced. */
bool emu_channel_is_forced(const emu_device_t *device, size_t channel);
bool emu_channel_is_fixed(const emu_device_t *device, size_t channel);
bool emu_channel_is_saturated(const emu_device_t *device, size_t channel);
void emu_channel_step(emu_device_t *device, size_t channel, double elapsed_s);
/* The PV that an actuator's loop current asks for, and the reverse. */
double emu_channel_setpoint(const emu_device_t *device);
double emu_channel_input_for(const emu_device_t *device, double setpoint);

/* The variable that a request starts with; or code 17 or 19, for commands that have those. */
uint8_t emu_variable_select(const call_t *call, size_t *index);
/* Takes the channel number off the front of a request. False if there is no such channel. */
bool emu_channel_take(call_t *call, size_t *channel);
/* Commands 34, 55 and 64: checks, rounds, stores and answers the request's damping value. */
uint8_t emu_damping_write(call_t *call, float *damping_s);

#endif
