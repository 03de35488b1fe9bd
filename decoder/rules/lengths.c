/* The rules on how long a request has to be, and how long its answer. */
#include "rules/exchange.h"

#define SLOT_LENGTH 8
#define FEWEST_SLOTS 4

static bool is_universal(const exchange_t *exchange) {
    return hart_number_class(exchange->number, exchange->revision) == HART_NUMBER_UNIVERSAL ||
           exchange->command->is_identity;
}

/* The lengths of the universal commands are established for every revision. Those of a common
 * practice command that has changed are at hand only as of HART 7. */
static hart_severity_t length_severity(const exchange_t *exchange, hart_layouts_t layouts) {
    const hart_layout_t *full = hart_layout_full(layouts, exchange->revision);
    if (exchange->revision != 0 && exchange->revision < exchange->command->since) {
        return HART_SEVERITY_WARNING;
    }
    if (is_universal(exchange) || exchange->number == 38 || exchange->number == 48) {
        return HART_SEVERITY_ERROR;
    }
    return full && full->until != 0 ? HART_SEVERITY_WARNING : hart_entry_severity(exchange);
}

typedef struct {
    size_t least;
    size_t most;
} span_t;

static span_t span_of(hart_layouts_t layouts, unsigned revision) {
    span_t span = {SIZE_MAX, 0};
    for (size_t i = 0; i < layouts.count; i++) {
        const hart_layout_t *layout = &layouts.items[i];
        if (hart_layout_applies(layout, revision)) {
            span.least = layout->min_length < span.least ? layout->min_length : span.least;
            span.most = layout->max_length > span.most ? layout->max_length : span.most;
        }
    }
    return span;
}

/* Whether the content of the request, and not only its length, says how much it needs. */
static bool may_need_more(const exchange_t *exchange) {
    hart_bytes_t data = exchange->request->data;
    switch (exchange->number) {
    case 48: /* as much as the device's own status */
        return data.length > 0;
    case 109:
        return data.length == 1 && data.data[0] > 1;
    case 77:
    case 78:
    case 99:
    case 524:
    case 546:
        return true;
    default:
        return false;
    }
}

static void check_refusal(const exchange_t *exchange) {
    hart_layouts_t forms = exchange->command->request;
    size_t length = exchange->request->data.length;
    unsigned revision = exchange->revision ? exchange->revision : 7;
    bool is_enough = hart_layout_exact(forms, revision, length) ||
                     length > span_of(forms, revision).most ||
                     (exchange->number == 119 && length > 0);
    if (is_enough && !may_need_more(exchange)) {
        hart_report(exchange, RULE_LEGAL_REQUEST_REFUSED, length_severity(exchange, forms),
                    "answered Too Few Data Bytes to a request of %zu, which is enough", length);
    }
}

static void check_acceptance(const exchange_t *exchange) {
    hart_layouts_t forms = exchange->command->request;
    hart_bytes_t data = exchange->request->data;
    if (exchange->number == 109 && exchange->revision >= 7 && may_need_more(exchange)) {
        hart_report(exchange, RULE_SHORT_REQUEST_ACCEPTED, HART_SEVERITY_ERROR,
                    "accepted control code %d without a burst message number", data.data[0]);
    }
    if (hart_layout_exact(forms, exchange->revision, data.length)) {
        return;
    }
    span_t span = span_of(forms, exchange->revision);
    /* An event mask may be cut off anywhere, and 119 needs only its event number. */
    bool is_truncatable = (exchange->number == 116 || exchange->number == 119) && data.length > 0;
    if (data.length > span.most || is_truncatable) {
        return;
    }
    /* Between two legal forms, no specification at hand says what has to happen. */
    hart_severity_t severity =
        data.length < span.least ? length_severity(exchange, forms) : HART_SEVERITY_WARNING;
    if (data.length < span.least || exchange->revision != 0) {
        hart_report(exchange, RULE_SHORT_REQUEST_ACCEPTED, severity,
                    "accepted a request of %zu data bytes, which is too few", data.length);
    }
}

