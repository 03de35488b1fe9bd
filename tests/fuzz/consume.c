#include "analysis/analysis.h"
#include "capture/reader.h"
#include "fuzz.h"
#include "hartcheck/hartip.h"
#include "reports/frames.h"

#include <stdio.h>
#include <unistd.h>

struct fuzz_consumer {
    report_format_t format;
    report_frames_t *frames;
    analysis_t *analysis;
    text_t out;
};

fuzz_consumer_t *fuzz_consumer_new(uint8_t style) {
    static const report_format_t formats[] = {REPORT_TEXT, REPORT_TEXT, REPORT_JSONL, REPORT_CSV};
    fuzz_consumer_t *consumer = calloc(1, sizeof *consumer);
    FUZZ_REQUIRE(consumer != NULL);
    consumer->format = formats[style % 4];
    report_frame_options_t options = {.format = consumer->format, .verbose = style % 4 == 1};
    consumer->frames = report_frames_open(&options, NULL);
    consumer->analysis = analysis_open(NULL, NULL);
    FUZZ_REQUIRE(consumer->frames != NULL && consumer->analysis != NULL);
    analysis_start_file(consumer->analysis, "input");
    return consumer;
}

static void check_output(const fuzz_consumer_t *consumer) {
    const text_t *out = &consumer->out;
    if (out->length > 0 && consumer->format == REPORT_JSONL) {
        json_t *object =
            json_loadb(out->data, out->length, JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL, NULL);
        FUZZ_REQUIRE(object != NULL);
        json_decref(object);
    } else if (out->length > 0 && consumer->format == REPORT_TEXT) {
        FUZZ_REQUIRE(memchr(out->data, '\033', out->length) == NULL);
    }
}

void fuzz_consume(fuzz_consumer_t *consumer, const hart_traffic_t *traffic) {
    /* In memory of exactly its size, so that reading past its end is seen. */
    hart_traffic_t copy = *traffic;
    uint8_t *bytes = traffic->bytes.length > 0 ? malloc(traffic->bytes.length) : NULL;
    if (bytes != NULL) {
        copy.bytes.data = memcpy(bytes, traffic->bytes.data, traffic->bytes.length);
    }
    consumer->out.length = 0;
    report_frames_write(consumer->frames, &copy, &consumer->out);
    check_output(consumer);
    analysis_add(consumer->analysis, &copy);
    free(bytes);
}

void fuzz_consumer_finish(fuzz_consumer_t *consumer) {
    json_t *report = analysis_finish(consumer->analysis, NULL);
    FUZZ_REQUIRE(report != NULL);
    json_decref(report);
    analysis_close(consumer->analysis);
    report_frames_close(consumer->frames);
    text_free(&consumer->out);
    free(consumer);
}

void fuzz_read_as_file(hart_bytes_t input, const char *format) {
    static FILE *file;
    file = file != NULL ? file : tmpfile();
    FUZZ_REQUIRE(file != NULL && ftruncate(fileno(file), (off_t)input.length) == 0);
    FUZZ_REQUIRE(pwrite(fileno(file), input.data, input.length, 0) == (ssize_t)input.length);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
    capture_reader_t *reader = capture_reader_open(path, format, NULL);
    FUZZ_REQUIRE(reader != NULL);
    fuzz_consumer_t *consumer = NULL;
    for (const hart_traffic_t *traffic; (traffic = capture_reader_next(reader)) != NULL;) {
        consumer = consumer != NULL ? consumer : fuzz_consumer_new((uint8_t)input.length);
        fuzz_consume(consumer, traffic);
    }
    problem_t problem;
    capture_outcome_t outcome = capture_reader_outcome(reader, &problem);
    FUZZ_REQUIRE(consumer == NULL ? outcome >= CAPTURE_NO_HART : outcome != CAPTURE_NO_HART);
    if (consumer != NULL) {
        fuzz_consumer_finish(consumer);
    }
    capture_reader_close(reader);
}

void fuzz_put_frame(hart_bytes_t *input, hart_writer_t *writer, uint64_t address) {
    static const hart_frame_type_t types[] = {HART_FRAME_REQUEST, HART_FRAME_REQUEST,
                                              HART_FRAME_RESPONSE, HART_FRAME_BURST};
    uint8_t form = fuzz_take_byte(input);
    hart_frame_t frame = {.type = types[form % 4],
                          .primary = (form & 0x04) == 0,
                          .long_address = (form & 0x08) == 0,
                          .address = form & 0x18 ? 0 : address};
    frame.command = (uint16_t)(fuzz_take_byte(input) + (form & 0x20 ? 512 : 0));
    if (frame.type != HART_FRAME_REQUEST) {
        frame.code = fuzz_take_byte(input);
        frame.device_status = fuzz_take_byte(input);
    }
    frame.data = fuzz_take(input, fuzz_take_byte(input));
    hart_frame_build(writer, &frame);
}

void fuzz_put_message(hart_bytes_t *input, hart_writer_t *writer, uint64_t address) {
    uint8_t form = fuzz_take_byte(input);
    hartip_message_t message = {
        .version = 1, .id = form % 8, .type = form / 8 % 4, .sequence = form / 32};
    uint8_t frame[HART_MAX_FRAME];
    if (message.id >= 6) {
        hart_writer_t frame_writer = hart_writer_on(frame, sizeof frame);
        fuzz_put_frame(input, &frame_writer, address);
        message.id = HARTIP_TOKEN_PASSING;
        message.body = hart_writer_bytes(&frame_writer);
    } else {
        message.body = fuzz_take(input, fuzz_take_byte(input));
    }
    hartip_build(writer, &message);
}
