/* What came back, and whether it is an answer. */
#include "state.h"

static hart_bytes_t keep(uint8_t *buffer, size_t capacity, hart_bytes_t bytes) {
    hart_writer_t writer = hart_writer_on(buffer, capacity);
    hart_put_bytes(&writer, hart_bytes_slice(bytes, 0, capacity));
    return hart_writer_bytes(&writer);
}

void reply_begin(master_reply_t *reply, const line_t *line) {
    *reply = (master_reply_t){.damaged = line->damaged, .sent_preambles = line->preambles_on_wire};
    reply->sent = keep(reply->sent_bytes, sizeof reply->sent_bytes, line->request.frame);
    hart_frame_parse(reply->sent, &reply->request);
}

static bool check_sound(const master_reply_t *reply, hart_parse_t parsed, problem_t *problem) {
    const hart_frame_t *frame = &reply->frame;
    uint8_t errors = reply->character_errors;
    if (parsed == HART_PARSE_INVALID) {
        return problem_set_device(problem, "0x%02X is no delimiter", reply->received_bytes[0]);
    }
    if (parsed == HART_PARSE_TRUNCATED) {
        return problem_set_device(problem, "it ends after %zu bytes, %s%zu too soon",
                                  reply->received.length, frame->has_header ? "" : "at least ",
                                  frame->missing);
    }
    if (errors != 0) {
        return problem_set_device(problem, "it has %s",
                                  (errors & HART_CHAR_PARITY) != 0    ? "a parity error"
                                  : (errors & HART_CHAR_FRAMING) != 0 ? "a framing error"
                                  : (errors & HART_CHAR_GAP) != 0     ? "a gap between characters"
                                                                      : "an overrun");
    }
    if (!frame->checksum_ok) {
        return problem_set_device(problem, "its check byte is wrong");
    }
    hart_frame_type_t expected = reply->sent.length > 0 ? HART_FRAME_RESPONSE : HART_FRAME_BURST;
    if (frame->type != expected) {
        return problem_set_device(problem, "its delimiter 0x%02X is of the wrong type",
                                  reply->received_bytes[0]);
    }
    return frame->has_status || problem_set_device(problem, "it lacks the two status bytes");
}

master_outcome_t reply_complete(master_reply_t *reply, const link_answer_t *answer,
                                problem_t *problem) {
    reply->received = keep(reply->received_bytes, sizeof reply->received_bytes,
                           (hart_bytes_t){answer->bytes, answer->length});
    reply->character_errors = answer->character_errors;
    reply->preambles = answer->preambles;
    reply->dribble = answer->dribble;
    reply->hartip_status = answer->hartip_status;
    reply->nobody_there = answer->nobody_there;
    reply->wrong_sequence = answer->wrong_sequence;
    reply->sent_ns = answer->sent_ns;
    reply->response_ns = answer->response_ns;
    reply->began_ns = answer->began_ns != 0 ? answer->began_ns : answer->ended_ns;
    reply->ended_ns = answer->ended_ns;
    reply->retries = answer->retransmissions;
    if (answer->length == 0) {
        return MASTER_SILENT;
    }
    hart_parse_t parsed = hart_frame_parse(reply->received, &reply->frame);
    reply->has_frame = parsed == HART_PARSE_OK;
    if (!check_sound(reply, parsed, problem)) {
        return MASTER_GARBLED;
    }
    reply->dribble += (unsigned)(reply->received.length - reply->frame.bytes.length);
    reply->mismatched =
        reply->request.has_header && !link_frame_answers(&reply->request, &reply->frame);
    return MASTER_ANSWERED;
}
