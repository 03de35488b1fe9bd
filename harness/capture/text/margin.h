/* What a log puts before the bytes of each line: row numbers, offsets, labels in any language,
 * times in forms that are not read. A line on which a frame starts shows where the margin ends, and
 * the lines that go on with that frame have a margin of the same shape. */
#ifndef CAPTURE_MARGIN_H
#define CAPTURE_MARGIN_H

#include "text/span.h"

/* A margin with more words and marks than this is not remembered. */
#define MARGIN_MAX_SHAPE 64

typedef struct {
    size_t length;
    char shape[MARGIN_MAX_SHAPE];
} margin_t;

void margin_learn(margin_t *margin, span_t text);

/* Where the margin ends in this line; 0 if it has none of that shape. */
size_t margin_end(const margin_t *margin, span_t line);

#endif
