/* The ways of writing bytes as words: FF, 0xFF, FFh, ffff02, 255, \xff; and the words around them.
 */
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
void words_learn_radix_of_line(radix_t *radix, span_t line);

typedef enum {
    WORD_PROSE,
    WORD_LONE_DIGIT, /* a hex byte without its leading zero, or just a number */
    WORD_BYTES,
} word_kind_t;

/* Appends the bytes that a word stands for, unless it is prose. */
word_kind_t words_read(span_t word, bool decimal, hart_writer_t *bytes);

typedef enum {
    LABEL_NONE,      /* no word comes before it */
    LABEL_PROSE,     /* it stands in the middle of a sentence */
    LABEL_QUANTITY,  /* "length: 10" */
    LABEL_OTHER,     /* "Address: A3 92" */
    LABEL_DIRECTION, /* "RX 86 A3" */
} label_t;

/* What a word of prose makes of the bytes that it labels. */
label_t words_label(span_t word);

/* The end of a date or of a number with a fraction, such as 12.5, that starts at `at`; else `at`.
 */
size_t words_skip_figure(span_t line, size_t at);

/* Reads one character of a Python or C string, which may be an escape, and moves past it. */
uint8_t words_unescape(span_t text, size_t *at);

/* Whether the text is the column in which a dump shows these bytes as characters. */
bool words_show_bytes(span_t text, hart_bytes_t bytes);

#endif
