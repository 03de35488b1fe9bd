#include "units.h"

#include <math.h>

typedef enum {
    PRESSURE,
    TEMPERATURE,
    LENGTH,
    VOLUME,
    VOLUME_FLOW,
    MASS,
    MASS_FLOW,
    VELOCITY,
    DENSITY,
    VOLTAGE,
    RESISTANCE,
    DURATION,
    ANGLE,
} quantity_t;

/* The value in SI units is (value + zero) * size. */
typedef struct {
    uint8_t code;
    quantity_t quantity;
    double size;
    double zero;
} unit_t;

#define US_GALLON 3.785411784e-3
#define IMPERIAL_GALLON 4.54609e-3
#define CUBIC_FOOT 0.028316846592
#define POUND 0.45359237

static const unit_t UNITS[] = {
    {1, PRESSURE, 248.641, 0},          /* inH2O at 68 degF */
    {2, PRESSURE, 3386.389, 0},         /* inHg */
    {3, PRESSURE, 2983.692, 0},         /* ftH2O at 68 degF */
    {4, PRESSURE, 9.78902, 0},          /* mmH2O at 68 degF */
    {5, PRESSURE, 133.322387, 0},       /* mmHg */
    {6, PRESSURE, 6894.757293, 0},      /* psi */
    {7, PRESSURE, 1e5, 0},              /* bar */
    {8, PRESSURE, 100, 0},              /* mbar */
    {9, PRESSURE, 98.0665, 0},          /* g/cm2 */
    {10, PRESSURE, 98066.5, 0},         /* kg/cm2 */
    {11, PRESSURE, 1, 0},               /* Pa */
    {12, PRESSURE, 1e3, 0},             /* kPa */
    {13, PRESSURE, 133.322368, 0},      /* torr */
    {14, PRESSURE, 101325, 0},          /* atm */
    {237, PRESSURE, 1e6, 0},            /* MPa */
    {32, TEMPERATURE, 1, 273.15},       /* degC */
    {33, TEMPERATURE, 5.0 / 9, 459.67}, /* degF */
    {34, TEMPERATURE, 5.0 / 9, 0},      /* degR */
    {35, TEMPERATURE, 1, 0},            /* K */
    {44, LENGTH, 0.3048, 0},            /* ft */
    {45, LENGTH, 1, 0},                 /* m */
    {47, LENGTH, 0.0254, 0},            /* in */
    {48, LENGTH, 0.01, 0},              /* cm */
    {49, LENGTH, 0.001, 0},             /* mm */
    {40, VOLUME, US_GALLON, 0},
    {41, VOLUME, 1e-3, 0}, /* l */
    {42, VOLUME, IMPERIAL_GALLON, 0},
    {43, VOLUME, 1, 0}, /* m3 */
    {112, VOLUME, CUBIC_FOOT, 0},
    {15, VOLUME_FLOW, CUBIC_FOOT / 60, 0},
    {16, VOLUME_FLOW, US_GALLON / 60, 0},
    {17, VOLUME_FLOW, 1e-3 / 60, 0}, /* l/min */
    {18, VOLUME_FLOW, IMPERIAL_GALLON / 60, 0},
    {19, VOLUME_FLOW, 1.0 / 3600, 0}, /* m3/h */
    {22, VOLUME_FLOW, US_GALLON, 0},
    {24, VOLUME_FLOW, 1e-3, 0},      /* l/s */
    {28, VOLUME_FLOW, 1, 0},         /* m3/s */
    {131, VOLUME_FLOW, 1.0 / 60, 0}, /* m3/min */
    {136, VOLUME_FLOW, US_GALLON / 3600, 0},
    {138, VOLUME_FLOW, 1e-3 / 3600, 0}, /* l/h */
    {60, MASS, 1e-3, 0},                /* g */
    {61, MASS, 1, 0},                   /* kg */
    {62, MASS, 1e3, 0},                 /* t */
    {63, MASS, POUND, 0},
    {70, MASS_FLOW, 1e-3, 0},       /* g/s */
    {73, MASS_FLOW, 1, 0},          /* kg/s */
    {74, MASS_FLOW, 1.0 / 60, 0},   /* kg/min */
    {75, MASS_FLOW, 1.0 / 3600, 0}, /* kg/h */
    {78, MASS_FLOW, 1e3 / 3600, 0}, /* t/h */
    {80, MASS_FLOW, POUND, 0},
    {81, MASS_FLOW, POUND / 60, 0},
    {82, MASS_FLOW, POUND / 3600, 0},
    {20, VELOCITY, 0.3048, 0}, /* ft/s */
    {21, VELOCITY, 1, 0},      /* m/s */
    {91, DENSITY, 1e3, 0},     /* g/cm3 */
    {92, DENSITY, 1, 0},       /* kg/m3 */
    {94, DENSITY, POUND / CUBIC_FOOT, 0},
    {96, DENSITY, 1e3, 0},       /* kg/l */
    {36, VOLTAGE, 1e-3, 0},      /* mV */
    {58, VOLTAGE, 1, 0},         /* V */
    {37, RESISTANCE, 1, 0},      /* ohm */
    {163, RESISTANCE, 1e3, 0},   /* kohm */
    {50, DURATION, 60, 0},       /* min */
    {51, DURATION, 1, 0},        /* s */
    {52, DURATION, 3600, 0},     /* h */
    {53, DURATION, 86400, 0},    /* d */
    {143, ANGLE, M_PI / 180, 0}, /* degrees */
    {144, ANGLE, 1, 0},          /* rad */
};

static const unit_t *find_unit(uint8_t code) {
    for (size_t i = 0; i < sizeof UNITS / sizeof UNITS[0]; i++) {
        if (UNITS[i].code == code) {
            return &UNITS[i];
        }
    }
    return NULL;
}

bool emu_units_between(uint8_t from, uint8_t to, conversion_t *conversion) {
    *conversion = (conversion_t){1, 0};
    if (from == to) {
        return true;
    }
    const unit_t *source = find_unit(from);
    const unit_t *target = find_unit(to);
    if (!source || !target || source->quantity != target->quantity) {
        return false;
    }
    conversion->scale = source->size / target->size;
    conversion->offset = source->zero * conversion->scale - target->zero;
    return true;
}

bool emu_units_offered(const emu_variable_t *variable, uint8_t units, conversion_t *conversion) {
    *conversion = (conversion_t){1, 0};
    for (size_t i = 0; units != variable->units && i < variable->other_unit_count; i++) {
        const emu_unit_choice_t *choice = &variable->other_units[i];
        if (choice->code != units) {
            continue;
        }
        if (choice->scale == 0) {
            return emu_units_between(variable->units, units, conversion);
        }
        *conversion = (conversion_t){choice->scale, choice->offset};
        return true;
    }
    return units == variable->units;
}

/* A written 0 has to read back as 0, and not as what the offset left of a rounding error. */
static double without_residue(double value, double offset) {
    return fabs(value) < fabs(offset) * 1e-12 ? 0 : value;
}

double emu_units_apply(conversion_t conversion, double value) {
    return without_residue(value * conversion.scale + conversion.offset, conversion.offset);
}

double emu_units_undo(conversion_t conversion, double value) {
    return without_residue(value - conversion.offset, conversion.offset) / conversion.scale;
}

float emu_round_to_step(float value, double step) {
    return step > 0 ? (float)(round(value / step) * step) : value;
}
