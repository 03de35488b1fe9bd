#include "receiver.h"

#include "backend.h"

#define MIN_PREAMBLES 2
/* A frame with a gap is followed to its end, so that it can be shown whole. The limit stays below
 * RT2, after which the next frame may start. */
#define MAX_GAP_CHARACTERS 6

static hart_bytes_t held(const receiver_t *receiver, size_t from, size_t to) {
    return (hart_bytes_t){receiver->values + from, to - from};
}

static void deliver(receiver_t *receiver, hart_traffic_kind_t kind, size_t from, size_t to,
                    size_t preambles) {
    if (from == to) {
        return;
    }
    uint8_t errors = 0;
    for (size_t i = from; i < to; i++) {
        errors |= receiver->errors[i];
    }
    int64_t start_ns = receiver->ends_ns[from - preambles] - receiver->timing.character_ns;
    hart_traffic_t traffic = {
        .kind = kind,
        .bytes = held(receiver, from, to),
        .time_ns = later(start_ns, receiver->delivered_ns),
        .end_ns = receiver->ends_ns[to - 1],
        .preambles = (unsigned)preambles,
        .character_errors = errors != 0 ? receiver->errors + from : NULL,
    };
    receiver->delivered_ns = traffic.end_ns;
    receiver->deliver(receiver->context, &traffic);
}

static void drop_first(receiver_t *receiver, size_t count) {
    size_t kept = receiver->count - count;
    memmove(receiver->values, receiver->values + count, kept);
    memmove(receiver->errors, receiver->errors + count, kept);
    memmove(receiver->ends_ns, receiver->ends_ns + count, kept * sizeof receiver->ends_ns[0]);
    receiver->count = kept;
    receiver->in_frame = false;
    receiver->preambles = 0;
}

static bool is_preamble(const receiver_t *receiver, size_t at) {
    return receiver->values[at] == HART_PREAMBLE && receiver->errors[at] == 0;
}

/* A frame that lost bytes, or whose count was damaged, runs on into its neighbour. Gives where the
 * neighbour's preambles start, or `end`. */
static size_t find_neighbour(const receiver_t *receiver, size_t end, bool more_may_come) {
    size_t run = 0;
    for (size_t at = receiver->frame_at + 1; at < end; at++) {
        if (run >= MIN_PREAMBLES && hart_is_delimiter(receiver->values[at])) {
            hart_frame_t frame;
            hart_parse_t parsed = hart_frame_parse(held(receiver, at, receiver->count), &frame);
            if (parsed == HART_PARSE_OK ? frame.checksum_ok : more_may_come) {
                return at - run;
            }
        }
        run = is_preamble(receiver, at) ? run + 1 : 0;
    }
    return run >= MIN_PREAMBLES && more_may_come ? end - run : end;
}

/* Delivers the frame that ends before `end`, and leaves what is to be looked at again. */
static void end_frame(receiver_t *receiver, size_t end, bool is_whole) {
    if (!is_whole || hart_checksum(held(receiver, receiver->frame_at, end)) != 0) {
        end = find_neighbour(receiver, end, is_whole);
    }
    deliver(receiver, HART_TRAFFIC_FRAME, receiver->frame_at, end, receiver->preambles);
    drop_first(receiver, end);
}

static bool frame_ends_at(const receiver_t *receiver, size_t at) {
    size_t length = at + 1 - receiver->frame_at;
    size_t header = hart_header_length(receiver->values[receiver->frame_at]);
    return length > header &&
           length == header + receiver->values[receiver->frame_at + header - 1] + 1;
}

static void look_for_start(receiver_t *receiver, size_t at) {
    if (is_preamble(receiver, at)) {
        receiver->preambles++;
    } else if (receiver->preambles >= MIN_PREAMBLES && hart_is_delimiter(receiver->values[at])) {
        deliver(receiver, HART_TRAFFIC_NOISE, 0, at - receiver->preambles, 0);
        receiver->in_frame = true;
        receiver->frame_at = at;
    } else {
        receiver->preambles = 0;
    }
}

static void scan_from(receiver_t *receiver, size_t at) {
    while (at < receiver->count) {
        if (!receiver->in_frame) {
            look_for_start(receiver, at++);
        } else if (frame_ends_at(receiver, at++)) {
            end_frame(receiver, at, true);
            at = 0;
        }
    }
}

/* From the end of one character to the end of the next, if a gap surely lies between them. */
static int64_t gap_spacing(const receiver_t *receiver) {
    return 2 * receiver->timing.character_ns + receiver->timing.latency_ns;
}

int64_t receiver_due(const receiver_t *receiver) {
    if (receiver->count == 0) {
        return INT64_MAX;
    }
    int64_t patience_ns =
        receiver->in_frame ? MAX_GAP_CHARACTERS * receiver->timing.character_ns : 0;
    return receiver->ends_ns[receiver->count - 1] + gap_spacing(receiver) + patience_ns;
}

void receiver_flush(receiver_t *receiver) {
    while (receiver->in_frame) {
        end_frame(receiver, receiver->count, false);
        scan_from(receiver, 0);
    }
    deliver(receiver, HART_TRAFFIC_NOISE, 0, receiver->count, 0);
    drop_first(receiver, receiver->count);
}

void receiver_add(receiver_t *receiver, medium_char_t character) {
    bool is_full = !receiver->in_frame && receiver->count >= RECEIVER_MAX_BEFORE_FRAME;
    if (is_full || character.end_ns >= receiver_due(receiver)) {
        receiver_flush(receiver);
    }
    size_t at = receiver->count++;
    if (at > 0 && character.end_ns - receiver->ends_ns[at - 1] >= gap_spacing(receiver)) {
        character.errors |= HART_CHAR_GAP;
    }
    receiver->values[at] = character.value;
    receiver->errors[at] = character.errors;
    receiver->ends_ns[at] = character.end_ns;
    scan_from(receiver, at);
}

bool receiver_is_busy(const receiver_t *receiver) {
    return receiver->in_frame || receiver->preambles >= MIN_PREAMBLES;
}
