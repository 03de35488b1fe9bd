/* The engineering units that a variable can be given in. */
#ifndef EMU_UNITS_H
#define EMU_UNITS_H

#include "emu/config.h"

enum {
    UNITS_BAR = 7,
    UNITS_MILLIAMPS = 39,
    UNITS_PERCENT = 57
};

/* From the units of a variable's description to other units. */
typedef struct {
    double scale;
    double offset;
} conversion_t;

/* By the table of units. False if it lacks either, or they measure different things. */
bool emu_units_between(uint8_t from, uint8_t to, conversion_t *conversion);
/* False if the variable does not offer these units. */
bool emu_units_offered(const emu_variable_t *variable, uint8_t units, conversion_t *conversion);
double emu_units_apply(conversion_t conversion, double value);
double emu_units_undo(conversion_t conversion, double value);

/* To the nearest multiple of `step`, unless that is 0. */
float emu_round_to_step(float value, double step);

#endif