void hart_check_request_length(const exchange_t *exchange) {
    uint8_t code = exchange->answer->code;
    if (exchange->command->request.count == 0) {
        return;
    }
    if (code == HART_CODE_TOO_FEW_BYTES) {
        check_refusal(exchange);
    } else if (hart_code_class(code) != HART_CLASS_ERROR) {
        check_acceptance(exchange);
    }
}

static void report_length(const exchange_t *exchange, hart_severity_t severity,
                          const char *expected) {
    hart_report_number(exchange, RULE_BYTE_COUNT, severity, "data length",
                       exchange->answer->data.length, expected);
}

static void report_illegal_length(const exchange_t *exchange, unsigned revision) {
    hart_layouts_t forms = exchange->command->response;
    size_t length = exchange->answer->data.length;
    span_t span = span_of(forms, revision);
    /* Later revisions append data (HCF_SPEC-99 section 6, rule 5). */
    bool is_common_practice =
        !is_universal(exchange) && exchange->command->source != HART_SOURCE_PROFILE;
    bool may_have_grown =
        length > span.most && (revision > 7 || (is_common_practice && revision != 6));
    /* Some devices answer an older master's 107 or 109 in that master's own form. */
    bool mirrors_request = (exchange->number == 107 || exchange->number == 109) &&
                           hart_layout_exact(forms, 6, length) &&
                           (!exchange->request || exchange->request->data.length == length);
    char expected[96];
    hart_layouts_describe(forms, revision, expected, sizeof expected);
    report_length(exchange,
                  may_have_grown || mirrors_request ? HART_SEVERITY_WARNING
                                                    : length_severity(exchange, forms),
                  expected);
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* A warning, or a slot that is not used, can explain why command 9 has fewer slots. */
static bool may_drop_slots(const exchange_t *exchange, const hart_layout_t *layout) {
    hart_bytes_t asked = exchange->request->data;
    size_t slots = (exchange->answer->data.length - 1) / SLOT_LENGTH;
    uint8_t code = exchange->answer->code;
    return layout->since >= 7 && slots < asked.length &&
           (code == 30 || (code != HART_CODE_SUCCESS && slots >= FEWEST_SLOTS) ||
            asked.data[slots] == HART_NOT_USED);
}

/* The length that the request calls for, where the answer has several; else the answer's own. */
static size_t length_due(const exchange_t *exchange, const hart_layout_t *layout) {
    size_t asked = exchange->request->data.length;
    size_t length = exchange->answer->data.length;
    if (asked == 0) {
        return length;
    }
    if (exchange->number == 33 || (exchange->number == 9 && !may_drop_slots(exchange, layout))) {
        return least(layout->min_length + (asked - 1) * layout->step, layout->max_length);
    }
    if (exchange->number == 108 && exchange->revision >= 7 && asked != 2) {
        return least(asked, 3);
    }
    return length;
}

const hart_layout_t *hart_check_length(const exchange_t *exchange) {
    const hart_command_t *command = exchange->command;
    hart_bytes_t data = exchange->answer->data;
    unsigned revision = exchange->revision;
    if (command->is_identity) {
        revision = hart_get_u8(data, 4);
    }
    const hart_layout_t *layout = hart_layout_exact(command->response, revision, data.length);
    if (!layout) {
        if (command->response.count > 0) {
            report_illegal_length(exchange, revision);
        }
        return NULL;
    }
    size_t due = exchange->request ? length_due(exchange, layout) : data.length;
    if (due != data.length) {
        char expected[48];
        phrase_t phrase = phrase_on(expected, sizeof expected);
        hart_phrase_add_format(&phrase, "%zu, for a request of %zu", due,
                               exchange->request->data.length);
        report_length(exchange, length_severity(exchange, command->response), expected);
        return NULL;
    }
    return layout;
}
