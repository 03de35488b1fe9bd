/* The lines of a text, whatever its encoding and line ends. */
#ifndef CAPTURE_LINES_H
#define CAPTURE_LINES_H

#include "input/source.h"
#include "text/span.h"

/* A longer line is given in parts, cut between two words. This holds any message in hex. */
#define LINE_MAX_LENGTH ((size_t)200 * 1000)

typedef struct {
    size_t unit; /* 1, or 2 for UTF-16, or 4 for UTF-32 */
    bool big_endian;
} encoding_t;

typedef struct {
    source_t *source;
    encoding_t encoding;
    uint64_t number;
    bool ended_properly; /* the latest line had a line end */
    bool after_return;
    size_t length;
    size_t given;
    char text[LINE_MAX_LENGTH];
} lines_t;

/* Tells the encoding from the first bytes, by a byte-order mark or by where the zeros are. */
encoding_t lines_encoding_of(hart_bytes_t start);

/* The line holds until the next call. Byte-order marks and terminal colours are left out, and
 * other characters beyond ASCII are blanks, dashes, quotes or letters. */
bool lines_next(lines_t *lines, span_t *line);

#endif
