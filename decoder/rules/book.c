/* The list of rules, and the making of a finding. */
#include "rules/exchange.h"

// clang-format off
#define DEVICE(severity) HART_SEVERITY_##severity, HART_SUBJECT_DEVICE
#define HOST(severity) HART_SEVERITY_##severity, HART_SUBJECT_HOST
#define LINK(severity) HART_SEVERITY_##severity, HART_SUBJECT_LINK

static const hart_rule_t rules[RULE_COUNT] = {
    [RULE_CHECK_BYTE] = {"frame.check-byte", LINK(ERROR), "HCF_SPEC-81",
        "An answer arrives with the right check byte",
        "Noise or a weak signal on a wire; over a network, a fault in the sender."},
    [RULE_TRUNCATED] = {"frame.truncated", LINK(ERROR), "HCF_SPEC-81",
        "An answer has all the bytes that its byte count promises",
        "A lost character, a carrier dropped too early, or a byte count that is too large."},
    [RULE_STATUS_BYTES] = {"response.status-bytes", DEVICE(ERROR), "HCF_SPEC-99 7.4",
        "Every answer starts with its status",
        "The byte count leaves out the status bytes."},
    [RULE_ADDRESS_ECHO] = {"response.address", DEVICE(ERROR), "HCF_SPEC-81",
        "An answer has the address of its request",
        "The firmware builds the address itself instead of copying it."},
    [RULE_MASTER_ECHO] = {"response.master-bit", DEVICE(ERROR), "HCF_SPEC-81",
        "An answer has the master bit of its request",
        "The firmware assumes a primary master."},
    [RULE_COMMAND_ECHO] = {"response.command", DEVICE(ERROR), "HCF_SPEC-99 7.2",
        "An answer has the command number of its request",
        "A stale transmit buffer, or an error path that forgets the extended number."},
    [RULE_SHORT_FRAME] = {"response.short-frame", DEVICE(ERROR), "HCF_SPEC-127 6.1",
        "Only command 0 is answered at a polling address",
        "The firmware matches the polling address for every command."},
    [RULE_BROADCAST] = {"response.broadcast", DEVICE(WARNING), "HCF_SPEC-99 10.1",
        "Only commands 11, 21 and 73 are answered at the broadcast address",
        "The firmware matches the broadcast address for every command."},
    [RULE_BURST_BIT] = {"burst.mode-bit", DEVICE(WARNING), "HCF_SPEC-81",
        "A burst message has the burst bit set in its address",
        "The firmware builds burst messages from its plain address."},
    [RULE_COMMUNICATION_STATUS] = {"response.communication-status", DEVICE(ERROR),
        "HCF_SPEC-99 7.4.1",
        "A communication error names a cause and sets no reserved bit",
        "The firmware uses the byte for an error of its own, such as a wrong address."},
    [RULE_EXTENDED_NUMBER] = {"response.extended-number", DEVICE(ERROR), "HCF_SPEC-99 7.2.2",
        "Command 31 gives code 5 without a number, and code 20 for one below 512",
        "The number is dispatched before it is checked."},
    [RULE_RESERVED_COMMAND] = {"response.reserved-command", DEVICE(ERROR), "HCF_SPEC-99 7.1",
        "A reserved command number is not implemented",
        "A private command on a reserved number, or a wrong default in the dispatcher."},
    [RULE_MANDATORY_COMMAND] = {"response.mandatory-command", DEVICE(ERROR), "HCF_SPEC-307 5.2",
        "Every universal command is implemented",
        "The firmware claims a later HART revision than it implements."},
    [RULE_UNLISTED_CODE] = {"response.code", DEVICE(ERROR), "HCF_SPEC-307 5.4",
        "A response code is one that the command's table lists",
        "One error handler serves several commands."},
    [RULE_RESERVED_CODE] = {"response.reserved-code", DEVICE(ERROR), "HCF_SPEC-307 6",
        "A reserved response code is never used",
        "An internal error number leaks into the answer."},
    [RULE_UNLISTED_BUSY] = {"response.busy", DEVICE(ERROR), "HCF_SPEC-307 5.3",
        "Outside a self test, only commands that list Busy answer it",
        "The firmware answers Busy before it looks at the command."},
    [RULE_UNLISTED_DELAY] = {"response.delayed", DEVICE(ERROR), "HCF_SPEC-99 10.6",
        "Except in a bridge, only commands that list the delayed-response codes use them",
        "Every slow operation goes through the same delay mechanism."},
    [RULE_DEAD_WITHOUT_BRIDGE] = {"response.dr-dead", DEVICE(ERROR), "HCF_SPEC-307 6.30",
        "Only a bridge answers DR_DEAD",
        "The firmware reports a failed operation as a lost sub-device."},
    [RULE_ERROR_WITH_DATA] = {"response.error-data", DEVICE(ERROR), "HCF_SPEC-99 7.2.3",
        "An error answer has no data",
        "The length is set before the error is found, or a warning is sent as an error."},
    [RULE_BYTE_COUNT] = {"response.byte-count", DEVICE(ERROR), "HCF_SPEC-99 7.2",
        "An answer without an error has the length that its command defines",
        "A layout of another revision, an echo of surplus bytes, or a warning sent without data."},
    [RULE_LEGAL_REQUEST_REFUSED] = {"response.request-refused", DEVICE(ERROR), "HCF_SPEC-307 6.6",
        "A request of a legal length, or a longer one, is not refused as too short",
        "The firmware wants exactly the newest length, which locks out older masters."},
    [RULE_SHORT_REQUEST_ACCEPTED] = {"response.too-few-bytes", DEVICE(ERROR), "HCF_SPEC-307 6.6",
        "A request with too few bytes is refused",
        "No length check: the missing bytes come from an earlier message."},
    [RULE_INDEX_ECHO] = {"response.index", DEVICE(ERROR), "HCF_SPEC-99 7.3.1",
        "An answer is about the variable, channel or message that was asked for",
        "The index is ignored, or replaced by a default."},
    [RULE_UNITS_ECHO] = {"response.units", DEVICE(ERROR), "HCF_SPEC-99 7.3.2",
        "A write is answered in the units of its request",
        "The answer is built from the stored value, in the device's own units."},
    [RULE_WRITE_ECHO] = {"response.write-echo", DEVICE(WARNING), "HCF_SPEC-99 7.3.2",
        "A write that succeeds without a warning answers with what was written",
        "The value was altered or ignored, or the answer was built before the write."},
    [RULE_COMPARISON] = {"response.comparison", DEVICE(WARNING), "HCF_SPEC-151 6.4",
        "Commands 38 and 48 succeed exactly when the request matches the device",
        "The firmware compares only part of the request, or none of it."},
    [RULE_IDENTITY] = {"response.identity", DEVICE(ERROR), "HCF_SPEC-127 6.1",
        "An identity is well formed, and gives the address that the device answers at",
        "A field of command 0 is left unset or is out of place."},
    [RULE_NOT_USED] = {"response.not-used", DEVICE(ERROR), "HCF_SPEC-99 5.3",
        "A variable that is not used has exactly the values that say so",
        "The compiler's own NaN, or zeros, stand in for 7F A0 00 00."},
    [RULE_RESERVED_BITS] = {"response.reserved-bits", DEVICE(WARNING), "HCF_SPEC-99 5.6",
        "Reserved bits and bytes have their fixed value",
        "Uninitialised memory, or a table newer than the one known here."},
    [RULE_VALUE_RANGE] = {"response.value", DEVICE(ERROR), "HCF_SPEC-99 5.6",
        "A field holds a value that its command allows",
        "A value was stored without being checked, or was never initialised."},
    [RULE_TEXT_PADDING] = {"response.padding", DEVICE(WARNING), "HCF_SPEC-99 5.1.2",
        "Latin-1 text is padded to its end with zeros",
        "A C string was copied over a longer one."},
    [RULE_DATE] = {"response.date", DEVICE(NOTE), "HCF_SPEC-99 5.2",
        "A date is a day of the calendar",
        "It was never set, or a host wrote it so: most devices only store it."},
    [RULE_EMBEDDED] = {"response.embedded", DEVICE(ERROR), "HCF_SPEC-151 7.46",
        "Embedded commands fill their answer exactly, and are those that were asked for",
        "An inner byte count leaves out the response code, or a command was dropped."},
    [RULE_HOST_SHORT_FRAME] = {"request.short-frame", HOST(WARNING), "HCF_SPEC-99 10.1",
        "A host sends only command 0 to a polling address",
        "A host written for HART 4. Later devices stay silent."},
    [RULE_HOST_BROADCAST] = {"request.broadcast", HOST(WARNING), "HCF_SPEC-99 10.1",
        "A host sends only commands 11, 21 and 73 to the broadcast address",
        "The host has not identified the device, so its address is still zero."},
    [RULE_HOST_RESERVED_COMMAND] = {"request.reserved-command", HOST(WARNING), "HCF_SPEC-99 7.1",
        "A host sends no reserved command",
        "A tool that probes every number, or a driver for a later revision."},
    [RULE_HOST_FACTORY_COMMAND] = {"request.factory-command", HOST(WARNING), "HCF_SPEC-99 7.1",
        "Commands 122 to 126 are not used in the field",
        "A maker's service tool, or one that probes every number."},
    [RULE_HOST_BYTE_COUNT] = {"request.byte-count", HOST(WARNING), "HCF_SPEC-99 7.2",
        "A request has all the data that its command needs",
        "A mistake in the host's driver, or a test of the device."},
};
// clang-format on

