/* What hands can do to a device, given as a line of text. */
#include "instrument_parts.h"

#include "support/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define MAX_OPERANDS 3
#define PRIMARY_VARIABLE 246

/* An operand that was left out is NaN; "on" is 1 and "off" is 0. */
typedef bool action_t(emu_device_t *device, int64_t now, const double *operands);

static bool cycle_power(emu_device_t *device, int64_t now, const double *operands) {
    (void)operands;
    emu_device_cycle_power(device, now);
    return true;
}

static bool set_write_protect(emu_device_t *device, int64_t now, const double *operands) {
    return emu_device_set_write_protect(device, now, operands[0] != 0);
}

static bool press_button(emu_device_t *device, int64_t now, const double *operands) {
    (void)operands;
    return emu_device_press_find_button(device, now);
}

static bool set_process_value(emu_device_t *device, int64_t now, const double *operands) {
    uint8_t variable = isnan(operands[1]) ? PRIMARY_VARIABLE : (uint8_t)operands[1];
    return emu_device_set_process(device, now, variable, operands[0]);
}

static bool set_diagnostic(emu_device_t *device, int64_t now, const double *operands) {
    return emu_device_set_diagnostic(device, now, (unsigned)operands[0], (unsigned)operands[1],
                                     operands[2] != 0);
}

static bool set_malfunction(emu_device_t *device, int64_t now, const double *operands) {
    emu_device_set_malfunction(device, now, operands[0] != 0);
    return true;
}

static bool connect_sub_device(emu_device_t *device, int64_t now, const double *operands) {
    return operands[0] >= 1 &&
           emu_device_connect_sub_device(device, now, (size_t)operands[0] - 1, operands[1] != 0);
}

typedef struct {
    const char *name;
    const char *usage;
    const char *kinds; /* for each operand: n a number, b a byte, s on or off */
    size_t required;
    action_t *act;
    const char *lacking;
} control_t;

static const control_t controls[] = {
    {"power-cycle", "", "", 0, cycle_power, ""},
    {"write-protect", " on|off", "s", 1, set_write_protect, "write-protect jumper"},
    {"press-button", "", "", 0, press_button, "find-device button"},
    {"process-value", " NUMBER [VARIABLE]", "nb", 1, set_process_value,
     "such variable that can be set"},
    {"diagnostic", " BYTE BIT on|off", "bbs", 3, set_diagnostic, "such status bit"},
    {"malfunction", " on|off", "s", 1, set_malfunction, ""},
    {"sub-device", " NUMBER on|off", "bs", 2, connect_sub_device, "such sub-device"},
};

static bool parse_operand(const char *word, char kind, double *value) {
    if (kind == 's') {
        *value = strcmp(word, "on") == 0;
        return *value != 0 || strcmp(word, "off") == 0;
    }
    char *end = NULL;
    *value = strtod(word, &end);
    bool is_byte = *value >= 0 && *value <= UINT8_MAX && *value == floor(*value);
    return *end == '\0' && isfinite(*value) && (kind == 'n' || is_byte);
}

static bool parse_operands(const control_t *control, char **rest, double *operands) {
    size_t count = 0;
    for (const char *word; (word = strtok_r(NULL, " \t", rest)) != NULL; count++) {
        if (control->kinds[count] == '\0' ||
            !parse_operand(word, control->kinds[count], &operands[count])) {
            return false;
        }
    }
    return count >= control->required;
}

static bool refuse_unknown(const char *name, problem_t *problem) {
    text_t names = {0};
    for (size_t i = 0; i < COUNT_OF(controls); i++) {
        text_add_format(&names, "%s%s", i > 0 ? ", " : "", controls[i].name);
    }
    problem_set(problem, "there is no control '%s'; the controls are %s", name,
                text_string(&names));
    text_free(&names);
    return false;
}

bool emu_instrument_control(emu_instrument_t *instrument, const char *line, problem_t *problem) {
    char words[256];
    char *rest = NULL;
    snprintf(words, sizeof words, "%s", line);
    const char *name = strtok_r(words, " \t", &rest);
    for (const control_t *control = controls;
         name != NULL && control < controls + COUNT_OF(controls); control++) {
        if (strcmp(name, control->name) != 0) {
            continue;
        }
        double operands[MAX_OPERANDS] = {NAN, NAN, NAN};
        if (!parse_operands(control, &rest, operands)) {
            return problem_set(problem, "'%s' should read '%s%s'", line, name, control->usage);
        }
        return control->act(instrument->device, device_time(instrument), operands) ||
               problem_set(problem, "'%s': this device has no %s", line, control->lacking);
    }
    return refuse_unknown(name != NULL ? name : "", problem);
}
