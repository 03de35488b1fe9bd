/* The rules on process values. */
#include "rules/exchange.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#define UNUSED_STATUS 0x30
#define GOOD_STATUS 0xC0
#define RESERVED_CODE 255

/* No calculation may give one (HCF_SPEC-99 5.3.5). */
static bool is_stray_signalling_nan(uint32_t bits) {
    return (bits & 0x7FC00000) == 0x7F800000 && (bits & 0x003FFFFF) != 0 &&
           bits != HART_NOT_USED_FLOAT_BITS;
}

/* A units code at `at`, and the float after it. Returns whether they say "not used". */
static bool check_reading(const exchange_t *exchange, size_t at) {
    hart_bytes_t data = exchange->answer->data;
    uint8_t units = hart_get_u8(data, at);
    uint32_t bits = hart_get_u32(data, at + 1);
    if (units < HART_NOT_USED) {
        if (is_stray_signalling_nan(bits)) {
            hart_report(exchange, RULE_NOT_USED, HART_SEVERITY_WARNING,
                        "answered with the signalling NaN %08" PRIx32, bits);
        }
        return false;
    }
    if (units == RESERVED_CODE) {
        hart_report_number(exchange, RULE_VALUE_RANGE, by_revision(exchange), "units code", units,
                           "a code that is not reserved");
    }
    if (units != HART_NOT_USED) {
        return false;
    }
    /* A real number may be a variable that has no units. Only 9 and 33 spell out the NaN. */
    bool is_unused = isnan(hart_get_float(data, at + 1)) ||
                     (exchange->number == 9 && hart_get_u8(data, at + 5) == UNUSED_STATUS);
    bool is_spelt_out = exchange->number == 9 || exchange->number == 33;
    if (bits != HART_NOT_USED_FLOAT_BITS && (is_unused || is_spelt_out)) {
        char actual[12];
        snprintf(actual, sizeof actual, "%08" PRIx32, bits);
        hart_report_mismatch(exchange, RULE_NOT_USED,
                             is_unused && is_spelt_out ? hart_entry_severity(exchange)
                                                       : HART_SEVERITY_WARNING,
                             "units Not Used and value", actual, "7fa00000");
    }
    return is_unused;
}

void hart_check_readings(const exchange_t *exchange, size_t first, size_t step) {
    for (size_t at = first; hart_bytes_has(exchange->answer->data, at, 5); at += step) {
        check_reading(exchange, at);
    }
}

static void check_slot_status(const exchange_t *exchange, size_t at) {
    hart_bytes_t data = exchange->answer->data;
    if ((data.data[at + 7] & GOOD_STATUS) == GOOD_STATUS && isnan(hart_get_float(data, at + 3))) {
        hart_report(exchange, RULE_VALUE_RANGE, HART_SEVERITY_WARNING,
                    "answered with no number for variable %d, but with the status Good",
                    data.data[at]);
    }
}

void hart_check_slots(const exchange_t *exchange) {
    hart_bytes_t data = exchange->answer->data;
    size_t at = 1;
    hart_check_reserved(exchange, "extended_status", 0, EXTENDED_STATUS_RESERVED, 0);
    for (; hart_bytes_has(data, at, 8); at += 8) {
        if (!check_reading(exchange, at + 2)) {
            check_slot_status(exchange, at);
            continue;
        }
        if (data.data[at + 1] != 0) {
            hart_report_number(exchange, RULE_NOT_USED, hart_entry_severity(exchange),
                               "an unused variable of classification", data.data[at + 1], "0");
        }
        if (data.data[at + 7] != UNUSED_STATUS) {
            hart_report_number(exchange, RULE_NOT_USED, hart_entry_severity(exchange),
                               "an unused variable of status", data.data[at + 7], "48 (0x30)");
        }
    }
    hart_check_range(exchange, HART_SEVERITY_WARNING, "time_stamp", hart_get_u32(data, at), 0,
                     HART_TIME_TICKS_PER_DAY);
}
