/* Reads HART traffic from a capture or a log of any known form, gzipped or not. */
#ifndef CAPTURE_READER_H
#define CAPTURE_READER_H

#include "hartcheck/traffic.h"
#include "support/problem.h"

/* The names that settle an ambiguous file, as an option lists its choices. */
#define CAPTURE_INPUT_FORMATS "auto|pcap|raw|text|hex|decimal|hexdump"

typedef struct capture_reader capture_reader_t;

/* `path` may be "-" for standard input, and `format` NULL for "auto". */
capture_reader_t *capture_reader_open(const char *path, const char *format, problem_t *problem);
void capture_reader_close(capture_reader_t *reader);

/* The next item, valid until the next call, or NULL at the end. */
const hart_traffic_t *capture_reader_next(capture_reader_t *reader);

typedef enum {
    CAPTURE_COMPLETE,
    CAPTURE_DAMAGED,    /* cut short or corrupt; all that could be read was given */
    CAPTURE_NO_HART,    /* nothing was given; the problem says what the file looked like */
    CAPTURE_UNREADABLE, /* reading failed, or memory ran out */
} capture_outcome_t;

/* How it ended, once there is no next item. All but CAPTURE_COMPLETE fill `problem`, with the
 * file's name, the cause and the place. */
capture_outcome_t capture_reader_outcome(const capture_reader_t *reader, problem_t *problem);

/* The share of the file read so far, from 0 to 1; negative for a pipe. */
double capture_reader_progress(const capture_reader_t *reader);

/* `waiting` is called before the reader blocks on a pipe: the moment to flush output. */
void capture_reader_on_wait(capture_reader_t *reader, void (*waiting)(void *context),
                            void *context);

#endif
