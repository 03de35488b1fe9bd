#include "hartcheck/frame.h"
#include "reports/frames.h"
#include "unit.h"

#define ADDRESS "a6 4e 00 00 01 "
#define IDENTITY "fe 26 4e 05 07 01 01 08 00 00 00 01 05 03 00 01 00 00 26 00 26 01"

static text_t written;

/* Writes each frame, given without its check byte, and returns the output of the last. */
static const char *write_frames(report_frame_options_t options, const char *const *frames) {
    report_frames_t *writer = report_frames_open(&options, NULL);
    REQUIRE(writer);
    for (uint64_t packet = 1; *frames; frames++, packet++) {
        uint8_t buffer[HART_MAX_FRAME];
        hart_writer_t frame = hart_writer_on(buffer, sizeof buffer);
        REQUIRE(hart_put_hex(&frame, *frames));
        hart_put_u8(&frame, hart_checksum(hart_writer_bytes(&frame)));
        hart_traffic_t traffic = {.packet = packet,
                                  .bytes = hart_writer_bytes(&frame),
                                  .preambles = 5,
                                  .has_time = true,
                                  .time_ns = INT64_C(1700000000050000000)};
        written.length = 0;
        report_frames_write(writer, &traffic, &written);
    }
    report_frames_close(writer);
    return text_string(&written);
}

#define WRITE(options, ...) write_frames(options, (const char *const[]){__VA_ARGS__, NULL})
#define AS(format_) ((report_frame_options_t){.format = (format_)})

static const char pv_answer[] = "86 " ADDRESS "01 07 00 00 07 41 48 00 00";

TEST(a_frame_as_text) {
    CHECK_TEXT(WRITE(AS(REPORT_TEXT), pv_answer),
               "     1 2023-11-14 22:13:20.050 response primary   264e000001  "
               "1 Read Primary Variable: PV=12.5 bar [Success]\n");
    CHECK_CONTAINS(
        WRITE(AS(REPORT_TEXT), "86 " ADDRESS "06 02 02 48"),
        "[error 2: Invalid Poll Address Selection; Configuration Changed, Loop Current Fixed]");
    CHECK_CONTAINS(WRITE(((report_frame_options_t){.verbose = true}), pv_answer),
                   "1  41 48 00 00        PV: 12.5 bar\n");
}

TEST(a_frame_as_json) {
    CHECK_TEXT(
        WRITE(AS(REPORT_JSONL), pv_answer),
        "{\"packet\":1,\"time\":1700000000.05,\"direction\":\"response\",\"master\":\"primary\","
        "\"address\":\"264e000001\",\"command\":1,\"name\":\"Read Primary Variable\","
        "\"byte_count\":7,\"response_code\":0,\"device_status\":0,\"checksum_ok\":true,"
        "\"data\":\"0741480000\",\"fields\":{"
        "\"pv_units\":{\"offset\":0,\"length\":1,\"value\":7,\"text\":\"bar\"},"
        "\"pv\":{\"offset\":1,\"length\":4,\"value\":12.5,\"units\":\"bar\"}},\"preambles\":5}\n");
    CHECK_CONTAINS(WRITE(AS(REPORT_JSONL), "86 " ADDRESS "01 07 00 00 07 7f a0 00 00"),
                   "\"value\":null,\"text\":\"NaN\"");
    const char *error = WRITE(AS(REPORT_JSONL), "86 " ADDRESS "01 02 88 00");
    CHECK_CONTAINS(error, "\"communication_error\":136");
    CU_ASSERT(!strstr(error, "response_code"));
}

TEST(the_device_is_followed) {
    /* "=1+1" in packed ASCII, a blank descriptor, and a date. */
    const char *tag =
        "86 " ADDRESS "0d 17 00 00 f7 1a f1 82 08 20 82 08 20 82 08 20 82 08 20 82 08 20 01 01 64";
    CHECK_CONTAINS(WRITE(AS(REPORT_TEXT), tag, pv_answer), "264e000001 =1+1  1 Read");
    CHECK_CONTAINS(WRITE(AS(REPORT_CSV), tag, pv_answer), ",0x264e000001,\"'=1+1\",1,");

    const char *classes = "86 " ADDRESS "08 06 00 00 41 fa fa fa";
    const char *expanded_units = "86 " ADDRESS "01 07 00 00 aa 41 48 00 00";
    CHECK_CONTAINS(WRITE(AS(REPORT_TEXT), expanded_units), "PV Units=170, PV=12.5 [");
    CHECK_CONTAINS(WRITE(AS(REPORT_TEXT), "06 80 00 18 00 00 " IDENTITY, classes, expanded_units),
                   ": PV=12.5 cmH2O");
}

