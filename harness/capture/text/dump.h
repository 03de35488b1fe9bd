/* The lines of xxd, hexdump and od, which start with an offset. */
#ifndef CAPTURE_DUMP_H
#define CAPTURE_DUMP_H

#include "serial/log_bytes.h"
#include "text/span.h"

#define DUMP_MAX_LINE_BYTES 256
/* A `*` that stands for more bytes than this is cut to it: no frame repeats itself so long. */
#define DUMP_MAX_REPEATED 65536

typedef struct {
    bool always_swapped;
    bool active;
    bool repeats;
    unsigned radix;  /* of the offsets; 0 until two lines have shown it */
    char offset[17]; /* of the latest line, as written */
    origin_t origin;
    bool kept_back; /* the last byte, which may be padding */
    size_t length;
    uint8_t bytes[DUMP_MAX_LINE_BYTES];
} dump_t;

/* False if the line is not part of a dump. */
bool dump_read_line(dump_t *dump, span_t line, const origin_t *origin, log_bytes_t *log);

void dump_finish(dump_t *dump, log_bytes_t *log);

#endif
