/* The rules on a request. */
#include "rules/exchange.h"

static void check_request(exchange_t *exchange);

static void check_address(const exchange_t *exchange) {
    const hart_frame_t *request = exchange->request;
    uint16_t number = exchange->number;
    if (!request->long_address && number != 0) {
        hart_report(exchange, RULE_HOST_SHORT_FRAME, HART_SEVERITY_WARNING,
                    "was sent to a polling address");
    } else if (request->long_address && request->address == HART_BROADCAST_ADDRESS &&
               number != 11 && number != 21 && number != 73) {
        hart_report(exchange, RULE_HOST_BROADCAST, HART_SEVERITY_WARNING,
                    "was sent to the broadcast address");
    }
}

static void check_unknown_command(const exchange_t *exchange) {
    hart_number_class_t number_class = hart_number_class(exchange->number, 0);
    if (number_class == HART_NUMBER_RESERVED) {
        hart_report(exchange, RULE_HOST_RESERVED_COMMAND, HART_SEVERITY_WARNING,
                    "was sent, though its number is reserved");
    } else if (number_class == HART_NUMBER_NON_PUBLIC) {
        hart_report(exchange, RULE_HOST_FACTORY_COMMAND, HART_SEVERITY_WARNING,
                    "was sent, though it is for factory use");
    } else if (number_class == HART_NUMBER_EXPANSION) {
        hart_report(exchange, RULE_HOST_BYTE_COUNT, HART_SEVERITY_WARNING,
                    "was sent without an extended command number");
    }
}

/* The host's revision is not known, so the forms of every revision count. */
static void check_length(const exchange_t *exchange) {
    hart_layouts_t forms = exchange->command->request;
    size_t length = exchange->request->data.length;
    if (hart_layout_exact(forms, 0, length)) {
        return;
    }
    for (size_t i = 0; i < forms.count; i++) {
        if (length < forms.items[i].max_length) {
            char lengths[96];
            hart_layouts_describe(forms, 0, lengths, sizeof lengths);
            hart_report(exchange, RULE_HOST_BYTE_COUNT, HART_SEVERITY_WARNING,
                        "was sent with %zu data bytes; it takes %s", length, lengths);
            return;
        }
    }
}

static void check_carried(const exchange_t *outer, hart_walk_t walk) {
    hart_embedded_t embedded;
    while (outer->depth < HART_MAX_NESTING && hart_walk_next(&walk, &embedded)) {
        exchange_t inner = {.judge = outer->judge,
                            .request = &embedded.frame,
                            .addressed = embedded.addressed,
                            .depth = outer->depth + 1};
        check_request(&inner);
    }
}

static void check_request(exchange_t *exchange) {
    exchange->number = exchange->request->command;
    exchange->command = hart_command_find(exchange->judge->extension, exchange->number);
    if (exchange->addressed) {
        check_address(exchange);
    }
    if (!exchange->command) {
        check_unknown_command(exchange);
        return;
    }
    check_length(exchange);
    if (exchange->number == 77 || exchange->number == 78) {
        check_carried(exchange, hart_walk_frame(exchange->request));
    }
}

void hart_judge_request(const hart_judge_t *judge, const hart_frame_t *request) {
    check_request(&(exchange_t){.judge = judge, .request = request, .addressed = true});
}

void hart_judge_direct_request(const hart_judge_t *judge, const hartip_message_t *request) {
    check_carried(&(exchange_t){.judge = judge}, hart_walk_direct(request));
}
