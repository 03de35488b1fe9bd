/* The HART-IP messages of one session, through the decoder, the analysis and the access gate. */
#include "hartcheck/hartip.h"
#include "fuzz.h"
#include "master/access.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const access_t access;
    hart_bytes_t input = {data, size};
    uint8_t style = fuzz_take_byte(&input);
    fuzz_consumer_t *consumer = fuzz_consumer_new(style);
    hart_session_t session = {.id = 1, .tcp = style >= 128};
    hart_traffic_t traffic = {.kind = HART_TRAFFIC_HARTIP, .has_time = true, .session = &session};
    while (input.length > 0) {
        uint8_t buffer[2 * HART_MAX_FRAME];
        hart_writer_t writer = hart_writer_on(buffer, sizeof buffer);
        uint8_t raw_length = fuzz_take_byte(&input);
        if (raw_length % 2 == 0) {
            fuzz_put_message(&input, &writer, 1);
        } else {
            hart_put_bytes(&writer, fuzz_take(&input, raw_length));
        }
        traffic.packet++;
        traffic.time_ns += raw_length * raw_length * INT64_C(1000000);
        traffic.bytes = hart_writer_bytes(&writer);
        traffic.from_server = hart_get_u8(traffic.bytes, 1) != HARTIP_REQUEST;
        fuzz_consume(consumer, &traffic);
        access_judge_hartip(&access, traffic.bytes, &(access_need_t){0});
    }
    fuzz_consumer_finish(consumer);
    return 0;
}
