#include "capture/recorder.h"
#include "packets.h"

#define TIME_NS INT64_C(1893553445000000007)

static const hart_session_t session = {
    9, true, {{0x20, 0x01, [15] = 1}, 40000, true}, {{0x20, 0x01, [15] = 2}, 20004, true}};

static const reading_t *record_and_read(const char *suffix) {
    const hart_traffic_t items[] = {
        {.kind = HART_TRAFFIC_NOISE, .bytes = unit_hex("ff1c")},
        {.kind = HART_TRAFFIC_FRAME,
         .bytes = unit_hex("0280000082"),
         .preambles = 7,
         .character_errors = unit_hex("0000090600").data,
         .has_time = true,
         .time_ns = TIME_NS,
         .end_ns = TIME_NS + 110000001,
         .time_resolution_ns = 16000000},
        {.kind = HART_TRAFFIC_FRAME,
         .bytes = unit_hex("068000"),
         .has_time = true,
         .time_is_relative = true,
         .time_ns = -5},
        {.kind = HART_TRAFFIC_HARTIP, .bytes = unit_hex(REQUEST), .session = &session},
        {.kind = HART_TRAFFIC_HARTIP,
         .bytes = unit_hex(ANSWER),
         .session = &session,
         .from_server = true},
        {.kind = HART_TRAFFIC_CLOSED, .session = &session, .note = "two\nlines"},
    };
    const char *path = scratch_file(suffix);
    capture_recorder_t *recorder = capture_recorder_open(path, NULL);
    REQUIRE(recorder != NULL);
    for (size_t i = 0; i < COUNT_OF(items); i++) {
        capture_recorder_add(recorder, &items[i]);
    }
    /* Read while it is still open, as it would be after a kill. */
    const reading_t *reading = read_path(path, NULL);
    CU_ASSERT(capture_recorder_close(recorder, NULL));
    CHECK_INT(reading->outcome, CAPTURE_COMPLETE);
    return reading;
}

TEST(a_text_recording_keeps_everything) {
    const reading_t *reading = record_and_read(".log");
    CHECK_TEXT(reading->summary,
               "noise:ff1c 7*0280000082 0*068000 >" REQUEST " <" ANSWER " closed");
    REQUIRE(reading->count == 6);
    const hart_traffic_t *frame = &reading->items[1];
    CHECK_INT(frame->time_ns, TIME_NS);
    CHECK_INT(frame->end_ns, TIME_NS + 110000001);
    CHECK_INT(frame->time_resolution_ns, 16000000);
    CHECK_BYTES(((hart_bytes_t){frame->character_errors, 5}), "0000090600");
    CU_ASSERT(!reading->items[0].has_time && !frame->time_is_relative &&
              reading->items[2].time_is_relative);
    CHECK_INT(reading->items[2].time_ns, -5);
    const hart_session_t *peers = reading->items[4].session;
    CU_ASSERT(peers->id == 9 && peers->tcp && peers->server.port == 20004 &&
              peers->server.address[15] == 2);
    CHECK_CONTAINS(reading->items[5].note, "lines");
}

TEST(a_pcap_recording_wraps_frames_as_messages) {
    const reading_t *reading = record_and_read(".pcap");
    CHECK_TEXT(reading->summary, ">010003000001000d0280000082 <010103000001000b068000 >" REQUEST
                                 " <" ANSWER " closed");
    CHECK_INT(reading->items[0].time_ns, TIME_NS);
}

TEST(a_recording_that_cannot_be_written_is_reported) {
    problem_t problem;
    CU_ASSERT(capture_recorder_open("/dev/full", &problem) == NULL);
    CHECK_TEXT(problem.message, "cannot record to /dev/full: No space left on device");
    CU_ASSERT(capture_recorder_open_pcap("/no/such/folder", &problem) == NULL);
    CHECK_CONTAINS(problem.message, "No such file");
}

TEST(a_newer_recording_is_refused_and_a_damaged_line_is_shown) {
    const reading_t *reading =
        read_text("# hartcheck recording, format 2\nuntimed frame : 02 80 00 00 82\n");
    CHECK_INT(reading->outcome, CAPTURE_UNREADABLE);
    CHECK_CONTAINS(reading->problem.message, "format 2");
    reading =
        read_text("# hartcheck recording, format 1\nuntimed frame : 02 80 00 00 82\nuntimed fra");
    CHECK_TEXT(reading->summary, "0*0280000082 loss");
    CHECK_CONTAINS(reading->problem.message, "line 3 of the recording is cut short");
}
