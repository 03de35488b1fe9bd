/* The rules on what the fields of an answer may hold. */
#include "rules/exchange.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#define UNUSED_STATUS 0x30
#define RESERVED_CODE 255
#define EXTENDED_STATUS_RESERVED 0xC0
#define LAST_POLLING_ADDRESS 63
#define LONGEST_PERIOD (3600U * HART_TIME_TICKS_PER_SECOND)

static void check_range(const exchange_t *exchange, hart_severity_t severity, const char *name,
                        uint64_t value, uint64_t least, uint64_t most) {
    if (value < least || value > most) {
        char expected[48];
        snprintf(expected, sizeof expected, "%" PRIu64 " to %" PRIu64, least, most);
        hart_report_number(exchange, RULE_VALUE_RANGE, severity, name, value, expected);
    }
}

static void check_byte_range(const exchange_t *exchange, hart_severity_t severity, const char *name,
                             size_t at, unsigned least, unsigned most) {
    hart_bytes_t data = exchange->answer->data;
    if (at < data.length) {
        check_range(exchange, severity, name, data.data[at], least, most);
    }
}

static void check_reserved(const exchange_t *exchange, const char *name, size_t at, unsigned mask,
                           unsigned fixed) {
    hart_bytes_t data = exchange->answer->data;
    if (at < data.length && (data.data[at] & mask) != fixed) {
        hart_report(exchange, RULE_RESERVED_BITS, HART_SEVERITY_WARNING,
                    "answered with %s 0x%02x, whose reserved bits 0x%02x should be 0x%02x", name,
                    data.data[at], mask, fixed);
    }
}

static void check_identity(const exchange_t *exchange) {
    const hart_frame_t *answer = exchange->answer;
    hart_bytes_t data = answer->data;
    unsigned revision = hart_get_u8(data, 4);
    hart_severity_t severity = revision >= 6 ? HART_SEVERITY_ERROR : HART_SEVERITY_WARNING;
    if (hart_get_u8(data, 0) != 254) {
        hart_report_number(exchange, RULE_IDENTITY, HART_SEVERITY_ERROR, "expansion_code",
                           hart_get_u8(data, 0), "254");
    }
    if (revision < 5 || revision > 7) {
        hart_report_number(exchange, RULE_IDENTITY, HART_SEVERITY_WARNING, "universal_revision",
                           revision, "5, 6 or 7");
    }
    if (hart_get_u8(data, 6) >= 254) {
        hart_report_number(exchange, RULE_IDENTITY, severity, "software_revision",
                           hart_get_u8(data, 6), "0 to 253");
    }
    if (revision >= 6 && hart_get_u8(data, 7) >> 3 == 31) {
        hart_report_number(exchange, RULE_IDENTITY, severity, "hardware_revision", 31, "0 to 30");
    }
    bool is_at_own_address = exchange->addressed && exchange->number != 75 &&
                             answer->long_address && answer->address != HART_BROADCAST_ADDRESS;
    if (is_at_own_address && answer->address != hart_identity_address(data)) {
        hart_report(exchange, RULE_IDENTITY, HART_SEVERITY_ERROR,
                    "answered at %010" PRIx64 " with the identity of %010" PRIx64, answer->address,
                    hart_identity_address(data));
    }
    check_reserved(exchange, "extended_status", 16, EXTENDED_STATUS_RESERVED, 0);
}

/* A units code at `at`, and the float after it. Returns whether they say "not used". */
static bool check_reading(const exchange_t *exchange, size_t at) {
    hart_bytes_t data = exchange->answer->data;
    uint8_t units = hart_get_u8(data, at);
    if (units < HART_NOT_USED) {
        return false;
    }
    if (units == RESERVED_CODE) {
        hart_report_number(exchange, RULE_VALUE_RANGE, by_revision(exchange), "units code", units,
                           "a code that is not reserved");
    }
    if (units != HART_NOT_USED) {
        return false;
    }
    uint32_t bits = hart_get_u32(data, at + 1);
    /* A real number may be a variable that has no units. Only 9 and 33 spell out the NaN. */
    bool is_nan = isnan(hart_get_float(data, at + 1));
    bool is_spelt_out = exchange->number == 9 || exchange->number == 33;
    if (bits != HART_NOT_USED_FLOAT_BITS && (is_nan || is_spelt_out)) {
        char actual[12];
        snprintf(actual, sizeof actual, "%08" PRIx32, bits);
        hart_report_mismatch(exchange, RULE_NOT_USED,
                             is_nan && is_spelt_out ? hart_entry_severity(exchange)
                                                    : HART_SEVERITY_WARNING,
                             "units Not Used and value", actual, "7fa00000");
    }
    return is_nan;
}

