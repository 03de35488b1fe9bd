/* A command that hangs would cost its whole wait at every use, and stretch a run to hours. */
#include "state.h"

#include "support/clock.h"
#include "support/text.h"

#define HANGS_BEFORE_HASTE 2
#define HASTY_BUSY_RETRIES 4
#define HASTY_DELAYED_NS NS_PER_SECOND

static bool is_ordinary(const master_request_t *request) {
    return request->to == MASTER_TO_DEVICE && request->raw.length == 0;
}

/* Of two hanging commands that share a place, the earlier is forgotten. */
static size_t place_of(const master_t *master, uint16_t command) {
    return command % COUNT_OF(master->hangs);
}

void patience_note(master_t *master, const master_request_t *request, const master_reply_t *reply) {
    hang_t *hang = &master->hangs[place_of(master, request->command)];
    master_outcome_t outcome = reply->outcome;
    bool has_hung = outcome == MASTER_BUSY || outcome == MASTER_UNFINISHED ||
                    (outcome == MASTER_SILENT && reply->retries > 0);
    bool has_recovered = outcome == MASTER_ANSWERED && hang->command == request->command;
    if (!is_ordinary(request) || !(has_hung || has_recovered)) {
        return;
    }
    bool is_as_before = hang->command == request->command && hang->outcome == outcome;
    *hang = (hang_t){request->command, outcome, is_as_before ? hang->count + 1 : 1};
}

master_limits_t patience_for(const master_t *master, master_request_t *request) {
    const hang_t *hang = &master->hangs[place_of(master, request->command)];
    master_limits_t limits = master->limits;
    if (!is_ordinary(request) || hang->command != request->command ||
        hang->count < HANGS_BEFORE_HASTE) {
        return limits;
    }
    request->expect_silence |= hang->outcome == MASTER_SILENT;
    if (hang->outcome == MASTER_BUSY && limits.busy_retries > HASTY_BUSY_RETRIES) {
        limits.busy_retries = HASTY_BUSY_RETRIES;
    }
    if (hang->outcome == MASTER_UNFINISHED && limits.delayed_ns > HASTY_DELAYED_NS) {
        limits.delayed_ns = HASTY_DELAYED_NS;
    }
    return limits;
}
