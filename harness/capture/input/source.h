/* The bytes of a file or pipe, unzipped if need be, seen through a window that slides over them. */
#ifndef CAPTURE_SOURCE_H
#define CAPTURE_SOURCE_H

#include "hartcheck/types.h"
#include "support/problem.h"

/* The most that can be looked at in one piece. */
#define SOURCE_WINDOW ((size_t)1024 * 1024)

typedef struct source_gzip source_gzip_t;

typedef struct {
    int descriptor;
    uint64_t file_size; /* 0 for a pipe */
    uint64_t file_read;
    source_gzip_t *gzip;
    void (*waiting)(void *context);
    void *waiting_context;

    uint8_t *window;
    size_t start;
    size_t end;
    uint64_t offset; /* of `start` in the unzipped content */
    bool ended;

    bool unreadable;
    uint64_t faults;
    problem_t first_fault;
} source_t;

bool source_open(source_t *source, const char *path, problem_t *problem);
void source_close(source_t *source);

/* From here on, reads through gzip if the content starts as gzip does. */
void source_unzip_if_needed(source_t *source);

/* Reads until `count` bytes are in view or the content ends. */
void source_fill(source_t *source, size_t count);

/* All that is in view, which is less than `count` only at the end. It holds until the next look. */
static inline hart_bytes_t source_look(source_t *source, size_t count) {
    if (source->end - source->start < count) {
        source_fill(source, count);
    }
    return (hart_bytes_t){source->window + source->start, source->end - source->start};
}

/* Moves past bytes that are in view. */
static inline void source_take(source_t *source, size_t count) {
    source->start += count;
    source->offset += count;
}

/* Moves past any number of bytes. False if the content ends first. */
bool source_skip(source_t *source, uint64_t count);

/* Notes that the content is damaged. The first such note is kept for the user. */
void source_damaged(source_t *source, const char *format, ...) PRINTF_LIKE(2);
/* Ends the content, as nothing more of it can be read. */
void source_fail(source_t *source, const char *reason);

#endif
