/* What is read from the device before the first test. */
#include "bench.h"

#define READ_LOOP_CONFIGURATION 7
#define LAST_POLLING_ADDRESS 63
#define READ_TAG 13
#define READ_LONG_TAG 20
#define HART_6 6

static bool learn_from(bench_t *bench, uint16_t command, master_reply_t *reply) {
    problem_t ignored; /* the tests will report what is wrong with these */
    master_request_t request = {.command = command};
    if (master_transact(bench->master, &request, reply, &ignored) != MASTER_ANSWERED) {
        return false;
    }
    knowledge_learn(&bench->knowledge, &reply->request, &reply->frame);
    journal_follow(bench->journal, reply);
    return reply->frame.data.length > 0;
}

/* A device that was found by its tag or long address can be tested at its short one too. */
static void find_polling_address(bench_t *bench) {
    master_device_t device = *master_device(bench->master);
    master_reply_t reply;
    if (device.polling_address < 0 && learn_from(bench, READ_LOOP_CONFIGURATION, &reply) &&
        hart_get_u8(reply.frame.data, 0) <= LAST_POLLING_ADDRESS) {
        device.polling_address = hart_get_u8(reply.frame.data, 0);
        master_choose(bench->master, &device);
    }
}

/* Tests get the identity even from a device that gives it only to a short frame. */
static void recall_identity(bench_t *bench) {
    const master_device_t *found = master_device(bench->master);
    master_reply_t *reply = &bench->identity;
    hart_frame_t frame = {
        .type = HART_FRAME_RESPONSE,
        .long_address = true,
        .primary = master_is_primary(bench->master),
        .address = found->address,
        .device_status = found->device_status,
        .data = {found->identity, found->identity_length},
    };
    hart_writer_t writer = hart_writer_on(reply->received_bytes, sizeof reply->received_bytes);
    hart_frame_build(&writer, &frame);
    reply->received = hart_writer_bytes(&writer);
    reply->has_frame = hart_frame_parse(reply->received, &reply->frame) == HART_PARSE_OK;
    reply->ended_ns = bench->host.started_ns;
    knowledge_learn(&bench->knowledge, &reply->request, &reply->frame);
    journal_follow(bench->journal, reply);
}

void bench_meet_device(bench_t *bench) {
    master_reply_t reply;
    recall_identity(bench);
    learn_from(bench, READ_TAG, &reply);
    if (master_device(bench->master)->revision >= HART_6) {
        learn_from(bench, READ_LONG_TAG, &reply);
        find_polling_address(bench);
    }
    knowledge_keep_tags(&bench->knowledge);
    hands_begin(&bench->hands);
}
