#include "serial/deframer.h"

#define MAX_NOISE_ITEM 256
/* What is left after a search is noise, preambles and two overlapping frames at most. */
#define MAX_ADDED_AT_ONCE (WINDOW_SIZE / 4)

static bool has_errors(const window_t *window, size_t from, size_t to) {
    uint8_t errors = 0;
    for (size_t at = from; at < to; at++) {
        errors |= window->errors[at];
    }
    return errors != 0;
}

/* Hands on the start of the window: so many preambles, and then the bytes up to `end`. */
static void emit(deframer_t *deframer, hart_traffic_kind_t kind, size_t preambles, size_t end) {
    window_t *window = &deframer->window;
    const origin_t *origin = &window->origins[window->start];
    size_t first = window->start + preambles;
    /* The line is idle before every item. */
    window->errors[window->start] &= (uint8_t)~HART_CHAR_GAP;
    hart_traffic_t traffic = {
        .kind = kind,
        .line = origin->line,
        .bytes = window_bytes(window, first, end),
        .has_time = origin->has_time,
        .time_is_relative = origin->time_is_relative,
        .time_ns = origin->time_ns,
        .time_resolution_ns = origin->resolution_ns,
        .preambles = (unsigned)preambles,
        .character_errors = has_errors(window, first, end) ? window->errors + first : NULL,
    };
    if (origin->time_is_per_character && window->origins[end - 1].time_is_per_character) {
        int64_t last_ns = window->origins[end - 1].time_ns;
        /* On a line faster than 1200 bit/s, the spacing of the characters gives their length. */
        int64_t count = (int64_t)(end - 1 - window->start);
        int64_t spacing_ns = count > 0 ? (last_ns - origin->time_ns) / count : HART_CHARACTER_NS;
        bool is_faster = spacing_ns >= 0 && spacing_ns < HART_CHARACTER_NS * 3 / 4;
        traffic.end_ns = last_ns + (is_faster ? spacing_ns : HART_CHARACTER_NS);
    }
    tally_add(deframer->tally, &traffic);
    window->start = end;
    deframer->follows_noise = kind == HART_TRAFFIC_NOISE;
}

static void emit_noise(deframer_t *deframer, size_t until) {
    const window_t *window = &deframer->window;
    while (window->start < until) {
        size_t end = window->start + 1;
        while (end < until && end - window->start < MAX_NOISE_ITEM && !window->starts_piece[end]) {
            end++;
        }
        emit(deframer, HART_TRAFFIC_NOISE, 0, end);
    }
}

/* Whether a frame with a right check byte is too unlikely to be chance in some other file. */
static bool proves_hart(const deframer_t *deframer, size_t at, size_t end) {
    const window_t *window = &deframer->window;
    size_t preambles = at - window->start;
    hart_frame_t frame;
    hart_frame_parse(window_bytes(window, at, end), &frame);
    bool has_substance = frame.long_address || frame.has_status;
    bool is_own_line = window->starts_piece[window->start] &&
                       (end == window->end || window->starts_piece[end]) &&
                       !window_has_piece_start(window, at + 1, end);
    bool is_large_share = (end - window->start) * 3 >= deframer->tally->bytes;
    if (preambles < 2) {
        return (frame.type == HART_FRAME_REQUEST || frame.has_status) &&
               (is_own_line || (is_large_share && frame.long_address));
    }
    return is_large_share || window->starts_piece[window->start] ||
           (preambles >= 4 && has_substance);
}

static void search(deframer_t *deframer) {
    window_t *window = &deframer->window;
    size_t at = deframer->searched;
    while (at < window->end) {
        size_t end = 0;
        extent_verdict_t verdict =
            hart_is_delimiter(window->values[at])
                ? extent_find(window, &deframer->habits, !deframer->follows_noise, at, &end)
                : EXTENT_NO_FRAME;
        if (verdict == EXTENT_UNDECIDED) {
            break;
        }
        if (verdict == EXTENT_NO_FRAME) {
            at++;
            continue;
        }
        size_t preambles = window_preambles(window, window->start, at);
        emit_noise(deframer, at - preambles);
        if (verdict == EXTENT_SOUND) {
            deframer->habits.preambles[window->values[at] & 7] = preambles;
            deframer->habits.without_preambles = preambles == 0;
            deframer->tally->proven = deframer->tally->proven || proves_hart(deframer, at, end);
        }
        emit(deframer, HART_TRAFFIC_FRAME, preambles, end);
        at = end;
    }
    deframer->searched = at;
    while (at - window->start >= MAX_NOISE_ITEM + WINDOW_MAX_PREAMBLES) {
        emit_noise(deframer, window->start + MAX_NOISE_ITEM);
    }
}

static void slide(deframer_t *deframer) {
    window_t *window = &deframer->window;
    size_t from = window->start;
    size_t count = window->end - from;
    memmove(window->values, window->values + from, count);
    memmove(window->errors, window->errors + from, count);
    memmove(window->starts_piece, window->starts_piece + from, count);
    memmove(window->origins, window->origins + from, count * sizeof window->origins[0]);
    deframer->searched -= from;
    window->start = 0;
    window->end = count;
}

void deframer_add(deframer_t *deframer, hart_bytes_t characters, uint8_t errors, bool starts_piece,
                  const origin_t *origin) {
    window_t *window = &deframer->window;
    while (characters.length > 0) {
        hart_bytes_t part = hart_bytes_slice(characters, 0, MAX_ADDED_AT_ONCE);
        if (window->start == window->end || window->end + part.length > WINDOW_SIZE) {
            slide(deframer);
        }
        memcpy(window->values + window->end, part.data, part.length);
        memset(window->errors + window->end, errors, part.length);
        memset(window->starts_piece + window->end, false, part.length);
        window->starts_piece[window->end] = starts_piece;
        for (size_t i = 0; i < part.length; i++) {
            window->origins[window->end + i] = *origin;
        }
        window->end += part.length;
        search(deframer);
        starts_piece = false;
        characters = hart_bytes_from(characters, part.length);
    }
}

void deframer_flush(deframer_t *deframer) {
    deframer->window.complete = true;
    search(deframer);
    emit_noise(deframer, deframer->window.end);
    deframer->window.complete = false;
    deframer->follows_noise = false;
}

bool deframer_expects_more(const deframer_t *deframer) {
    const window_t *window = &deframer->window;
    if (deframer->searched == window->end) {
        return window_preambles(window, window->start, window->end) > 0;
    }
    /* In a file that may be anything, a stray 02 is no reason to take every number for a byte. */
    return deframer->tally->proven ||
           window_preambles(window, window->start, deframer->searched) > 0;
}
