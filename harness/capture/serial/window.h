/* The characters of a serial line that are not yet part of a frame or of noise. */
#ifndef CAPTURE_WINDOW_H
#define CAPTURE_WINDOW_H

#include "hartcheck/frame.h"
#include "hartcheck/traffic.h"

#define WINDOW_SIZE 4096
/* Of a longer run, the first are noise. */
#define WINDOW_MAX_PREAMBLES 255

/* Where and when a log has some characters. */
typedef struct {
    uint64_t line;
    bool has_time;
    bool time_is_relative;
    bool time_is_per_character;
    int64_t time_ns;
    int64_t resolution_ns;
} origin_t;

typedef struct {
    size_t start;
    size_t end;
    bool complete; /* no more characters will follow these */
    uint8_t values[WINDOW_SIZE];
    uint8_t errors[WINDOW_SIZE];
    bool starts_piece[WINDOW_SIZE]; /* a line of its own in the log, or the first after a gap */
    origin_t origins[WINDOW_SIZE];
} window_t;

static inline hart_bytes_t window_bytes(const window_t *window, size_t from, size_t to) {
    return hart_bytes_slice((hart_bytes_t){window->values, window->end}, from, to - from);
}

static inline bool window_has_piece_start(const window_t *window, size_t from, size_t to) {
    return from < to && memchr(window->starts_piece + from, true, to - from) != NULL;
}

/* The preambles before `at`, looking no further back than `limit` or a gap. */
static inline size_t window_preambles(const window_t *window, size_t limit, size_t at) {
    size_t first = at;
    while (first > limit && at - first < WINDOW_MAX_PREAMBLES &&
           window->values[first - 1] == HART_PREAMBLE &&
           (at - first < 2 || (window->errors[first] & HART_CHAR_GAP) == 0)) {
        first--;
    }
    return at - first;
}

#endif