const hart_rule_t *hart_rule_at(size_t index) {
    return index < RULE_COUNT ? &rules[index] : NULL;
}

const char *hart_severity_name(hart_severity_t severity) {
    static const char *const names[] = {"note", "warning", "error"};
    return names[severity];
}

const char *hart_subject_name(hart_subject_t subject) {
    static const char *const names[] = {"device", "host", "link"};
    return names[subject];
}

static bool is_stated_by_command(rule_id_t rule) {
    return rule == RULE_UNLISTED_CODE || rule == RULE_BYTE_COUNT || rule == RULE_NOT_USED ||
           rule == RULE_LEGAL_REQUEST_REFUSED || rule == RULE_SHORT_REQUEST_ACCEPTED ||
           rule == RULE_VALUE_RANGE || rule == RULE_EMBEDDED || rule == RULE_HOST_BYTE_COUNT;
}

static bool is_of_envelope(rule_id_t rule) {
    return rule == RULE_ADDRESS_ECHO || rule == RULE_MASTER_ECHO || rule == RULE_BURST_BIT ||
           rule == RULE_COMMUNICATION_STATUS;
}

static phrase_t start_finding(const exchange_t *exchange, rule_id_t rule, hart_severity_t severity,
                              hart_finding_t *finding) {
    bool own_section = exchange->command && is_stated_by_command(rule);
    finding->rule = &rules[rule];
    finding->severity = severity < rules[rule].severity ? severity : rules[rule].severity;
    finding->spec = own_section ? exchange->command->spec : rules[rule].spec;
    finding->command = exchange->number;
    finding->of_any_command = is_of_envelope(rule);
    finding->of_sub_device = exchange->of_sub_device;
    finding->sub_address = exchange->sub_address;
    finding->expected[0] = '\0';
    finding->actual[0] = '\0';
    phrase_t message = phrase_on(finding->message, sizeof finding->message);
    if (exchange->is_direct_pdu) {
        finding->spec = "HCF_SPEC-85";
        hart_phrase_add(&message, "A direct PDU ");
        return message;
    }
    hart_phrase_add(&message, exchange->depth > 0 ? "Embedded command " : "Command ");
    hart_phrase_add_number(&message, exchange->number, 1);
    hart_phrase_add(&message, " ");
    return message;
}