TEST(embedded_commands_nest) {
    const char *request = "82 " ADDRESS "4d 11 00 01 05 82 a3 92 00 00 02 4e 06 01 00 21 02 00 01";
    CHECK_CONTAINS(WRITE(AS(REPORT_TEXT), request), "{2392000002  78 ");
    CHECK_CONTAINS(text_string(&written),
                   "{33 Read Device Variables: Slot 0 Variable=0, Slot 1 Variable=1}}");
    json_t *frame = json_loads(WRITE(AS(REPORT_JSONL), request), 0, NULL);
    int outer = 0;
    int inner = 0;
    CHECK_INT(json_unpack(frame, "{s[{si s[{si}]}]}", "embedded", "command", &outer, "embedded",
                          "command", &inner),
              0);
    CU_ASSERT(outer == 78 && inner == 33);
    json_decref(frame);

    report_frame_options_t only = {.filter = {.commands = {33}, .command_count = 1}};
    CHECK_CONTAINS(WRITE(only, request), "77 ");
    CHECK_TEXT(WRITE(only, pv_answer), "");
}

TEST(secrets_are_masked_in_every_format) {
    const char *key = "82 " ADDRESS "1f 07 02 22 04 c0 ff ee 42";
    const report_frame_options_t formats[] = {
        AS(REPORT_TEXT), {.verbose = true}, AS(REPORT_JSONL), AS(REPORT_CSV)};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        CHECK_CONTAINS(WRITE(formats[i], key), "masked");
        CU_ASSERT(!strstr(written.data, "c0ff") && !strstr(written.data, "c0 ff"));
    }
    CHECK_CONTAINS(WRITE(((report_frame_options_t){.show_secrets = true}), key), "c0ffee42");
}

static const char *write_item(report_frames_t *writer, hart_traffic_kind_t kind, const char *hex,
                              const hart_session_t *session) {
    written.length = 0;
    report_frames_write(writer,
                        &(hart_traffic_t){.kind = kind, .bytes = unit_hex(hex), .session = session},
                        &written);
    return text_string(&written);
}

TEST(the_pieces_of_a_broken_secret_are_masked) {
    report_frames_t *writer = report_frames_open(NULL, NULL);
    REQUIRE(writer);
    /* Byte counts that end the frame after, at and inside the command's number. */
    static const char *const pieces[][2] = {{"82 " ADDRESS "1f 03 02 22 08 c0", "c1 c2"},
                                            {"82 " ADDRESS "1f 01 02 22", "08 c2"},
                                            {"82 " ADDRESS "1f 00 02", "22 c2"}};
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        write_item(writer, HART_TRAFFIC_FRAME, pieces[i][0], NULL);
        CHECK_CONTAINS(write_item(writer, HART_TRAFFIC_NOISE, pieces[i][1], NULL), "** ** [masked");
        CHECK_CONTAINS(write_item(writer, HART_TRAFFIC_NOISE, "c3 c4", NULL), "** ** [masked");
        write_item(writer, HART_TRAFFIC_FRAME, "02 81 00 00 83", NULL);
        CHECK_CONTAINS(write_item(writer, HART_TRAFFIC_NOISE, "1c 0c", NULL), "1c 0c");
    }
    json_t *quoted = report_frame(
        writer, &(hart_traffic_t){.kind = HART_TRAFFIC_NOISE, .bytes = unit_hex("c1 c2 c3 c4 c5")});
    CHECK_TEXT(json_string_value(json_object_get(quoted, "bytes")), "**********");
    json_decref(quoted);
    write_item(writer, HART_TRAFFIC_FRAME, "02 81 00 00 83", NULL);
    CHECK_CONTAINS(write_item(writer, HART_TRAFFIC_NOISE, "c1 c2", &(hart_session_t){.tcp = true}),
                   "** **");
    report_frames_close(writer);
}

TEST(a_truncated_frame_says_what_is_missing) {
    CHECK_CONTAINS(WRITE(AS(REPORT_TEXT), "82 " ADDRESS "00 03"),
                   "[DAMAGED: truncated: 3 bytes missing]");
    CHECK_CONTAINS(WRITE(AS(REPORT_JSONL), "82 a6"), "\"truncated\":true");
}
