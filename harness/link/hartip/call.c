/* One HART-IP request and its answer. */
#include "client.h"

#include "support/clock.h"

#define DEFAULT_TIMEOUT_NS (2 * NS_PER_SECOND)
#define LONGEST_LEARNED_NS (10 * NS_PER_SECOND)
#define UDP_ATTEMPTS 3
/* An answer this many requests behind is a late or repeated one. */
#define STALE_SEQUENCES 256

/* An answer with a number that we never used. It counts only if the right one does not come. */
typedef struct {
    bool exists;
    hartip_message_t message;
} misnumbered_t;

int64_t client_timeout(const client_t *client) {
    int64_t timeout_ns = client->link.options.timeout_ns;
    return timeout_ns != 0 ? timeout_ns : later(DEFAULT_TIMEOUT_NS, 2 * client->slowest_ns);
}

void client_keep_publish(client_t *client, const connection_t *connection,
                         const hartip_message_t *message) {
    if (connection == client->sessions[LINK_MAIN_SESSION] && message->type == HARTIP_PUBLISH &&
        message->id == HARTIP_TOKEN_PASSING) {
        link_answer_t *burst = link_new_burst(&client->link);
        link_answer_set_bytes(burst, client_frame_bytes(message));
        burst->hartip_status = message->status;
        burst->sent_ns = burst->ended_ns = link_real_time();
    }
}

hart_bytes_t client_frame_bytes(const hartip_message_t *message) {
    size_t preambles = 0;
    while (hart_get_u8(message->body, preambles) == HART_PREAMBLE) {
        preambles++;
    }
    return hart_bytes_from(message->body, preambles);
}

static bool is_stale(uint16_t sequence, uint16_t current) {
    return sequence != 0 && (uint16_t)(current - sequence) <= STALE_SEQUENCES;
}

static bool is_answer(const client_t *client, const client_call_t *call, uint16_t sequence) {
    const hartip_message_t *message = &call->answer;
    if (message->type == HARTIP_PUBLISH || message->type == HARTIP_REQUEST) {
        return false;
    }
    bool takes_any_number = client->ignores_sequence || call->id == HARTIP_SESSION_INITIATE;
    return message->sequence == sequence || (takes_any_number && message->id == call->id);
}

static void keep_if_misnumbered(client_t *client, const client_call_t *call, uint16_t sequence,
                                misnumbered_t *misnumbered) {
    const hartip_message_t *message = &call->answer;
    if (message->type == HARTIP_RESPONSE && message->id == call->id &&
        !is_stale(message->sequence, sequence)) {
        link_answer_set_bytes(&client->misnumbered, message->body);
        *misnumbered = (misnumbered_t){true, *message};
        misnumbered->message.body =
            (hart_bytes_t){client->misnumbered.bytes, client->misnumbered.length};
    }
}

/* An answer that comes after we gave up shows how long the next ones have to be waited for. */
static void learn_from_late_answer(client_t *client, connection_t *connection,
                                   const hartip_message_t *message) {
    int64_t *sent_ns = &connection->unanswered_ns[message->sequence % CONNECTION_RECENT_REQUESTS];
    if (message->type == HARTIP_RESPONSE && *sent_ns != 0 &&
        (uint16_t)(connection->sequence - message->sequence) < CONNECTION_RECENT_REQUESTS) {
        client->slowest_ns =
            later(client->slowest_ns, earlier(link_real_time() - *sent_ns, LONGEST_LEARNED_NS));
        *sent_ns = 0;
    }
}

static link_result_t await_answer(client_t *client, connection_t *connection, client_call_t *call,
                                  int64_t deadline_ns, misnumbered_t *misnumbered,
                                  problem_t *problem) {
    link_result_t result;
    while ((result = connection_receive(connection, deadline_ns, NULL, &call->answer, problem)) ==
           LINK_OK) {
        if (is_answer(client, call, connection->sequence)) {
            return LINK_OK;
        }
        client_keep_publish(client, connection, &call->answer);
        learn_from_late_answer(client, connection, &call->answer);
        keep_if_misnumbered(client, call, connection->sequence, misnumbered);
        /* Publishes may never stop; those that piled up while we were held up get a moment more. */
        if (link_real_time() >= deadline_ns + NS_PER_SECOND) {
            return LINK_SILENT;
        }
    }
    return result == LINK_SILENT ? connection_give_up(connection, &call->answer, problem) : result;
}

link_result_t client_call(client_t *client, connection_t *connection, client_call_t *call,
                          problem_t *problem) {
    /* 0 is left out, so that it always marks a server that does not repeat numbers. */
    uint16_t sequence = connection->sequence = connection->sequence % UINT16_MAX + 1;
    int64_t *unanswered_ns = &connection->unanswered_ns[sequence % CONNECTION_RECENT_REQUESTS];
    *unanswered_ns = 0;
    unsigned attempts = connection->channel.tcp || call->send_once ? 1 : UDP_ATTEMPTS;
    misnumbered_t misnumbered = {0};
    link_result_t result = LINK_SILENT;
    for (unsigned i = 0; i < attempts && result == LINK_SILENT && !misnumbered.exists; i++) {
        if (i > 0 && link_is_interrupted(&client->link)) {
            return link_interruption(problem);
        }
        call->retransmissions = i;
        call->sent_ns = link_real_time();
        if (!connection_request(connection, call->id, sequence, call->body, problem)) {
            return LINK_LOST;
        }
        result = await_answer(client, connection, call, call->sent_ns + call->timeout_ns,
                              &misnumbered, problem);
    }
    if (result == LINK_SILENT && misnumbered.exists) {
        call->answer = misnumbered.message;
        result = LINK_OK;
    }
    *unanswered_ns = result == LINK_SILENT ? call->sent_ns : 0;
    call->wrong_sequence = result == LINK_OK && call->answer.sequence != sequence;
    client->ignores_sequence |= call->wrong_sequence;
    return result;
}
