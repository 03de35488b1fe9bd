/* Tells what a file is from its first bytes. */
#ifndef CAPTURE_RECOGNISE_H
#define CAPTURE_RECOGNISE_H

#include "input/source.h"

typedef enum {
    CONTENT_EMPTY,
    CONTENT_PCAP,
    CONTENT_PCAPNG,
    CONTENT_TEXT,
    CONTENT_RAW,
    CONTENT_FOREIGN,
} content_t;

/* Reads no more from a pipe than it needs. For CONTENT_FOREIGN, `*name` says what it is. */
content_t recognise_content(source_t *source, const char **name);

#endif
