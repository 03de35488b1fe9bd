/* The rules on an answer's envelope: damage, address, command number and status bytes. */
#include "rules/exchange.h"

#include <inttypes.h>
#include <stdio.h>

#define COMM_RESERVED_BITS 0x05

static bool check_damage(const exchange_t *exchange) {
    const hart_frame_t *answer = exchange->answer;
    if (answer->missing > 0) {
        hart_report(exchange, RULE_TRUNCATED, HART_SEVERITY_ERROR,
                    "has an answer that is cut short by %s%zu bytes",
                    answer->has_header ? "" : "at least ", answer->missing);
        return false;
    }
    if (!answer->checksum_ok) {
        char actual[8];
        char expected[8];
        uint8_t check_byte = hart_get_u8(answer->bytes, answer->bytes.length - 1);
        snprintf(actual, sizeof actual, "0x%02x", check_byte);
        snprintf(expected, sizeof expected, "0x%02x", check_byte ^ hart_checksum(answer->bytes));
        hart_report_mismatch(exchange, RULE_CHECK_BYTE, HART_SEVERITY_ERROR, "check byte", actual,
                             expected);
        return false;
    }
    return true;
}

static const char *format_address(const hart_frame_t *frame, char text[static 20]) {
    snprintf(text, 20, "%0*" PRIx64, frame->long_address ? 10 : 2, frame->address);
    return text;
}

static void check_address(const exchange_t *exchange) {
    const hart_frame_t *request = exchange->request;
    const hart_frame_t *answer = exchange->answer;
    if (request->long_address != answer->long_address || request->address != answer->address) {
        char actual[20];
        char expected[20];
        hart_report_mismatch(exchange, RULE_ADDRESS_ECHO, HART_SEVERITY_ERROR, "address",
                             format_address(answer, actual), format_address(request, expected));
    }
    /* An I/O system puts its own master bit on what it forwards. */
    if (request->primary != answer->primary && exchange->depth == 0) {
        hart_report_number(exchange, RULE_MASTER_ECHO, HART_SEVERITY_ERROR, "master bit",
                           answer->primary, request->primary ? "1" : "0");
    }
}

static void check_address_use(const exchange_t *exchange) {
    const hart_frame_t *answer = exchange->answer;
    uint16_t number = exchange->number;
    if (answer->type == HART_FRAME_BURST) {
        if (!answer->burst_mode && exchange->depth == 0) {
            hart_report(exchange, RULE_BURST_BIT, HART_SEVERITY_WARNING,
                        "was burst without the burst bit");
        }
    } else if (!answer->long_address && number != 0) {
        /* Devices older than HART 5 have no other kind of address. */
        hart_report(exchange, RULE_SHORT_FRAME,
                    exchange->revision >= 6 ? HART_SEVERITY_ERROR : HART_SEVERITY_WARNING,
                    "was answered at polling address %" PRIu64, answer->address);
    } else if (answer->long_address && answer->address == HART_BROADCAST_ADDRESS && number != 11 &&
               number != 21 && number != 73) {
        hart_report(exchange, RULE_BROADCAST, HART_SEVERITY_WARNING,
                    "was answered at the broadcast address");
    }
}

static void check_communication_error(const exchange_t *exchange) {
    const hart_frame_t *answer = exchange->answer;
    if (answer->code & COMM_RESERVED_BITS) {
        hart_report(exchange, RULE_COMMUNICATION_STATUS, by_revision(exchange),
                    "answered with communication status 0x%02x, which sets a reserved bit",
                    answer->code);
    } else if (answer->code == HART_COMM_ERROR) {
        hart_report(exchange, RULE_COMMUNICATION_STATUS, HART_SEVERITY_WARNING,
                    "answered with communication status 0x80, which names no cause");
    }
    if (answer->byte_count > 2) {
        hart_report_number(exchange, RULE_ERROR_WITH_DATA, by_revision(exchange),
                           "a communication error and byte count", answer->byte_count, "2");
    }
}

/* A device that knows nothing of extended commands sees only a command 31 (HCF_SPEC-99 7.2). */
static void report_missing_number(const exchange_t *exchange) {
    bool is_unaware = exchange->answer->code == HART_CODE_NOT_IMPLEMENTED;
    if (!is_unaware || exchange->revision >= 7) {
        hart_report(exchange, RULE_COMMAND_ECHO,
                    is_unaware ? HART_SEVERITY_WARNING : by_revision(exchange),
                    "answered with code %d and no extended command number", exchange->answer->code);
    }
}

static bool check_command(exchange_t *exchange) {
    uint16_t asked = exchange->request->command;
    uint16_t answered = exchange->answer->command;
    if (asked == answered || (asked == HART_COMMAND_EXPANSION && exchange->answer->extended)) {
        return true;
    }
    exchange->number = asked;
    if (answered == HART_COMMAND_EXPANSION && (exchange->request->extended || asked > UINT8_MAX)) {
        report_missing_number(exchange);
    } else {
        char expected[8];
        snprintf(expected, sizeof expected, "%d", asked);
        hart_report_number(exchange, RULE_COMMAND_ECHO, HART_SEVERITY_ERROR, "command number",
                           answered, expected);
    }
    return false;
}

bool hart_check_framing(exchange_t *exchange) {
    const hart_frame_t *answer = exchange->answer;
    if (!check_damage(exchange)) {
        return false;
    }
    if (exchange->addressed && exchange->request) {
        check_address(exchange);
    }
    if (!answer->has_status) {
        hart_report_number(exchange, RULE_STATUS_BYTES, HART_SEVERITY_ERROR, "byte count",
                           answer->byte_count, exchange->addressed ? "at least 2" : "at least 1");
        return false;
    }
    if (exchange->addressed && hart_frame_is_comm_error(answer)) {
        check_communication_error(exchange);
        return false;
    }
    if (exchange->addressed) {
        check_address_use(exchange);
    }
    return !exchange->request || check_command(exchange);
}
