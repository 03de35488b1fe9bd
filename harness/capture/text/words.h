/* The ways of writing bytes as words: FF, 0xFF, FFh, ffff02, 255, \xff. */
#ifndef CAPTURE_WORDS_H
#define CAPTURE_WORDS_H

#include "hartcheck/types.h"
#include "text/span.h"

/* Whether plain numbers are decimal. A preamble tells: it is either FF or 255. */
typedef struct {
    bool decimal;
    bool forced;
} radix_t;

void words_learn_radix(radix_t *radix, span_t word);

typedef enum {
    WORD_PROSE,
    WORD_LONE_DIGIT, /* a hex byte without its leading zero, or just a number */
    WORD_BYTES,
} word_kind_t;

/* Appends the bytes that a word stands for, unless it is prose. */
word_kind_t words_read(span_t word, bool decimal, hart_writer_t *bytes);

/* Reads one character of a Python or C string, which may be an escape, and moves past it. */
uint8_t words_unescape(span_t text, size_t *at);

/* Whether the text is the column in which a dump shows these bytes as characters. */
bool words_show_bytes(span_t text, hart_bytes_t bytes);

#endif
