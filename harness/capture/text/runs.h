/* Cuts a line into runs of words that could be bytes, and says what stands around each. */
#ifndef CAPTURE_RUNS_H
#define CAPTURE_RUNS_H

#include "text/lines.h"
#include "text/words.h"

/* A line with more is read in parts. */
#define RUNS_MAX_PER_LINE 256

typedef struct {
    hart_bytes_t bytes;
    const char *text; /* where it starts in the line */
    size_t words;
    size_t lone_digits;
    label_t label;
    bool ends_line;   /* no word follows it */
    bool is_repeated; /* in angle brackets, where driver logs repeat parts of a frame */
    bool is_string;
} run_t;

typedef struct {
    radix_t radix;
    bool inside_repeat; /* angle brackets may close on a later line */
    bool continues;     /* set by the caller: an earlier line left a frame unfinished */
    bool has_direction;
    span_t unread; /* the next part of the line, if there is one */
    size_t count;
    run_t runs[RUNS_MAX_PER_LINE];
    uint8_t bytes[LINE_MAX_LENGTH];
} runs_t;

/* The characters from `skip_from` up to `skip_to`, the line's timestamp, are passed over. */
void runs_find(runs_t *runs, span_t line, size_t skip_from, size_t skip_to);

hart_bytes_t runs_skip_preambles(hart_bytes_t bytes);

#endif
