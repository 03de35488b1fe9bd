/* Reads some content through the public reader, and sums up what came out. */
#ifndef TESTS_READING_H
#define TESTS_READING_H

#include "capture/reader.h"
#include "unit.h"

#define READING_KEPT_ITEMS 64

/* It holds until the next reading. */
typedef struct {
    /* One word an item, such as "5*0281000083" for a frame and its preambles, "noise:1c", "loss",
     * or ">0100020000010008" for a client's message and "<..." for a server's. */
    const char *summary;
    capture_outcome_t outcome;
    problem_t problem;
    size_t count;
    /* The first items, with pointers only to their errors, notes and sessions. */
    hart_traffic_t items[READING_KEPT_ITEMS];
} reading_t;

const reading_t *read_path(const char *path, const char *format);
const reading_t *read_content(hart_bytes_t content, const char *format);
const reading_t *read_text(const char *text);
const reading_t *read_buffer(const text_t *buffer);

/* A new file whose name ends in `suffix`. The next call, or the end of the program, removes it. */
const char *scratch_file(const char *suffix);

#endif
