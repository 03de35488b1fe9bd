#include "hartcheck/frame.h"
#include "reading.h"

#define PREAMBLES "ffffffffff"
#define REQUEST "82a3920000010100b3"
#define NEIGHBOUR " 5*" REQUEST
#define CHECK_RAW(hex, expected) CHECK_TEXT(read_content(unit_hex(hex), NULL)->summary, expected)

TEST(stray_bytes_are_shown_apart_from_the_frame) {
    CHECK_RAW("1c" PREAMBLES REQUEST "0000"
              "ffff" REQUEST "06" PREAMBLES REQUEST,
              "noise:1c 5*" REQUEST " noise:0000 2*" REQUEST " noise:06" NEIGHBOUR);
    CHECK_RAW("ffffff7fff" REQUEST, "noise:ffffff7f 1*" REQUEST);
}

TEST(the_byte_count_alone_ends_a_sound_frame) {
    CHECK_RAW(PREAMBLES "02807d00ff" PREAMBLES REQUEST, "5*02807d00ff" NEIGHBOUR);
    CHECK_RAW(PREAMBLES "02808203ffff8281" PREAMBLES REQUEST, "5*02808203ffff8281" NEIGHBOUR);
    CHECK_RAW(PREAMBLES "0280820e" PREAMBLES REQUEST "f1", "5*0280820e" PREAMBLES REQUEST "f1");
}

TEST(a_wrong_check_byte_keeps_its_frame_whole) {
    CHECK_RAW(PREAMBLES "02808203ffff8200" PREAMBLES REQUEST, "5*02808203ffff8200" NEIGHBOUR);
    CHECK_RAW(PREAMBLES "02800000ff" PREAMBLES REQUEST, "5*02800000ff" NEIGHBOUR);
    CHECK_RAW(PREAMBLES "0280000083", "5*0280000083");
}

TEST(a_lost_byte_or_a_wrong_count_costs_no_neighbour) {
    CHECK_RAW(PREAMBLES "028006020185" PREAMBLES REQUEST, "5*028006020185" NEIGHBOUR);
    CHECK_RAW(PREAMBLES "028006020185"
                        "ffff" REQUEST,
              "5*028006020185 2*" REQUEST);
    CHECK_RAW(PREAMBLES "02800030b2" PREAMBLES REQUEST PREAMBLES REQUEST,
              "5*02800030b2" NEIGHBOUR NEIGHBOUR);
    CHECK_RAW(PREAMBLES "02800601010085" PREAMBLES REQUEST, "5*028006010100 noise:85" NEIGHBOUR);
    CHECK_RAW(PREAMBLES "82a3" PREAMBLES "0280" PREAMBLES REQUEST, "5*82a3 5*0280" NEIGHBOUR);
    CHECK_RAW(PREAMBLES REQUEST PREAMBLES "86a392", "5*" REQUEST " 5*86a392");
}

static void add_random_frame(text_t *frame, uint64_t *seed) {
    uint8_t data[40];
    size_t length = unit_random(seed) % sizeof data;
    for (size_t i = 0; i < length; i++) {
        static const uint8_t awkward[] = {0xFF, 0xFF, 0xFF, 0x82, 0x86, 0x00};
        uint32_t choice = unit_random(seed) % 16;
        data[i] = choice < sizeof awkward ? awkward[choice] : (uint8_t)unit_random(seed);
    }
    uint8_t buffer[HART_MAX_FRAME];
    hart_writer_t writer = hart_writer_on(buffer, sizeof buffer);
    hart_frame_build(&writer, &(hart_frame_t){.type = unit_random(seed) % 2 ? HART_FRAME_REQUEST
                                                                            : HART_FRAME_RESPONSE,
                                              .long_address = true,
                                              .address = unit_random(seed),
                                              .command = unit_random(seed) % 30,
                                              .data = {data, length}});
    text_add_span(frame, (const char *)buffer, writer.length);
}

static void damage(text_t *frame, uint64_t *seed) {
    size_t at = unit_random(seed) % frame->length;
    uint32_t kind = unit_random(seed) % 3;
    if (kind == 0) {
        frame->data[at] = (char)(frame->data[at] ^ 1 << unit_random(seed) % 8);
    } else if (kind == 1) {
        memmove(frame->data + at, frame->data + at + 1, --frame->length - at);
    } else {
        frame->length = at;
    }
}

/* Every third frame is damaged, on a line that has no gaps to help. */
static size_t count_lost_neighbours(uint64_t seed, size_t frames, bool damaged) {
    text_t line = {0};
    text_t expected = {0};
    for (size_t i = 0; i < frames; i++) {
        text_t frame = {0};
        add_random_frame(&frame, &seed);
        if (damaged && i % 3 == 1) {
            damage(&frame, &seed);
        } else {
            text_add_char(&expected, '*');
            text_add_hex(&expected, (const uint8_t *)frame.data, frame.length, 0);
            text_add_char(&expected, 0);
        }
        text_add(&line, "\xFF\xFF\xFF\xFF\xFF");
        text_add_span(&line, frame.data, frame.length);
        text_free(&frame);
    }
    const char *summary = read_buffer(&line)->summary;
    size_t lost = 0;
    for (size_t at = 0; at < expected.length; at += strlen(expected.data + at) + 1) {
        const char *found = strstr(summary, expected.data + at);
        lost += found == NULL;
        summary = found != NULL ? found : summary;
    }
    text_free(&line);
    text_free(&expected);
    return lost;
}

TEST(random_sound_frames_all_come_out) {
    CHECK_INT(count_lost_neighbours(1, 20000, false), 0);
}

TEST(random_damage_costs_no_neighbour) {
    CHECK_INT(count_lost_neighbours(2, 20000, true), 0);
}

TEST(random_bytes_are_not_hart) {
    uint64_t seed = 3;
    text_t noise = {0};
    while (noise.length < 2000000) {
        text_add_char(&noise, (char)unit_random(&seed));
    }
    CHECK_INT(read_buffer(&noise)->outcome, CAPTURE_NO_HART);
    text_add_span(&noise, (const char *)unit_hex(PREAMBLES REQUEST).data, 14);
    const reading_t *reading = read_buffer(&noise);
    CHECK_INT(reading->items[0].kind, HART_TRAFFIC_LOSS);
    CHECK_CONTAINS(reading->summary, REQUEST);
    text_free(&noise);
}
