/* The order in which an answer is judged, and the commands that it carries. */
#include "rules/exchange.h"

#define CODE_RESPONSE_TRUNCATED 30

hart_severity_t hart_entry_severity(const exchange_t *exchange) {
    const hart_command_t *command = exchange->command;
    if (command->source == HART_SOURCE_PROFILE) {
        return HART_SEVERITY_ERROR;
    }
    bool is_too_new = exchange->revision != 0 && exchange->revision < command->since;
    return command->source != HART_SOURCE_SPECIFICATION || is_too_new ? HART_SEVERITY_WARNING
                                                                      : by_revision(exchange);
}

void hart_check_exchange(exchange_t *exchange) {
    exchange->number = exchange->answer->command;
    exchange->command = hart_command_find(exchange->judge->extension, exchange->number);
    if (!hart_check_framing(exchange) || !hart_check_code(exchange) || !exchange->command) {
        return;
    }
    if (exchange->request) {
        hart_check_request_length(exchange);
    }
    if (hart_code_class(exchange->answer->code) == HART_CLASS_ERROR) {
        return;
    }
    const hart_layout_t *layout = hart_check_length(exchange);
    if (!layout) {
        return;
    }
    if (exchange->request && exchange->request->data.length > 0) {
        hart_check_echo(exchange, layout);
    }
    hart_check_values(exchange, layout);
    hart_check_carried(exchange);
}

static exchange_t start_exchange(const hart_judge_t *judge) {
    return (exchange_t){
        .judge = judge,
        .device = judge->device,
        .revision = judge->device ? judge->device->revision : 0,
    };
}

void hart_judge_answer(const hart_judge_t *judge, const hart_frame_t *request,
                       const hart_frame_t *answer) {
    exchange_t exchange = start_exchange(judge);
    exchange.request = request;
    exchange.answer = answer;
    exchange.addressed = true;
    hart_check_exchange(&exchange);
}

static void check_embedded(const exchange_t *outer, const hart_frame_t *request,
                           const hart_embedded_t *answer) {
    exchange_t inner = *outer;
    inner.request = request && request->missing == 0 ? request : NULL;
    inner.answer = &answer->frame;
    inner.addressed = answer->addressed;
    inner.depth++;
    inner.is_direct_pdu = false;
    if (answer->addressed) {
        const hart_judge_t *judge = outer->judge;
        inner.of_sub_device = answer->frame.long_address;
        inner.sub_address = answer->frame.address;
        inner.device = inner.of_sub_device && judge->find_sub_device
                           ? judge->find_sub_device(judge->context, inner.sub_address)
                           : NULL;
        inner.revision = inner.device ? inner.device->revision : 0;
    }
    hart_check_exchange(&inner);
}

/* Moves on to the request for this answer, past those that were dropped. */
static bool find_request(hart_walk_t *requests, const hart_embedded_t *answer,
                         hart_embedded_t *request) {
    hart_walk_t ahead = *requests;
    while (hart_walk_next(&ahead, request)) {
        if (answer->addressed || request->frame.command == answer->frame.command) {
            *requests = ahead;
            return true;
        }
    }
    return false;
}

static size_t count_commands(hart_walk_t walk) {
    hart_embedded_t embedded;
    size_t count = 0;
    while (hart_walk_next(&walk, &embedded)) {
        count++;
    }
    return count;
}

/* Returns how many answers there are, or SIZE_MAX if they are malformed. */
static size_t check_walk(const exchange_t *outer, hart_walk_t requests, hart_walk_t answers,
                         hart_severity_t severity) {
    bool has_requests = requests.rest.length > 0;
    hart_embedded_t request;
    hart_embedded_t answer;
    size_t count = 0;
    for (; hart_walk_next(&answers, &answer); count++) {
        if (answer.frame.missing > 0) {
            hart_report(outer, RULE_EMBEDDED, severity, "carries command %d with %zu bytes missing",
                        answer.frame.command, answer.frame.missing);
            return SIZE_MAX;
        }
        bool is_paired = find_request(&requests, &answer, &request);
        if (!is_paired && has_requests && !answer.addressed) {
            hart_report(outer, RULE_EMBEDDED, severity,
                        "carries command %d, which was not asked for", answer.frame.command);
        }
        if (answer.frame.type != HART_FRAME_REQUEST) {
            check_embedded(outer, is_paired ? &request.frame : NULL, &answer);
        } else if (answer.addressed) {
            hart_report(outer, RULE_EMBEDDED, severity, "carries a request in place of an answer");
        }
    }
    if (answers.rest.length > 0) {
        /* After a whole command, they may be something that a later revision appends. */
        hart_report(outer, RULE_EMBEDDED, count > 0 ? HART_SEVERITY_WARNING : severity,
                    "has %zu bytes that belong to no embedded command", answers.rest.length);
    }
    return count;
}

static void check_aggregate_count(const exchange_t *exchange, size_t carried) {
    unsigned stated = hart_get_u8(exchange->answer->data, 1);
    unsigned asked = exchange->request ? hart_get_u8(exchange->request->data, 0) : stated;
    if (carried != SIZE_MAX && exchange->answer->code != CODE_RESPONSE_TRUNCATED &&
        (carried != stated || carried != asked)) {
        hart_report(exchange, RULE_EMBEDDED, hart_entry_severity(exchange),
                    "carries %zu commands and counts %u, with %u asked for and no warning 30",
                    carried, stated, asked);
    }
}

void hart_check_carried(const exchange_t *exchange) {
    uint16_t number = exchange->number;
    if ((number != 77 && number != 78 && number != 98 && number != 99) ||
        exchange->depth >= HART_MAX_NESTING) {
        return;
    }
    hart_walk_t requests =
        exchange->request ? hart_walk_frame(exchange->request) : (hart_walk_t){0};
    size_t carried = check_walk(exchange, requests, hart_walk_frame(exchange->answer),
                                hart_entry_severity(exchange));
    if (number == 78) {
        check_aggregate_count(exchange, carried);
    }
}

/* The direct PDU is known only from implementations, so its own structure can only warn. */
void hart_judge_direct(const hart_judge_t *judge, const hartip_message_t *request,
                       const hartip_message_t *answer) {
    exchange_t exchange = start_exchange(judge);
    hart_walk_t requests = request ? hart_walk_direct(request) : (hart_walk_t){0};
    hart_walk_t answers = hart_walk_direct(answer);
    exchange.is_direct_pdu = true;
    exchange.number = hart_get_u16(request ? requests.rest : answers.rest, 0);
    size_t carried = check_walk(&exchange, requests, answers, HART_SEVERITY_WARNING);
    size_t asked = count_commands(requests);
    if (answer->status == HARTIP_STATUS_SUCCESS && carried < asked) {
        hart_report(&exchange, RULE_EMBEDDED, HART_SEVERITY_WARNING,
                    "carries %zu answers to %zu commands", carried, asked);
    }
}
