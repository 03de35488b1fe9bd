/* The rules on what the fields of an answer may hold. */
#include "rules/exchange.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#define LAST_POLLING_ADDRESS 63
#define NONE 251
#define SECOND HART_TIME_TICKS_PER_SECOND
#define LONGEST_PERIOD (3600U * SECOND)
#define LONGEST_TREND_PERIOD (7200U * SECOND)
#define FEWEST_BURST_MESSAGES 3

/* Common table 22. */
enum {
    NO_TRIM_POINT,
    LOWER_TRIM_POINT
};

void hart_check_range(const exchange_t *exchange, hart_severity_t severity, const char *name,
                      uint64_t value, uint64_t least, uint64_t most) {
    if (value < least || value > most) {
        char expected[48];
        int length = snprintf(expected, sizeof expected, "%" PRIu64, least);
        if (most > least) {
            snprintf(expected + length, sizeof expected - (size_t)length, " to %" PRIu64, most);
        }
        hart_report_number(exchange, RULE_VALUE_RANGE, severity, name, value, expected);
    }
}

void hart_check_reserved(const exchange_t *exchange, const char *name, size_t at, unsigned mask,
                         unsigned fixed) {
    hart_bytes_t data = exchange->answer->data;
    if (at < data.length && (data.data[at] & mask) != fixed) {
        hart_report(exchange, RULE_RESERVED_BITS, HART_SEVERITY_WARNING,
                    "answered with %s 0x%02x, whose reserved bits 0x%02x should be 0x%02x", name,
                    data.data[at], mask, fixed);
    }
}

static void check_byte_range(const exchange_t *exchange, hart_severity_t severity, const char *name,
                             size_t at, unsigned least, unsigned most) {
    hart_bytes_t data = exchange->answer->data;
    if (at < data.length) {
        hart_check_range(exchange, severity, name, data.data[at], least, most);
    }
}

static void check_additional_status(const exchange_t *exchange) {
    if (exchange->revision >= 6) {
        hart_check_reserved(exchange, "extended_status", 6, EXTENDED_STATUS_RESERVED, 0);
        hart_check_reserved(exchange, "operating_mode", 7, 0xFF, 0);
    }
}

static void check_device_information(const exchange_t *exchange) {
    hart_bytes_t data = exchange->answer->data;
    if (hart_get_u8(data, 1) == HART_NOT_USED) {
        hart_report_number(exchange, RULE_VALUE_RANGE, for_hart_6(exchange), "transfer_function",
                           HART_NOT_USED, "0 from a device without transfer functions");
    }
    if (hart_get_u8(data, 15) == HART_NOT_USED) {
        hart_report_number(exchange, RULE_VALUE_RANGE, for_hart_6(exchange), "write_protect",
                           HART_NOT_USED, "251 from a device without write protection");
    }
    if (exchange->revision >= 7) {
        hart_check_reserved(exchange, "reserved", 16, 0xFF, HART_NOT_USED);
    }
}

static void check_loop_configuration(const exchange_t *exchange) {
    hart_bytes_t data = exchange->answer->data;
    check_byte_range(exchange, HART_SEVERITY_WARNING, "polling_address", 0, 0,
                     LAST_POLLING_ADDRESS);
    check_byte_range(exchange, HART_SEVERITY_WARNING, "loop_current_mode", 1, 0, 1);
    /* For an older master the address decides the mode (HCF_SPEC-127 6.7.1). */
    bool is_older_master =
        exchange->number == 6 && exchange->request && exchange->request->data.length == 1;
    if (is_older_master && data.length > 1 && (data.data[0] == 0) != (data.data[1] == 1)) {
        hart_report_number(
            exchange, RULE_VALUE_RANGE, HART_SEVERITY_ERROR, "loop_current_mode", data.data[1],
            data.data[0] == 0 ? "1, for a one-byte request of address 0"
                              : "0, for a one-byte request of another address than 0");
    }
}

/* The upper limit is at `at`, and the lower one after it. */
static void check_limits(const exchange_t *exchange, size_t at) {
    double upper = hart_get_float(exchange->answer->data, at);
    double lower = hart_get_float(exchange->answer->data, at + 4);
    if (upper < lower) {
        hart_report(exchange, RULE_VALUE_RANGE, HART_SEVERITY_WARNING,
                    "answered with an upper limit of %g, below its lower limit of %g", upper,
                    lower);
    }
}

