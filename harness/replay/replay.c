#include "replay/replay.h"

#include "comparison.h"

#include <stdlib.h>

enum {
    READ_IDENTITY = 0,
    WRITE_POLLING_ADDRESS = 6,
    FIND_BY_TAG = 11,
    FIND_BY_LONG_TAG = 21,
    FIND_DEVICE = 73
};

struct replay {
    master_t *master;
    int polling_address; /* of the target, or -1 */
    bool has_server;
    hart_endpoint_t server; /* of the captured device */
    replay_totals_t totals;
    comparison_t comparison;
    exchanges_t exchanges;
};

static bool count_change(void *context, const access_need_t *need, problem_t *problem) {
    (void)problem;
    ((replay_t *)context)->totals.changes += need->level > ACCESS_READ;
    return true;
}

replay_t *replay_new(master_t *master, const replay_options_t *options, problem_t *problem) {
    replay_t *replay = calloc(1, sizeof *replay);
    if (replay == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    replay->master = master;
    replay->polling_address = master_device(master)->polling_address;
    replay->totals.from = options->from;
    master_set_hooks(master, &(master_hooks_t){.before = count_change, .context = replay});
    if (!comparison_open(&replay->comparison, &options->style, problem)) {
        replay_free(replay);
        return NULL;
    }
    return replay;
}

void replay_free(replay_t *replay) {
    if (replay != NULL) {
        master_set_hooks(replay->master, NULL);
        comparison_close(&replay->comparison);
        free(replay);
    }
}

const replay_totals_t *replay_totals(const replay_t *replay) {
    return &replay->totals;
}

static bool asks_for_identity(uint16_t command) {
    return command == READ_IDENTITY || command == FIND_BY_TAG || command == FIND_BY_LONG_TAG ||
           command == FIND_DEVICE;
}

static bool is_to_all(const hart_frame_t *request) {
    return request->long_address && request->address == HART_BROADCAST_ADDRESS;
}

/* What several devices were told must not all be done to one. A polling address or a broadcast is
 * known by the identity that it was answered with, and a direct PDU by its server. */
static bool is_for_our_device(replay_t *replay, const exchange_t *exchange,
                              const hart_frame_t *request, const hart_frame_t *answer) {
    uint64_t *from = &replay->totals.from;
    bool at_our_server = replay->has_server
                             ? memcmp(replay->server.address, exchange->server.address,
                                      sizeof replay->server.address) == 0
                             : *from == 0;
    if (exchange->is_direct || (*from == 0 && !at_our_server)) {
        return at_our_server;
    }
    uint64_t address = request->address;
    if (!request->long_address || is_to_all(request)) {
        if (!asks_for_identity(request->command) || answer->data.length == 0) {
            return !request->long_address && request->address == 0 && *from == 0;
        }
        address = hart_identity_address(answer->data);
    }
    *from = *from != 0 ? *from : address;
    return address == *from;
}

/* The master repeats such a request itself, and the capture has the final answer further on. */
static bool asks_to_repeat(const hart_frame_t *answer) {
    return answer->code == HART_CODE_BUSY || answer->code == HART_CODE_DR_INITIATED ||
           answer->code == HART_CODE_DR_RUNNING || answer->code == HART_CODE_DR_CONFLICT;
}

static master_request_t readdress(const replay_t *replay, const exchange_t *exchange,
                                  const hart_frame_t *captured) {
    master_request_t request = {
        .command = captured->command, .data = captured->data, .extended = captured->extended};
    if (!captured->long_address && captured->command == READ_IDENTITY &&
        replay->polling_address >= 0) {
        request.to = MASTER_TO_POLLING;
        request.address = (uint64_t)replay->polling_address;
    }
    request.expect_silence = exchange->answer.length == 0 && captured->command != READ_IDENTITY &&
                             asks_for_identity(captured->command);
    return request;
}

/* Tells a request that the target ignores, or drops the session at, from a target that has gone. */
static bool is_still_there(const replay_t *replay, problem_t *problem) {
    master_request_t request = {.command = READ_IDENTITY};
    master_reply_t reply;
    master_outcome_t outcome = master_transact(replay->master, &request, &reply, NULL);
    return (outcome != MASTER_SILENT && outcome != MASTER_LOST) ||
           problem_prefix(problem, "the target no longer answers");
}

static bool send_request(replay_t *replay, const exchange_t *exchange, const hart_frame_t *captured,
                         text_t *out, problem_t *problem) {
    master_request_t request = readdress(replay, exchange, captured);
    master_reply_t reply;
    master_outcome_t outcome = master_transact(replay->master, &request, &reply, problem);
    bool is_missed = outcome == MASTER_SILENT && exchange->answer.length > 0;
    if (outcome == MASTER_STOPPED ||
        ((outcome == MASTER_LOST || is_missed) && !is_still_there(replay, problem))) {
        return false;
    }
    if (outcome == MASTER_REFUSED || outcome == MASTER_UNSUPPORTED) {
        comparison_write_withheld(&replay->comparison, exchange, problem->message, out);
        replay->totals.withheld++;
        return true;
    }
    bool answered = outcome == MASTER_ANSWERED;
    if (answered && request.command == WRITE_POLLING_ADDRESS && reply.frame.data.length > 0) {
        replay->polling_address = hart_get_u8(reply.frame.data, 0);
    }
    verdict_t verdict =
        comparison_write(&replay->comparison, exchange, answered ? &reply.frame : NULL,
                         answered ? NULL : problem->message, out);
    replay->totals.same += verdict == VERDICT_SAME;
    replay->totals.different += verdict == VERDICT_DIFFERENT;
    replay->totals.not_compared += verdict == VERDICT_NOT_COMPARED;
    return true;
}

bool replay_add(replay_t *replay, const hart_traffic_t *traffic, text_t *out, problem_t *problem) {
    if (traffic != NULL) {
        exchanges_add(&replay->exchanges, traffic);
    }
    const exchange_t *exchange = NULL;
    while ((exchange = exchanges_take(&replay->exchanges, traffic == NULL)) != NULL) {
        hart_frame_t request;
        hart_frame_t answer = {0};
        hart_frame_parse(captured_bytes(&exchange->request), &request);
        if (exchange->answer.length > 0) {
            hart_frame_parse(captured_bytes(&exchange->answer), &answer);
        }
        if (!is_for_our_device(replay, exchange, &request, &answer)) {
            replay->totals.for_others++;
            continue;
        }
        replay->has_server = true;
        replay->server = exchange->server;
        if (!asks_to_repeat(&answer) && !send_request(replay, exchange, &request, out, problem)) {
            return false;
        }
    }
    return true;
}
