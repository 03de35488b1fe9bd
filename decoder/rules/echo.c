/* The rules on what an answer repeats from its request. */
#include "rules/exchange.h"

#include <math.h>

#define FIRST_STANDARD_VARIABLE 242
#define CODE_DYNAMIC_VARIABLES_RETURNED 14
/* Storing a value in other units, or as an integer, changes it by less than this share. */
#define ROUNDING 0.01

static void describe(const hart_field_t *field, hart_bytes_t bytes, char *text, size_t capacity) {
    phrase_t phrase = phrase_on(text, capacity);
    if (field->type == HART_TYPE_FLOAT) {
        hart_phrase_add_format(&phrase, "%g", hart_get_float(bytes, 0));
    } else if (field->type <= HART_TYPE_BITS || field->type == HART_TYPE_DURATION) {
        hart_phrase_add_number(&phrase, hart_get_uint(bytes, 0, bytes.length), 1);
    } else {
        hart_value_t value = {.field = field, .bytes = bytes};
        hart_field_t as_hex = {.type = HART_TYPE_BYTES};
        if (hart_value_string(&value, text, capacity) == 0 || field->type == HART_TYPE_LATIN1) {
            value.field = &as_hex;
            hart_value_string(&value, text, capacity);
        }
    }
}

static void report_difference(const exchange_t *exchange, rule_id_t rule, hart_severity_t severity,
                              const hart_field_t *field, hart_bytes_t sent, hart_bytes_t answered) {
    char actual[72];
    char expected[72];
    describe(field, answered, actual, sizeof actual);
    describe(field, sent, expected, sizeof expected);
    hart_report_mismatch(exchange, rule, severity, field->name, actual, expected);
}

static void check_index(const exchange_t *exchange, const hart_field_t *field, hart_bytes_t sent,
                        hart_bytes_t answered) {
    hart_severity_t severity = hart_entry_severity(exchange);
    if (field->role == HART_ROLE_VARIABLE) {
        /* Nothing at hand says which code stands for an alias or an absent variable. */
        if (answered.data[0] == HART_NOT_USED ||
            (exchange->number == 9 && exchange->answer->code == CODE_DYNAMIC_VARIABLES_RETURNED)) {
            return;
        }
        if (sent.data[0] >= FIRST_STANDARD_VARIABLE) {
            severity = HART_SEVERITY_WARNING;
        }
    }
    report_difference(exchange, RULE_INDEX_ECHO, severity, field, sent, answered);
}

/* The slots of commands 9, 33 and 62, without looking up names: 9 is most of any capture. */
static void check_slots(const exchange_t *exchange, const hart_layout_t *layout) {
    hart_bytes_t request = exchange->request->data;
    hart_bytes_t answer = exchange->answer->data;
    size_t first_field = exchange->number == 9 ? 1 : 0;
    size_t fields_per_slot = exchange->number == 9 ? 5 : 3;
    size_t slot_length = exchange->number == 9 ? 8 : 6;
    for (size_t slot = 0; slot < request.length; slot++) {
        size_t at = first_field + slot * slot_length;
        if (!hart_bytes_has(answer, at, slot_length)) {
            return;
        }
        if (answer.data[at] != request.data[slot]) {
            check_index(exchange, &layout->fields[first_field + slot * fields_per_slot],
                        hart_bytes_slice(request, slot, 1), hart_bytes_slice(answer, at, 1));
        }
    }
}

/* Whether the command stores what it is sent, so that its answer should be the same. */
static bool stores_request(const exchange_t *exchange) {
    const hart_command_t *command = exchange->command;
    switch (command->number) {
    case 51:  /* an absent variable is answered as not used */
    case 79:  /* a released variable has its own value again */
    case 113: /* the top bits of an address are dropped */
    case 116: /* the device may shorten the mask, and force bits in it */
        return false;
    default:
        return command->has_read_by && command->number != 89 &&
               command->effect != HART_EFFECT_CALIBRATE;
    }
}

static bool is_rounding(const exchange_t *exchange, const hart_field_t *field, hart_bytes_t sent,
                        hart_bytes_t answered) {
    if (field->type != HART_TYPE_FLOAT) {
        return false;
    }
    double wanted = hart_get_float(sent, 0);
    double used = hart_get_float(answered, 0);
    bool could_warn = hart_code_is_listed(exchange->command, exchange->revision, 8);
    return !could_warn || !(fabs(wanted - used) > ROUNDING * fmax(fabs(wanted), 1));
}

static void check_field(const exchange_t *exchange, const hart_field_t *field, hart_bytes_t sent,
                        hart_bytes_t answered) {
    uint16_t number = exchange->number;
    bool is_release = number == 79 && hart_get_u8(exchange->request->data, 1) == 0;
    if (field->flags & HART_FIELD_SELECTOR) {
        check_index(exchange, field, sent, answered);
    } else if (field->role == HART_ROLE_UNITS &&
               (number == 35 || number == 65 || number == 82 || (number == 79 && !is_release))) {
        report_difference(exchange, RULE_UNITS_ECHO, hart_entry_severity(exchange), field, sent,
                          answered);
    } else if (exchange->answer->code == HART_CODE_SUCCESS && stores_request(exchange) &&
               !(field->flags & (HART_FIELD_SECRET | HART_FIELD_CARRIED)) &&
               !is_rounding(exchange, field, sent, answered)) {
        report_difference(exchange, RULE_WRITE_ECHO, HART_SEVERITY_WARNING, field, sent, answered);
    }
}

/* The HART 7 forms of 38 and 48 send what the master last saw. The answer has what the device has.
 */
static void check_comparison(const exchange_t *exchange) {
    const uint8_t code_mismatch = 14;
    hart_bytes_t own = exchange->answer->data;
    hart_bytes_t sent = hart_bytes_slice(exchange->request->data, 0, own.length);
    uint8_t code = exchange->answer->code;
    if (exchange->revision >= 7 && sent.length == own.length &&
        code == (hart_bytes_equal(sent, own) ? code_mismatch : HART_CODE_SUCCESS)) {
        hart_report(exchange, RULE_COMPARISON, HART_SEVERITY_WARNING,
                    "answered code %d, though the request %s its own data", code,
                    code == HART_CODE_SUCCESS ? "differs from" : "matches");
    }
}

void hart_check_echo(const exchange_t *exchange, const hart_layout_t *layout) {
    if (exchange->number == 9 || exchange->number == 33 || exchange->number == 62) {
        check_slots(exchange, layout);
        return;
    }
    if (exchange->number == 38 || exchange->number == 48) {
        check_comparison(exchange);
        return;
    }
    hart_bytes_t request = exchange->request->data;
    unsigned revision = exchange->revision ? exchange->revision : layout->until;
    const hart_layout_t *form =
        hart_layout_nearest(exchange->command->request, revision, request.length);
    for (size_t i = 0; form && i < form->field_count; i++) {
        const hart_field_t *asked = &form->fields[i];
        const hart_field_t *field = hart_layout_field(layout, asked->name);
        if (!field || field->length != asked->length || asked->offset >= form->max_length) {
            continue;
        }
        hart_bytes_t sent = hart_bytes_slice(request, asked->offset, asked->length);
        hart_bytes_t answered =
            hart_bytes_slice(exchange->answer->data, field->offset, field->length);
        if (sent.length == field->length && answered.length == field->length &&
            !hart_bytes_equal(sent, answered)) {
            check_field(exchange, field, sent, answered);
        }
    }
}
