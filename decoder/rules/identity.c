/* The rules on the answer to an identity command. */
#include "rules/exchange.h"

#include <inttypes.h>

void hart_check_identity(const exchange_t *exchange) {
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
    hart_check_reserved(exchange, "extended_status", 16, EXTENDED_STATUS_RESERVED, 0);
}
