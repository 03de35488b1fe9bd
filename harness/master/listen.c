/* Burst frames, and the HART-IP publishes that carry them. */
#include "state.h"

#include "support/clock.h"

#define COMMAND_SUBSCRIBE 533
#define UNIQUE_ID_LENGTH 5
/* Process data, events, device status, configuration, and device-specific commands. */
#define EVERY_PUBLISH 0x800F
/* How often a subscription is looked after while nothing comes. */
#define RENEWAL_CHECK_NS NS_PER_SECOND

static bool write_subscription(master_t *master, uint16_t flags, problem_t *problem) {
    uint8_t data[UNIQUE_ID_LENGTH + 2];
    hart_writer_t writer = hart_writer_on(data, sizeof data);
    hart_put_uint(&writer, 0, UNIQUE_ID_LENGTH);
    hart_put_uint(&writer, flags, 2);
    master_request_t request = {.command = COMMAND_SUBSCRIBE, .data = hart_writer_bytes(&writer)};
    if (master->route.through_gateway) {
        request.to = MASTER_TO_LONG;
        request.address = master->route.gateway;
    }
    master_reply_t reply;
    if (master_transact(master, &request, &reply, problem) != MASTER_ANSWERED) {
        return false;
    }
    master->subscribed_session = link_main_session(master->link);
    /* A server without subscriptions publishes to every session. */
    uint8_t code = reply.frame.code;
    return reply.frame.data.length > 0 || code == HART_CODE_NOT_IMPLEMENTED ||
           problem_set_device(problem, "the subscription (command %d) was refused with code %u",
                              COMMAND_SUBSCRIBE, code);
}

bool master_subscribe(master_t *master, bool subscribed, problem_t *problem) {
    if (!link_abilities(master->link)->hartip) {
        return true;
    }
    bool is_written = write_subscription(master, subscribed ? EVERY_PUBLISH : 0, problem);
    master->wants_publishes = subscribed && is_written;
    return is_written;
}

static bool renew_subscription(master_t *master, problem_t *problem) {
    return !master->wants_publishes ||
           master->subscribed_session == link_main_session(master->link) ||
           write_subscription(master, EVERY_PUBLISH, problem);
}

master_outcome_t master_listen(master_t *master, int64_t timeout_ns, master_reply_t *reply,
                               problem_t *problem) {
    *reply = (master_reply_t){0};
    int64_t deadline_ns = link_now(master->link) + timeout_ns;
    link_answer_t burst;
    link_result_t result;
    do {
        int64_t check_ns = link_now(master->link) + RENEWAL_CHECK_NS;
        int64_t until_ns = check_ns < deadline_ns ? check_ns : deadline_ns;
        result = renew_subscription(master, problem)
                     ? link_next_burst(master->link, until_ns, &burst, problem)
                     : LINK_LOST;
    } while (result == LINK_SILENT && link_now(master->link) < deadline_ns);

    reply->outcome =
        result == LINK_OK ? reply_complete(reply, &burst, problem) : master_outcome_of(result);
    if (reply->outcome == MASTER_SILENT) {
        problem_set_device(problem, "no burst frame came within %g s",
                           (double)timeout_ns / NS_PER_SECOND);
    } else if (reply->outcome == MASTER_GARBLED) {
        problem_prefix(problem, "a burst frame is unusable");
    }
    return reply->outcome;
}

void master_forget_bursts(master_t *master) {
    link_forget_bursts(master->link);
}
