/* The rules on which response code a command may give. */
#include "rules/exchange.h"

#include <stdio.h>

#define FIRST_EXTENDED_COMMAND 512
#define FIRST_RESOURCE_CODE 60
#define LAST_UNIVERSAL_OF_HART_6 22

static void report_code(const exchange_t *exchange, rule_id_t rule, hart_severity_t severity,
                        const char *expected) {
    uint8_t code = exchange->answer->code;
    const char *meaning = hart_code_meaning(exchange->command, code);
    char actual[64];
    phrase_t phrase = phrase_on(actual, sizeof actual);
    hart_phrase_add_number(&phrase, code, 1);
    if (meaning) {
        hart_phrase_add_format(&phrase, " (%s)", meaning);
    }
    hart_report_mismatch(exchange, rule, severity, "response code", actual, expected);
}

static void report_unlisted(const exchange_t *exchange, rule_id_t rule, hart_severity_t severity) {
    const hart_command_t *command = exchange->command;
    char expected[96];
    phrase_t list = phrase_on(expected, sizeof expected);
    hart_phrase_add(&list, command->code_count > 0 ? "one of 0" : "0");
    for (size_t i = 0; i < command->code_count; i++) {
        if (hart_code_is_listed(command, exchange->revision, command->codes[i].code)) {
            hart_phrase_add(&list, ", ");
            hart_phrase_add_number(&list, command->codes[i].code, 1);
        }
    }
    report_code(exchange, rule, severity, expected);
}

static bool is_delay(uint8_t code) {
    return code >= HART_CODE_DR_INITIATED && code <= HART_CODE_DR_CONFLICT;
}

static bool is_bridged(const exchange_t *exchange) {
    return (exchange->judge->via_bridge && exchange->depth == 0) ||
           (exchange->device && exchange->device->flags & HART_FLAG_BRIDGE);
}

/* A bridge may put off any command (HCF_SPEC-99 10.6.4), and a device in self test any but an
 * identity command (HCF_SPEC-151 6.4.1). */
static bool may_put_off(const exchange_t *exchange) {
    uint8_t code = exchange->answer->code;
    if (code != HART_CODE_BUSY && !is_delay(code)) {
        return false;
    }
    bool is_identity = exchange->command && exchange->command->is_identity;
    return is_bridged(exchange) || (code == HART_CODE_BUSY && !is_identity && exchange->device &&
                                    exchange->device->self_test_answers > 0);
}

/* Without its identity, the device could be a bridge. */
static hart_severity_t unless_unknown(const exchange_t *exchange, hart_severity_t severity) {
    return exchange->revision == 0 ? HART_SEVERITY_WARNING : severity;
}

static void check_extended_number(const exchange_t *exchange, uint8_t expected_code) {
    uint8_t code = exchange->answer->code;
    bool may_be_unaware = code == HART_CODE_NOT_IMPLEMENTED && !exchange->answer->extended;
    if (code == expected_code || is_hart_5(exchange) || (may_be_unaware && !exchange->revision)) {
        return;
    }
    hart_severity_t severity =
        expected_code == HART_CODE_TOO_FEW_BYTES ? HART_SEVERITY_ERROR : for_hart_6(exchange);
    report_code(exchange, RULE_EXTENDED_NUMBER, may_be_unaware ? HART_SEVERITY_WARNING : severity,
                expected_code == HART_CODE_TOO_FEW_BYTES ? "5, as it has no number"
                                                         : "20, as it came through command 31");
}

/* Returns false if the number leaves the code no choice. */
static bool check_number(const exchange_t *exchange) {
    const hart_frame_t *answer = exchange->answer;
    const hart_frame_t *request = exchange->request;
    if (request ? request->command == HART_COMMAND_EXPANSION && !request->extended
                : answer->command == HART_COMMAND_EXPANSION && !answer->extended) {
        if (request && request->data.length < 2) {
            check_extended_number(exchange, HART_CODE_TOO_FEW_BYTES);
        }
        return false;
    }
    if (answer->extended && answer->command < FIRST_EXTENDED_COMMAND) {
        if (exchange->addressed) {
            check_extended_number(exchange, HART_CODE_INVALID_EXTENDED_COMMAND);
        }
        return exchange->command && answer->code != HART_CODE_INVALID_EXTENDED_COMMAND;
    }
    if ((!exchange->command || exchange->number > UINT8_MAX) &&
        answer->code != HART_CODE_NOT_IMPLEMENTED &&
        hart_number_class(exchange->number, exchange->revision) == HART_NUMBER_RESERVED) {
        /* HART 7's partition of the 16-bit numbers rests on one source. */
        hart_severity_t severity =
            exchange->number > UINT8_MAX ? for_hart_6(exchange) : by_revision(exchange);
        report_code(exchange, RULE_RESERVED_COMMAND, unless_unknown(exchange, severity),
                    "64, as the number is reserved");
        return false;
    }
    return true;
}

static void check_mandatory(const exchange_t *exchange) {
    const hart_command_t *command = exchange->command;
    unsigned revision = exchange->revision ? exchange->revision : 5;
    if (command && command->required & HART_REQUIRED_ALWAYS &&
        revision >= command->required_since && exchange->addressed) {
        report_code(exchange, RULE_MANDATORY_COMMAND, HART_SEVERITY_ERROR,
                    "an answer, as every device has this command");
    }
}