void hart_report(const exchange_t *exchange, rule_id_t rule, hart_severity_t severity,
                 const char *format, ...) {
    hart_finding_t finding;
    phrase_t message = start_finding(exchange, rule, severity, &finding);
    va_list arguments;
    va_start(arguments, format);
    hart_phrase_add_vformat(&message, format, arguments);
    va_end(arguments);
    exchange->judge->observer(exchange->judge->context, &finding);
}

void hart_report_mismatch(const exchange_t *exchange, rule_id_t rule, hart_severity_t severity,
                          const char *what, const char *actual, const char *expected) {
    hart_finding_t finding;
    phrase_t message = start_finding(exchange, rule, severity, &finding);
    phrase_t actual_part = phrase_on(finding.actual, sizeof finding.actual);
    phrase_t expected_part = phrase_on(finding.expected, sizeof finding.expected);
    hart_phrase_add(&actual_part, actual);
    hart_phrase_add(&expected_part, expected);
    const char *parts[] = {"answered with ", what, " ", actual, "; expected ", expected};
    for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++) {
        hart_phrase_add(&message, parts[i]);
    }
    exchange->judge->observer(exchange->judge->context, &finding);
}

void hart_report_number(const exchange_t *exchange, rule_id_t rule, hart_severity_t severity,
                        const char *what, uint64_t actual, const char *expected) {
    char digits[24];
    phrase_t number = phrase_on(digits, sizeof digits);
    hart_phrase_add_number(&number, actual, 1);
    hart_report_mismatch(exchange, rule, severity, what, digits, expected);
}
