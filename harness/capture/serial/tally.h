/* Numbers the items of a log, and keeps them back until the log has shown that it holds HART. Any
 * file has bytes that pass for noise, and a large one has some that pass for a damaged frame. */
#ifndef CAPTURE_TALLY_H
#define CAPTURE_TALLY_H

#include "input/backlog.h"

/* More items than this before the first sound frame are dropped, and a loss is shown for them. */
#define TALLY_MAX_KEPT_BACK 2048

typedef struct {
    backlog_t *backlog;
    bool proven;
    uint64_t frames;
    uint64_t bytes;
    uint64_t bytes_in_frames;
    uint64_t telling_bytes; /* of frames with preambles, and of whole messages */
} tally_t;

/* Sets the item's `packet`. Noise gets the number of the frame that follows it. */
void tally_add(tally_t *tally, hart_traffic_t *traffic);

/* At the end, a log of nothing but damaged frames counts as HART too. `lines` is 0 for raw bytes.
 */
void tally_finish(tally_t *tally, uint64_t lines);

#endif