static void check_readings(const exchange_t *exchange, size_t first, size_t step) {
    for (size_t at = first; hart_bytes_has(exchange->answer->data, at, 5); at += step) {
        check_reading(exchange, at);
    }
}

static void check_slots(const exchange_t *exchange) {
    hart_bytes_t data = exchange->answer->data;
    size_t at = 1;
    check_reserved(exchange, "extended_status", 0, EXTENDED_STATUS_RESERVED, 0);
    for (; hart_bytes_has(data, at, 8); at += 8) {
        if (!check_reading(exchange, at + 2)) {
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
    check_range(exchange, HART_SEVERITY_WARNING, "time_stamp", hart_get_u32(data, at), 0,
                HART_TIME_TICKS_PER_DAY);
}

static void check_additional_status(const exchange_t *exchange) {
    if (exchange->revision >= 6) {
        check_reserved(exchange, "extended_status", 6, EXTENDED_STATUS_RESERVED, 0);
        check_reserved(exchange, "operating_mode", 7, 0xFF, 0);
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
        check_reserved(exchange, "reserved", 16, 0xFF, HART_NOT_USED);
    }
}

static void check_capabilities(const exchange_t *exchange) {
    hart_severity_t severity = hart_entry_severity(exchange);
    check_byte_range(exchange, severity, "max_cards", 0, 1, UINT8_MAX);
    check_byte_range(exchange, severity, "max_channels", 1, 1, UINT8_MAX);
    check_byte_range(exchange, severity, "max_sub_devices", 2, 1, UINT8_MAX);
    check_byte_range(exchange, severity, "max_delayed_responses", 5, 2, UINT8_MAX);
    if (hart_get_u8(exchange->answer->data, 7) != HART_NOT_USED) {
        check_byte_range(exchange, severity, "retry_count", 7, 2, 5);
    }
}

/* HCF_SPEC-151 6.9.2 and 7.70. */
static void check_periods(const exchange_t *exchange, size_t at) {
    uint32_t period = hart_get_u32(exchange->answer->data, at);
    uint32_t longest = hart_get_u32(exchange->answer->data, at + 4);
    hart_severity_t severity = hart_entry_severity(exchange);
    check_range(exchange, severity, "max_update_period", longest, period, LONGEST_PERIOD);
}

static void check_burst_configuration(const exchange_t *exchange) {
    hart_bytes_t data = exchange->answer->data;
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
        check_identity(exchange);
        break;
    case 1:
    case 61:
    case 110:
        check_readings(exchange, 0, 5);
        break;
    case 3:
        check_readings(exchange, 4, 5);
        break;
    case 6:
    case 7:
        check_byte_range(exchange, HART_SEVERITY_WARNING, "polling_address", 0, 0,
                         LAST_POLLING_ADDRESS);
        check_byte_range(exchange, HART_SEVERITY_WARNING, "loop_current_mode", 1, 0, 1);
        break;
    case 9:
        check_slots(exchange);
        break;
    case 15:
        check_device_information(exchange);
        break;
    case 33:
        check_readings(exchange, 1, 6);
        break;
    case 48:
        check_additional_status(exchange);
        break;
    case 59:
        check_byte_range(exchange, hart_entry_severity(exchange), "response_preambles", 0, 5, 20);
        break;
    case 74:
        check_capabilities(exchange);
        break;
    case 88:
        check_byte_range(exchange, hart_entry_severity(exchange), "retry_count", 0, 2, 5);
        break;
    case 103:
    case 117:
        check_periods(exchange, 1);
        break;
    case 105:
        check_burst_configuration(exchange);
        break;
    default:
        check_types(exchange, layout);
    }
}