static void check_damping(const exchange_t *exchange, size_t at) {
    double damping = hart_get_float(exchange->answer->data, at);
    if (damping < 0) {
        hart_report(exchange, RULE_VALUE_RANGE, HART_SEVERITY_WARNING,
                    "answered with a damping of %g s", damping);
    }
}

static void check_trim_guidelines(const exchange_t *exchange) {
    hart_bytes_t data = exchange->answer->data;
    uint8_t points = hart_get_u8(data, 1);
    if (points == NO_TRIM_POINT && hart_get_u8(data, 2) != HART_NOT_USED) {
        hart_report_number(exchange, RULE_NOT_USED, hart_entry_severity(exchange),
                           "no trim points and units", hart_get_u8(data, 2), "250");
    }
    size_t first_unused = points == NO_TRIM_POINT ? 3 : 11;
    for (size_t at = first_unused; points <= LOWER_TRIM_POINT && at < data.length; at += 4) {
        if (!isnan(hart_get_float(data, at))) {
            hart_report(exchange, RULE_NOT_USED, hart_entry_severity(exchange),
                        "answered with a number at byte %zu, for a trim point that it lacks", at);
            return;
        }
    }
}

static void check_trigger(const exchange_t *exchange) {
    const uint8_t window_mode = 1;
    hart_bytes_t data = exchange->answer->data;
    if (hart_get_u8(data, 1) == window_mode && hart_get_float(data, 4) < 0) {
        hart_report(exchange, RULE_VALUE_RANGE, hart_entry_severity(exchange),
                    "accepted a window of negative width");
    }
}

static void check_event_summary(const exchange_t *exchange) {
    hart_bytes_t data = exchange->answer->data;
    if (hart_get_u8(data, 2) >> 4 == 0 && hart_get_u32(data, 3) != UINT32_MAX) {
        hart_report_number(exchange, RULE_VALUE_RANGE, hart_entry_severity(exchange), "event_time",
                           hart_get_u32(data, 3), "0xffffffff, as no event is pending");
    }
}

static void check_capabilities(const exchange_t *exchange) {
    hart_severity_t severity = hart_entry_severity(exchange);
    if (exchange->revision != 0 && !(exchange->device->flags & HART_FLAG_BRIDGE)) {
        hart_report(exchange, RULE_VALUE_RANGE, severity,
                    "is implemented, but the identity lacks the flag Protocol Bridge Device");
    }
    check_byte_range(exchange, severity, "max_cards", 0, 1, UINT8_MAX);
    check_byte_range(exchange, severity, "max_channels", 1, 1, UINT8_MAX);
    check_byte_range(exchange, severity, "max_sub_devices", 2, 1, UINT8_MAX);
    check_byte_range(exchange, severity, "max_delayed_responses", 5, 2, UINT8_MAX);
    if (hart_get_u8(exchange->answer->data, 7) != HART_NOT_USED) {
        check_byte_range(exchange, severity, "retry_count", 7, 2, 5);
    }
}

static void check_identity_summary(const exchange_t *exchange) {
    bool is_of_io_system = hart_get_u16(exchange->answer->data, 0) == 0;
    if (is_of_io_system) {
        check_byte_range(exchange, hart_entry_severity(exchange), "card", 2, NONE, NONE);
        check_byte_range(exchange, hart_entry_severity(exchange), "channel", 3, NONE, NONE);
    }
}

/* HCF_SPEC-151 table 1. */
static bool is_update_period(uint32_t period) {
    for (uint32_t step = SECOND / 4; step <= 32 * SECOND; step *= 2) {
        if (period == step) {
            return true;
        }
    }
    return period == SECOND / 10 || (period >= 60 * SECOND && period <= LONGEST_PERIOD);
}

/* HCF_SPEC-151 7.70 and 7.84. */
static void check_periods(const exchange_t *exchange, const hart_layout_t *layout) {
    uint32_t period = hart_get_u32(exchange->answer->data, 1);
    uint32_t longest = hart_get_u32(exchange->answer->data, 5);
    hart_severity_t severity = hart_entry_severity(exchange);
    if (!is_update_period(period)) {
        /* HART-IP devices of later revisions are faster than the table. */
        bool may_be_later = period > 0 && period < SECOND / 10;
        char actual[24];
        snprintf(actual, sizeof actual, "%g s", (double)period / SECOND);
        hart_report_mismatch(
            exchange, RULE_VALUE_RANGE, may_be_later ? HART_SEVERITY_WARNING : severity,
            layout->fields[1].name, actual, "0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 32 or 60 to 3600 s");
    }
    hart_check_range(exchange, severity, "max_update_period", longest, period, LONGEST_PERIOD);
}

