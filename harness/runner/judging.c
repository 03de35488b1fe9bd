/* Applies the rulebook to what passes over the bench, and learns from it. */
#include "bench.h"

bool bench_is_for_device(const bench_t *bench, const hart_frame_t *frame) {
    const master_device_t *device = master_device(bench->master);
    if (!frame->long_address) {
        return (int)frame->address == device->polling_address;
    }
    return frame->address == device->address;
}

static hart_judge_t judge_of(bench_t *bench, bool is_device) {
    return (hart_judge_t){
        .extension = bench->extension,
        .device = is_device ? &bench->knowledge.device : NULL,
        .observer = journal_add_rule_finding,
        .context = bench->journal,
        .via_bridge = !is_device || master_device(bench->master)->route.through_gateway,
    };
}

/* `request` is NULL for a burst frame, and for a request that was damaged on purpose. */
static void judge_frames(bench_t *bench, const hart_frame_t *request, const hart_frame_t *answer) {
    bool is_device = bench_is_for_device(bench, request != NULL ? request : answer);
    hart_judge_t judge = judge_of(bench, is_device);
    hart_judge_answer(&judge, request, answer);
    if (is_device && request != NULL && answer->checksum_ok) {
        knowledge_learn(&bench->knowledge, request, answer);
    }
}

void bench_judge_reply(bench_t *bench, const master_reply_t *reply) {
    bool is_burst = reply->sent.length == 0;
    if (reply->wrong_sequence) {
        script_finding_t finding = {
            .fails = true,
            .message = "the HART-IP answer does not repeat the sequence number of its request",
            .spec = "HCF_SPEC-85",
        };
        journal_add_finding(bench->journal, &finding);
    }
    /* The master asks again in a new session, so the test itself may never learn of it. */
    if (reply->outcome == MASTER_LOST && !reply->damaged &&
        link_abilities(master_link(bench->master))->hartip) {
        journal_add_finding(
            bench->journal,
            &(script_finding_t){.message = "the session ended while this request was waiting",
                                .spec = "HCF_SPEC-85"});
    }
    if (reply->has_frame && reply->character_errors == 0 &&
        (!is_burst || bench_is_for_device(bench, &reply->frame))) {
        judge_frames(bench, is_burst || reply->damaged ? NULL : &reply->request, &reply->frame);
    }
}

void bench_judge_message(bench_t *bench, hart_bytes_t asked, const hartip_message_t *answer) {
    hartip_message_t request;
    if (hartip_parse(asked, &request) != HART_PARSE_OK || request.length != asked.length ||
        answer->type != HARTIP_RESPONSE || answer->id != request.id ||
        answer->sequence != request.sequence) {
        return;
    }
    hart_frame_t request_frame;
    hart_frame_t answer_frame;
    if (answer->id == HARTIP_DIRECT) {
        hart_judge_t judge = judge_of(bench, !master_device(bench->master)->route.through_gateway);
        hart_judge_direct(&judge, &request, answer);
    } else if (hartip_parse_frame(&request, &request_frame) == HART_PARSE_OK &&
               hartip_parse_frame(answer, &answer_frame) == HART_PARSE_OK) {
        judge_frames(bench, request_frame.checksum_ok ? &request_frame : NULL, &answer_frame);
    }
}
