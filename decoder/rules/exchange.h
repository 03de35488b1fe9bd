/* What the files of the rulebook share. */
#ifndef DECODER_RULES_EXCHANGE_H
#define DECODER_RULES_EXCHANGE_H

#include "codec/phrase.h"
#include "hartcheck/embedded.h"
#include "hartcheck/rules.h"

typedef enum {
    RULE_CHECK_BYTE,
    RULE_TRUNCATED,
    RULE_STATUS_BYTES,
    RULE_ADDRESS_ECHO,
    RULE_MASTER_ECHO,
    RULE_COMMAND_ECHO,
    RULE_SHORT_FRAME,
    RULE_BROADCAST,
    RULE_BURST_BIT,
    RULE_COMMUNICATION_STATUS,
    RULE_EXTENDED_NUMBER,
    RULE_RESERVED_COMMAND,
    RULE_MANDATORY_COMMAND,
    RULE_UNLISTED_CODE,
    RULE_RESERVED_CODE,
    RULE_UNLISTED_BUSY,
    RULE_UNLISTED_DELAY,
    RULE_DEAD_WITHOUT_BRIDGE,
    RULE_ERROR_WITH_DATA,
    RULE_BYTE_COUNT,
    RULE_LEGAL_REQUEST_REFUSED,
    RULE_SHORT_REQUEST_ACCEPTED,
    RULE_INDEX_ECHO,
    RULE_UNITS_ECHO,
    RULE_WRITE_ECHO,
    RULE_COMPARISON,
    RULE_IDENTITY,
    RULE_NOT_USED,
    RULE_RESERVED_BITS,
    RULE_VALUE_RANGE,
    RULE_TEXT_PADDING,
    RULE_DATE,
    RULE_EMBEDDED,
    RULE_HOST_SHORT_FRAME,
    RULE_HOST_BROADCAST,
    RULE_HOST_RESERVED_COMMAND,
    RULE_HOST_FACTORY_COMMAND,
    RULE_HOST_BYTE_COUNT,
    RULE_COUNT,
} rule_id_t;

typedef struct {
    const hart_judge_t *judge;
    const hart_device_t *device; /* or NULL */
    unsigned revision;
    uint16_t number;
    const hart_command_t *command; /* or NULL */
    const hart_frame_t *request;   /* or NULL */
    const hart_frame_t *answer;
    bool addressed;     /* the frames have an address and a device status */
    bool is_direct_pdu; /* the PDU as a whole, which has no frames of its own */
    unsigned depth;
    bool of_sub_device;
    uint64_t sub_address;
} exchange_t;

/* The message goes on from "Command N ". */
void hart_report(const exchange_t *exchange, rule_id_t rule, hart_severity_t severity,
                 const char *format, ...) FORMAT_AT(4);
/* "Command N answered with WHAT ACTUAL; expected EXPECTED". */
void hart_report_mismatch(const exchange_t *exchange, rule_id_t rule, hart_severity_t severity,
                          const char *what, const char *actual, const char *expected);
void hart_report_number(const exchange_t *exchange, rule_id_t rule, hart_severity_t severity,
                        const char *what, uint64_t actual, const char *expected);

static inline bool is_hart_5(const exchange_t *exchange) {
    return exchange->revision != 0 && exchange->revision <= 5;
}

/* For a "must" of the specifications at hand, none of which covers HART 5. */
static inline hart_severity_t by_revision(const exchange_t *exchange) {
    return is_hart_5(exchange) ? HART_SEVERITY_WARNING : HART_SEVERITY_ERROR;
}

/* For a "must" that is at hand only as HART 6 has it, and that later devices are known to break. */
static inline hart_severity_t for_hart_6(const exchange_t *exchange) {
    return exchange->revision == 6 ? HART_SEVERITY_ERROR : HART_SEVERITY_WARNING;
}

/* For what the command's catalogue entry says. */
hart_severity_t hart_entry_severity(const exchange_t *exchange);

/* The stages of judging an answer. Those that return false have left nothing more to judge. */
void hart_check_exchange(exchange_t *exchange);
bool hart_check_framing(exchange_t *exchange);
bool hart_check_code(const exchange_t *exchange);
void hart_check_request_length(const exchange_t *exchange);
/* The form that the data has, or NULL if its length is not legal. */
const hart_layout_t *hart_check_length(const exchange_t *exchange);
void hart_check_echo(const exchange_t *exchange, const hart_layout_t *layout);
void hart_check_values(const exchange_t *exchange, const hart_layout_t *layout);
void hart_check_carried(const exchange_t *exchange);

/* The parts of hart_check_values. Readings are pairs of units and value, `step` bytes apart. */
#define EXTENDED_STATUS_RESERVED 0xC0
void hart_check_identity(const exchange_t *exchange);
void hart_check_readings(const exchange_t *exchange, size_t first, size_t step);
void hart_check_slots(const exchange_t *exchange);
void hart_check_range(const exchange_t *exchange, hart_severity_t severity, const char *name,
                      uint64_t value, uint64_t least, uint64_t most);
void hart_check_reserved(const exchange_t *exchange, const char *name, size_t at, unsigned mask,
                         unsigned fixed);

#endif