static void check_burst_configuration(const exchange_t *exchange) {
    hart_bytes_t data = exchange->answer->data;
    check_byte_range(exchange, hart_entry_severity(exchange), "burst_message_count", 11,
                     FEWEST_BURST_MESSAGES, UINT8_MAX);
    if (!exchange->request || data.length < 29) {
        return;
    }
    /* An older master finds the command number in byte 1, and a newer one the expansion flag. */
    bool is_older_master = exchange->request->data.length == 0;
    unsigned due = is_older_master ? hart_get_u8(data, 13) : HART_COMMAND_EXPANSION;
    if (hart_get_u8(data, 1) != due) {
        char expected[8];
        snprintf(expected, sizeof expected, "%u", due);
        hart_report_number(exchange, RULE_VALUE_RANGE, hart_entry_severity(exchange),
                           "command_byte", hart_get_u8(data, 1), expected);
    }
}

static void check_padding(const exchange_t *exchange, const hart_field_t *field,
                          hart_bytes_t bytes) {
    for (size_t i = 1; i < bytes.length; i++) {
        if (bytes.data[i - 1] == 0 && bytes.data[i] != 0) {
            hart_report(exchange, RULE_TEXT_PADDING, HART_SEVERITY_WARNING,
                        "answered with more bytes after the end of the text in %s", field->name);
            return;
        }
    }
}

static void check_types(const exchange_t *exchange, const hart_layout_t *layout) {
    for (size_t i = 0; i < layout->field_count; i++) {
        const hart_field_t *field = &layout->fields[i];
        hart_bytes_t bytes = hart_bytes_slice(exchange->answer->data, field->offset, field->length);
        if (bytes.length < field->length) {
            return;
        }
        if (field->type == HART_TYPE_LATIN1) {
            check_padding(exchange, field, bytes);
        } else if (field->type == HART_TYPE_DATE && !hart_date_is_valid(hart_get_date(bytes, 0))) {
            hart_report(exchange, RULE_DATE, HART_SEVERITY_NOTE,
                        "answered with day %d of month %d in %s", bytes.data[0], bytes.data[1],
                        field->name);
        }
    }
}

void hart_check_values(const exchange_t *exchange, const hart_layout_t *layout) {
    switch (exchange->number) {
    case 0:
    case 11:
    case 21:
    case 73:
    case 75:
        hart_check_identity(exchange);
        break;
    case 1:
    case 61:
    case 110:
        hart_check_readings(exchange, 0, 5);
        break;
    case 3:
        hart_check_readings(exchange, 4, 5);
        break;
    case 6:
    case 7:
        check_loop_configuration(exchange);
        break;
    case 9:
        hart_check_slots(exchange);
        break;
    case 14:
        check_limits(exchange, 4);
        break;
    case 15:
        check_device_information(exchange);
        check_damping(exchange, 11);
        break;
    case 33:
        hart_check_readings(exchange, 1, 6);
        break;
    case 34:
        check_damping(exchange, 0);
        break;
    case 48:
        check_additional_status(exchange);
        break;
    case 54:
        check_limits(exchange, 5);
        break;
    case 55:
    case 64:
        check_damping(exchange, 1);
        break;
    case 59:
        check_byte_range(exchange, hart_entry_severity(exchange), "response_preambles", 0, 5, 20);
        break;
    case 74:
        check_capabilities(exchange);
        break;
    case 81:
        check_trim_guidelines(exchange);
        break;
    case 84:
        check_identity_summary(exchange);
        check_types(exchange, layout);
        break;
    case 88:
        check_byte_range(exchange, hart_entry_severity(exchange), "retry_count", 0, 2, 5);
        break;
    case 92:
        hart_check_range(exchange, hart_entry_severity(exchange), "sample_period",
                         hart_get_u32(exchange->answer->data, 3), 0, LONGEST_TREND_PERIOD);
        break;
    case 103:
    case 117:
        check_periods(exchange, layout);
        break;
    case 104:
        check_trigger(exchange);
        break;
    case 105:
        check_burst_configuration(exchange);
        break;
    case 115:
        check_event_summary(exchange);
        break;
    default:
        check_types(exchange, layout);
    }
}
