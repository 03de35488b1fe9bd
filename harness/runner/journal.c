#include "journal.h"

#include "reports/report.h"

#include <stdlib.h>

#define MAX_KEPT (JOURNAL_FIRST_EXCHANGES + 2 * JOURNAL_MAX_FINDINGS)

typedef struct {
    size_t length; /* 0 if there was none */
    int64_t time_ns;
    unsigned preambles;
    uint8_t bytes[JOURNAL_MAX_MESSAGE_BYTES];
} side_t;

typedef struct {
    uint64_t number; /* from 1 */
    bool is_hartip;
    side_t request;
    side_t response;
} exchange_t;

struct journal {
    report_frames_t *frames;
    const script_test_t *test;
    uint64_t packets; /* shown so far in the run */

    uint64_t exchange_count;
    exchange_t kept[MAX_KEPT];
    size_t kept_count;
    exchange_t recent[JOURNAL_RECENT_EXCHANGES];

    json_t *findings;
    uint64_t failures;
    size_t listed[2]; /* warnings and failures */
    uint64_t unlisted;
    bool script_warned;
};

journal_t *journal_new(const hart_extension_t *extension, problem_t *problem) {
    journal_t *journal = calloc(1, sizeof *journal);
    if (journal == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    journal->frames =
        report_frames_open(&(report_frame_options_t){.extension = extension}, problem);
    if (journal->frames == NULL) {
        free(journal);
        return NULL;
    }
    return journal;
}

void journal_free(journal_t *journal) {
    if (journal != NULL) {
        report_frames_close(journal->frames);
        json_decref(journal->findings);
        free(journal);
    }
}

void journal_begin(journal_t *journal, const script_test_t *test) {
    json_decref(journal->findings);
    journal->findings = json_array();
    journal->test = test;
    journal->exchange_count = journal->failures = journal->unlisted = 0;
    journal->kept_count = journal->listed[0] = journal->listed[1] = 0;
    journal->script_warned = false;
}

void journal_follow(journal_t *journal, const master_reply_t *reply) {
    report_frames_follow(journal->frames,
                         &(hart_traffic_t){.kind = HART_TRAFFIC_FRAME, .bytes = reply->received});
}

/* Where the exchange with this number is, or was until a later one took its place. */
static exchange_t *place_of(journal_t *journal, uint64_t number) {
    return number <= JOURNAL_FIRST_EXCHANGES ? &journal->kept[number - 1]
                                             : &journal->recent[number % JOURNAL_RECENT_EXCHANGES];
}

static exchange_t *add_exchange(journal_t *journal, bool is_hartip) {
    exchange_t *exchange = place_of(journal, ++journal->exchange_count);
    journal->kept_count += journal->exchange_count <= JOURNAL_FIRST_EXCHANGES;
    exchange->number = journal->exchange_count;
    exchange->is_hartip = is_hartip;
    exchange->request.length = exchange->response.length = 0;
    return exchange;
}

static void set_side(side_t *side, hart_bytes_t bytes, int64_t time_ns, unsigned preambles) {
    hart_writer_t copy = hart_writer_on(side->bytes, sizeof side->bytes);
    hart_put_bytes(&copy, hart_bytes_slice(bytes, 0, sizeof side->bytes));
    side->length = copy.length;
    side->time_ns = time_ns;
    side->preambles = preambles;
}

void journal_add_reply(journal_t *journal, const master_reply_t *reply) {
    exchange_t *exchange = add_exchange(journal, false);
    set_side(&exchange->request, reply->sent, reply->sent_ns, 0);
    set_side(&exchange->response, reply->received, reply->ended_ns, reply->preambles);
}

void journal_add_request_message(journal_t *journal, hart_bytes_t message, int64_t time_ns) {
    set_side(&add_exchange(journal, true)->request, message, time_ns, 0);
}

hart_bytes_t journal_add_answer_message(journal_t *journal, const hartip_message_t *message,
                                        int64_t time_ns) {
    exchange_t *exchange =
        journal->exchange_count > 0 ? place_of(journal, journal->exchange_count) : NULL;
    if (exchange == NULL || !exchange->is_hartip || exchange->response.length > 0 ||
        message->type == HARTIP_PUBLISH) {
        exchange = add_exchange(journal, true);
    }
    uint8_t bytes[JOURNAL_MAX_MESSAGE_BYTES];
    hart_writer_t whole = hart_writer_on(bytes, sizeof bytes);
    hartip_build(&whole, message);
    set_side(&exchange->response, hart_writer_bytes(&whole), time_ns, 0);
    return (hart_bytes_t){exchange->request.bytes, exchange->request.length};
}

uint64_t journal_exchanges(const journal_t *journal) {
    return journal->exchange_count;
}

uint64_t journal_failures(const journal_t *journal) {
    return journal->failures;
}

/* Its index among those that are kept, or -1 if it is gone. */
static int keep(journal_t *journal, uint64_t number) {
    if (number == 0 || number > journal->exchange_count) {
        return -1;
    }
    for (size_t i = 0; i < journal->kept_count; i++) {
        if (journal->kept[i].number == number) {
            return (int)i;
        }
    }
    const exchange_t *recent = place_of(journal, number);
    if (recent->number != number || journal->kept_count == MAX_KEPT) {
        return -1;
    }
    journal->kept[journal->kept_count] = *recent;
    return (int)journal->kept_count++;
}

static void set_text(json_t *object, const char *key, const char *text) {
    if (text != NULL && text[0] != '\0') {
        json_object_set_new(object, key, report_string(text));
    }
}

static const char *text_of(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text != NULL ? text : "";
}

static bool is_listed(const journal_t *journal, const char *severity, const char *message) {
    for (size_t i = 0; i < json_array_size(journal->findings); i++) {
        const json_t *listed = json_array_get(journal->findings, i);
        if (strcmp(text_of(listed, "message"), message) == 0 &&
            strcmp(text_of(listed, "severity"), severity) == 0) {
            return true;
        }
    }
    return false;
}

/* NULL if it repeats an earlier one, or is one too many. */
static json_t *add_finding(journal_t *journal, const script_finding_t *finding) {
    const char *severity = finding->fails ? "fail" : "warn";
    journal->failures += finding->fails;
    if (is_listed(journal, severity, finding->message)) {
        return NULL;
    }
    if (journal->listed[finding->fails] == JOURNAL_MAX_FINDINGS) {
        journal->unlisted++;
        return NULL;
    }
    journal->listed[finding->fails]++;
    json_t *entry =
        json_pack("{ss so so}", "severity", severity, "message", report_string(finding->message),
                  "spec", report_string(finding->spec ? finding->spec : journal->test->spec));
    set_text(entry, "expected", finding->expected);
    set_text(entry, "actual", finding->actual);
    set_text(entry, "rule", finding->rule);
    int index = keep(journal, finding->exchange != 0 ? finding->exchange : journal->exchange_count);
    if (index >= 0) {
        json_object_set_new(entry, "exchange", json_integer(index));
    }
    return json_array_append_new(journal->findings, entry) == 0 ? entry : NULL;
}

void journal_add_finding(journal_t *journal, const script_finding_t *finding) {
    journal->script_warned = journal->script_warned || !finding->fails;
    add_finding(journal, finding);
}

void journal_add_rule_finding(void *journal, const hart_finding_t *finding) {
    if (finding->severity == HART_SEVERITY_NOTE || finding->rule->subject == HART_SUBJECT_HOST) {
        return;
    }
    /* Noise may damage any one frame. A request that never gets a sound answer fails by itself. */
    bool is_device = finding->rule->subject == HART_SUBJECT_DEVICE && !finding->of_sub_device;
    script_finding_t entry = {
        .fails = is_device && finding->severity == HART_SEVERITY_ERROR,
        .message = finding->message,
        .spec = finding->spec != NULL ? finding->spec : finding->rule->spec,
        .expected = finding->expected,
        .actual = finding->actual,
        .rule = finding->rule->id,
    };
    json_object_set_new(add_finding(journal, &entry), "command", json_integer(finding->command));
}

static hart_traffic_t traffic_of(const exchange_t *exchange, const side_t *side) {
    return (hart_traffic_t){
        .kind = exchange->is_hartip ? HART_TRAFFIC_HARTIP : HART_TRAFFIC_FRAME,
        .bytes = {side->bytes, side->length},
        .has_time = true,
        .time_ns = side->time_ns,
        .preambles = side->preambles,
        .from_server = side == &exchange->response,
    };
}

static json_t *side_json(journal_t *journal, const exchange_t *exchange, const side_t *side) {
    if (side->length == 0) {
        return json_null();
    }
    hart_traffic_t traffic = traffic_of(exchange, side);
    traffic.packet = ++journal->packets;
    json_t *frame = report_frame(journal->frames, &traffic);
    return frame != NULL ? frame : json_null();
}

static json_t *exchanges_json(journal_t *journal, bool wanted) {
    json_t *exchanges = json_array();
    for (size_t i = 0; i < journal->kept_count; i++) {
        const exchange_t *exchange = &journal->kept[i];
        if (wanted) {
            json_t *request = side_json(journal, exchange, &exchange->request);
            json_t *response = side_json(journal, exchange, &exchange->response);
            json_array_append_new(exchanges,
                                  json_pack("{so so}", "request", request, "response", response));
        } else if (exchange->response.length > 0) {
            hart_traffic_t traffic = traffic_of(exchange, &exchange->response);
            report_frames_follow(journal->frames, &traffic);
        }
    }
    return exchanges;
}

static const char *first_message(const journal_t *journal, const char *severity) {
    for (size_t i = 0; i < json_array_size(journal->findings); i++) {
        const json_t *finding = json_array_get(journal->findings, i);
        if (strcmp(text_of(finding, "severity"), severity) == 0) {
            return text_of(finding, "message");
        }
    }
    return "";
}

/* A script that breaks after the device has failed most likely broke on that same wrong answer. */
static const char *decide(journal_t *journal, script_ending_t ending, const char **reason) {
    if (journal->failures > 0) {
        if (ending >= SCRIPT_RAISED) {
            problem_t note;
            problem_set(&note, "the test could not go on: %s", *reason);
            add_finding(journal, &(script_finding_t){.message = note.message});
        }
        *reason = first_message(journal, "fail");
        return "fail";
    }
    if (ending >= SCRIPT_RAISED) {
        return "error";
    }
    if (ending == SCRIPT_SKIPPED && !journal->script_warned) {
        return "skip";
    }
    *reason = first_message(journal, "warn");
    return json_array_size(journal->findings) > 0 ? "warn" : "pass";
}

json_t *journal_conclude(journal_t *journal, script_ending_t ending, const char *reason,
                         bool all_exchanges) {
    const script_test_t *test = journal->test;
    const char *verdict = decide(journal, ending, &reason);
    bool shows_exchanges =
        all_exchanges || ending >= SCRIPT_RAISED || json_array_size(journal->findings) > 0;
    json_t *result = json_pack(
        "{so so so so ss so sO so sI}", "id", report_string(test->id), "suite",
        report_string(test->suite), "title", report_string(test->title), "spec",
        report_string(test->spec), "verdict", verdict, "reason", report_string(reason), "findings",
        journal->findings, "exchanges", exchanges_json(journal, shows_exchanges), "exchange_count",
        (json_int_t)journal->exchange_count);
    if (journal->unlisted > 0) {
        json_object_set_new(result, "findings_left_out",
                            json_integer((json_int_t)journal->unlisted));
    }
    return result;
}
