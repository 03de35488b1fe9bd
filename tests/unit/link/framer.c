#include "token/framer.h"
#include "unit.h"

#define CT HART_CHARACTER_NS

typedef struct {
    framer_t framer;
    text_t heard;
    int64_t now_ns;
    size_t characters;
} listener_t;

static void note(void *context, const hart_traffic_t *traffic) {
    listener_t *listener = context;
    listener->characters += traffic->preambles + traffic->bytes.length;
    text_add(&listener->heard, listener->heard.length > 0 ? ", " : "");
    if (traffic->kind == HART_TRAFFIC_FRAME) {
        text_add_format(&listener->heard, "%u+", traffic->preambles);
    }
    for (size_t i = 0; i < traffic->bytes.length; i++) {
        uint8_t errors = traffic->character_errors != NULL ? traffic->character_errors[i] : 0;
        text_add_format(&listener->heard, "%s%02x",
                        errors == HART_CHAR_GAP ? "~"
                        : errors != 0           ? "!"
                                                : "",
                        traffic->bytes.data[i]);
    }
}

static void start(listener_t *listener, int64_t latency_ns) {
    *listener =
        (listener_t){.framer = {.timing = {CT, latency_ns}, .deliver = note, .context = listener}};
}

static void say(listener_t *listener, int64_t idle_ns, const char *hex, uint8_t errors) {
    hart_bytes_t bytes = unit_hex(hex);
    listener->now_ns += idle_ns;
    for (size_t i = 0; i < bytes.length; i++) {
        listener->now_ns += CT;
        framer_add(&listener->framer, (medium_char_t){listener->now_ns, bytes.data[i], errors});
    }
}

static void check_heard(listener_t *listener, const char *expected) {
    framer_flush(&listener->framer);
    CHECK_TEXT(text_string(&listener->heard), expected);
    text_free(&listener->heard);
}

static void check_line(const char *hex, const char *expected) {
    listener_t listener;
    start(&listener, 0);
    say(&listener, 0, hex, 0);
    check_heard(&listener, expected);
}

TEST(stray_bytes_are_shown_apart_from_the_frame) {
    check_line("00 13 ffff 0280000082 0000", "0013, 2+0280000082, 0000");
    check_line("ffffffff 0280000082", "4+0280000082");
}

TEST(one_preamble_starts_no_frame) {
    check_line("ff 0280000082", "ff0280000082");
}

TEST(the_byte_count_alone_ends_a_frame) {
    check_line("ffff 02800003ffff8203", "2+02800003ffff8203");
    check_line("ffff 028000017cff ffff 0280000082", "2+028000017cff, 2+0280000082");
}

TEST(a_frame_that_lost_a_byte_costs_no_neighbour) {
    check_line("ffff 02800002aa ffffffffff 0280000082", "2+02800002aa, 5+0280000082");
    check_line("ffff 02800008 ffffff 0280000082 ffff 0281000083",
               "2+02800008, 3+0280000082, 2+0281000083");
    check_line("ffff 028000f0 ffffff 0280000082", "2+028000f0, 3+0280000082");
    check_line("ffff 02800004 ffffff 0280000082", "2+02800004, 3+0280000082");
}

TEST(a_gap_is_one_idle_character_time) {
    listener_t listener;
    start(&listener, 0);
    say(&listener, 0, "ffff 02", 0);
    say(&listener, CT - 1, "80", 0);
    say(&listener, CT, "000082", 0);
    check_heard(&listener, "2+0280~000082");
}

TEST(no_gap_is_reported_that_an_adapter_could_have_made) {
    listener_t listener;
    start(&listener, 16000000);
    say(&listener, 0, "ffff 0280", 0);
    say(&listener, 20000000, "000082", 0);
    check_heard(&listener, "2+0280000082");
}

TEST(silence_ends_a_frame_that_is_cut_short) {
    listener_t listener;
    start(&listener, 0);
    say(&listener, 0, "ffff 028000", 0);
    say(&listener, 8 * CT, "ffff 0280000082", 0);
    check_heard(&listener, "2+028000, 2+0280000082");
}

TEST(character_errors_stay_with_their_characters) {
    listener_t listener;
    start(&listener, 0);
    say(&listener, 0, "ff", HART_CHAR_FRAMING);
    say(&listener, 0, "ffff 02", 0);
    say(&listener, 0, "80", HART_CHAR_PARITY);
    say(&listener, 0, "000082", 0);
    check_heard(&listener, "!ff, 2+02!80000082");
}

TEST(every_character_of_any_line_is_delivered_once) {
    static const uint8_t likely[] = {0xFF, 0xFF, 0xFF, 0xFF, 0x02, 0x86, 0xE1, 0x00};
    uint64_t seed = 7;
    listener_t listener;
    start(&listener, 0);
    size_t sent = 0;
    for (; sent < 200000; sent++) {
        uint32_t roll = unit_random(&seed);
        bool is_endless_preamble = sent % 20000 < 1500;
        listener.now_ns += roll % 499 == 0 ? 9 * CT : CT;
        uint8_t value = is_endless_preamble ? 0xFF
                        : roll % 3 == 0     ? roll >> 16
                                            : likely[roll >> 8 & 7];
        framer_add(&listener.framer, (medium_char_t){listener.now_ns, value, 0});
    }
    framer_flush(&listener.framer);
    CHECK_INT(listener.characters, sent);
    text_free(&listener.heard);
}