static bool is_reserved(uint8_t code, unsigned revision) {
    bool is_of_hart_7 = (code >= 21 && code <= 23) || (code >= FIRST_RESOURCE_CODE && code <= 63);
    return code == 1 || (code >= 24 && code <= 27) || (code >= 37 && code < FIRST_RESOURCE_CODE) ||
           (code >= 96 && code <= 111) || code >= 128 ||
           (is_of_hart_7 && revision != 0 && revision < 7);
}

static bool has_complete_list(const hart_command_t *command) {
    return command && (command->source == HART_SOURCE_SPECIFICATION ||
                       (command->source == HART_SOURCE_PROFILE && command->code_count > 0));
}

/* No table is at hand for 38 and 48 before HART 7, nor for the control byte that 72 gained. */
static bool has_unseen_table(const exchange_t *exchange) {
    if (exchange->number == 72) {
        return exchange->revision != 6 && exchange->request && exchange->request->data.length > 0;
    }
    return (exchange->number == 38 || exchange->number == 48) && exchange->revision < 7;
}

static hart_severity_t unlisted_severity(const exchange_t *exchange) {
    uint8_t code = exchange->answer->code;
    const hart_command_t *command = exchange->command;
    /* HART 7 devices give code 6 on universal reads, and a few codes on any command. */
    bool is_universal_read = command->number <= LAST_UNIVERSAL_OF_HART_6 && !command->is_identity &&
                             command->effect == HART_EFFECT_READ;
    bool is_of_any_command = code >= FIRST_RESOURCE_CODE && code < HART_CODE_NOT_IMPLEMENTED;
    if ((code == HART_CODE_DEVICE_ERROR && is_universal_read) || is_of_any_command) {
        return for_hart_6(exchange);
    }
    /* HCF_SPEC-151 6.4.2 has a locked device refuse every write so, yet 107 and 108 lack the code.
     */
    bool may_be_locked =
        code == HART_CODE_ACCESS_RESTRICTED && (command->number == 107 || command->number == 108);
    return may_be_locked || has_unseen_table(exchange) ? HART_SEVERITY_WARNING
                                                       : hart_entry_severity(exchange);
}

static void check_unlisted(const exchange_t *exchange) {
    uint8_t code = exchange->answer->code;
    const hart_command_t *command = exchange->command;
    hart_severity_t severity = unlisted_severity(exchange);
    if (code == HART_CODE_BUSY) {
        /* A device that has only ever been busy may be in a self test that began unseen. */
        bool may_be_testing =
            !command->is_identity && !(exchange->device && exchange->device->has_served);
        report_unlisted(exchange, RULE_UNLISTED_BUSY,
                        may_be_testing ? HART_SEVERITY_WARNING
                                       : unless_unknown(exchange, severity));
    } else if (is_delay(code)) {
        /* The common practice commands of HART 6 listed these codes more widely. */
        bool once_listed = exchange->revision == 6 && command->number > LAST_UNIVERSAL_OF_HART_6 &&
                           command->source == HART_SOURCE_SPECIFICATION;
        report_unlisted(exchange, RULE_UNLISTED_DELAY,
                        once_listed ? HART_SEVERITY_WARNING : unless_unknown(exchange, severity));
    } else {
        report_unlisted(exchange, RULE_UNLISTED_CODE, severity);
    }
}

static void check_code_itself(const exchange_t *exchange) {
    uint8_t code = exchange->answer->code;
    const hart_command_t *command = exchange->command;
    bool is_listed = command && hart_code_is_listed(command, exchange->revision, code);
    if (code == HART_CODE_NOT_IMPLEMENTED) {
        check_mandatory(exchange);
    } else if (code == HART_CODE_DR_DEAD && exchange->revision != 0 && (is_listed || !command)) {
        hart_report(exchange, RULE_DEAD_WITHOUT_BRIDGE, by_revision(exchange),
                    "answered DR_DEAD, but the device is no bridge");
    } else if (!is_listed && is_reserved(code, exchange->revision)) {
        /* HART 7 may have assigned it since, but not to a command whose table is at hand. */
        bool is_certain = code == 1 || code >= 128 || has_complete_list(command);
        report_code(exchange, RULE_RESERVED_CODE,
                    is_certain ? by_revision(exchange) : for_hart_6(exchange),
                    "a code that is not reserved");
    } else if (!is_listed && has_complete_list(command)) {
        check_unlisted(exchange);
    }
}

static void check_no_data(const exchange_t *exchange) {
    const hart_frame_t *answer = exchange->answer;
    if (answer->data.length > 0 && hart_code_class(answer->code) == HART_CLASS_ERROR) {
        char what[48];
        snprintf(what, sizeof what, "error %d and data length", answer->code);
        hart_report_number(exchange, RULE_ERROR_WITH_DATA, by_revision(exchange), what,
                           answer->data.length, "0");
    }
}

bool hart_check_code(const exchange_t *exchange) {
    bool is_success = exchange->answer->code == HART_CODE_SUCCESS;
    if (!is_success) {
        check_no_data(exchange);
        if (may_put_off(exchange)) {
            return false;
        }
    }
    if (!check_number(exchange)) {
        return false;
    }
    if (!is_success) {
        check_code_itself(exchange);
    }
    return true;
}
