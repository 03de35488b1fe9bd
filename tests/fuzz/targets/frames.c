/* Serial frames, through the decoder, the rules and the access gate. */
#include "fuzz.h"
#include "hartcheck/rules.h"
#include "master/access.h"

static void check_finding(void *context, const hart_finding_t *finding) {
    (void)context;
    FUZZ_REQUIRE(finding->rule != NULL && finding->message[0] != 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const access_t access;
    hart_bytes_t input = {data, size};
    fuzz_consumer_t *consumer = fuzz_consumer_new(fuzz_take_byte(&input));
    hart_device_t device = {0};
    hart_judge_t judge = {.device = &device, .observer = check_finding};
    uint8_t buffers[2][HART_MAX_FRAME];
    hart_frame_t frames[2] = {0};
    for (uint64_t count = 1; input.length > 0; count++) {
        hart_writer_t writer = hart_writer_on(buffers[count % 2], HART_MAX_FRAME);
        uint8_t raw_length = fuzz_take_byte(&input);
        if (raw_length % 2 == 0) {
            fuzz_put_frame(&input, &writer, 1);
        } else {
            hart_put_bytes(&writer, fuzz_take(&input, raw_length / 2));
        }
        hart_bytes_t bytes = hart_writer_bytes(&writer);
        hart_frame_t *frame = &frames[count % 2];
        const hart_frame_t *before = &frames[(count + 1) % 2];
        hart_parse_t parsed = hart_frame_parse(bytes, frame);
        hart_traffic_kind_t kind =
            hart_is_delimiter(hart_get_u8(bytes, 0)) ? HART_TRAFFIC_FRAME : HART_TRAFFIC_NOISE;
        fuzz_consume(consumer, &(hart_traffic_t){.kind = kind, .packet = count, .bytes = bytes});
        access_judge_frame(&access, bytes, &(access_need_t){0});
        if (parsed != HART_PARSE_OK) {
            *frame = (hart_frame_t){0};
        } else if (frame->type != HART_FRAME_REQUEST) {
            bool answers = before->type == HART_FRAME_REQUEST && before->checksum_ok;
            hart_judge_answer(&judge, answers ? before : NULL, frame);
            hart_device_learn(&device, frame);
        } else if (frame->checksum_ok) {
            hart_judge_request(&judge, frame);
        }
    }
    fuzz_consumer_finish(consumer);
    return 0;
}
