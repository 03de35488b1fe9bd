#include "framer.h"

#include "backend.h"

#define MIN_PREAMBLES 2
/* A frame with a gap is followed to its end, so that it can be shown whole. The limit stays below
 * RT2, after which the next frame may start. */
#define MAX_GAP_CHARACTERS 6

static hart_bytes_t held(const framer_t *framer, size_t from, size_t to) {
    return (hart_bytes_t){framer->values + from, to - from};
}

static void deliver(framer_t *framer, hart_traffic_kind_t kind, size_t from, size_t to,
                    size_t preambles) {
    if (from == to) {
        return;
    }
    uint8_t errors = 0;
    for (size_t i = from; i < to; i++) {
        errors |= framer->errors[i];
    }
    int64_t start_ns = framer->ends_ns[from - preambles] - framer->timing.character_ns;
    hart_traffic_t traffic = {
        .kind = kind,
        .bytes = held(framer, from, to),
        .time_ns = later(start_ns, framer->delivered_ns),
        .end_ns = framer->ends_ns[to - 1],
        .preambles = (unsigned)preambles,
        .character_errors = errors != 0 ? framer->errors + from : NULL,
    };
    framer->delivered_ns = traffic.end_ns;
    framer->deliver(framer->context, &traffic);
}

static void drop_first(framer_t *framer, size_t count) {
    size_t kept = framer->count - count;
    memmove(framer->values, framer->values + count, kept);
    memmove(framer->errors, framer->errors + count, kept);
    memmove(framer->ends_ns, framer->ends_ns + count, kept * sizeof framer->ends_ns[0]);
    framer->count = kept;
    framer->in_frame = false;
    framer->preambles = 0;
}

static bool is_preamble(const framer_t *framer, size_t at) {
    return framer->values[at] == HART_PREAMBLE && framer->errors[at] == 0;
}

/* A frame that lost bytes, or whose count was damaged, runs on into its neighbour. Gives where the
 * neighbour's preambles start, or `end`. */
static size_t find_neighbour(const framer_t *framer, size_t end, bool more_may_come) {
    size_t run = 0;
    for (size_t at = framer->frame_at + 1; at < end; at++) {
        if (run >= MIN_PREAMBLES && hart_is_delimiter(framer->values[at])) {
            hart_frame_t frame;
            hart_parse_t parsed = hart_frame_parse(held(framer, at, framer->count), &frame);
            if (parsed == HART_PARSE_OK ? frame.checksum_ok : more_may_come) {
                return at - run;
            }
        }
        run = is_preamble(framer, at) ? run + 1 : 0;
    }
    return run >= MIN_PREAMBLES && more_may_come ? end - run : end;
}

/* Delivers the frame that ends before `end`, and leaves what is to be looked at again. */
static void end_frame(framer_t *framer, size_t end, bool is_whole) {
    if (!is_whole || hart_checksum(held(framer, framer->frame_at, end)) != 0) {
        end = find_neighbour(framer, end, is_whole);
    }
    deliver(framer, HART_TRAFFIC_FRAME, framer->frame_at, end, framer->preambles);
    drop_first(framer, end);
}

static bool frame_ends_at(const framer_t *framer, size_t at) {
    size_t length = at + 1 - framer->frame_at;
    size_t header = hart_header_length(framer->values[framer->frame_at]);
    return length > header && length == header + framer->values[framer->frame_at + header - 1] + 1;
}

static void look_for_start(framer_t *framer, size_t at) {
    if (is_preamble(framer, at)) {
        framer->preambles++;
    } else if (framer->preambles >= MIN_PREAMBLES && hart_is_delimiter(framer->values[at])) {
        deliver(framer, HART_TRAFFIC_NOISE, 0, at - framer->preambles, 0);
        framer->in_frame = true;
        framer->frame_at = at;
    } else {
        framer->preambles = 0;
    }
}

static void scan_from(framer_t *framer, size_t at) {
    while (at < framer->count) {
        if (!framer->in_frame) {
            look_for_start(framer, at++);
        } else if (frame_ends_at(framer, at++)) {
            end_frame(framer, at, true);
            at = 0;
        }
    }
}

/* From the end of one character to the end of the next, if a gap surely lies between them. */
static int64_t gap_spacing(const framer_t *framer) {
    return 2 * framer->timing.character_ns + framer->timing.latency_ns;
}

int64_t framer_due(const framer_t *framer) {
    if (framer->count == 0) {
        return INT64_MAX;
    }
    int64_t patience_ns = framer->in_frame ? MAX_GAP_CHARACTERS * framer->timing.character_ns : 0;
    return framer->ends_ns[framer->count - 1] + gap_spacing(framer) + patience_ns;
}

void framer_flush(framer_t *framer) {
    while (framer->in_frame) {
        end_frame(framer, framer->count, false);
        scan_from(framer, 0);
    }
    deliver(framer, HART_TRAFFIC_NOISE, 0, framer->count, 0);
    drop_first(framer, framer->count);
}

void framer_add(framer_t *framer, medium_char_t character) {
    bool is_full = !framer->in_frame && framer->count >= FRAMER_MAX_BEFORE_FRAME;
    if (is_full || character.end_ns >= framer_due(framer)) {
        framer_flush(framer);
    }
    size_t at = framer->count++;
    if (at > 0 && character.end_ns - framer->ends_ns[at - 1] >= gap_spacing(framer)) {
        character.errors |= HART_CHAR_GAP;
    }
    framer->values[at] = character.value;
    framer->errors[at] = character.errors;
    framer->ends_ns[at] = character.end_ns;
    scan_from(framer, at);
}

bool framer_is_busy(const framer_t *framer) {
    return framer->in_frame || framer->preambles >= MIN_PREAMBLES;
}
