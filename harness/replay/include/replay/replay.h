/* Sends the requests that one device got in a capture to another, and compares the answers. */
#ifndef REPLAY_REPLAY_H
#define REPLAY_REPLAY_H

#include "master/master.h"
#include "reports/frames.h"

typedef struct {
    uint64_t from; /* the long address in the capture; 0 for the first device that it shows */
    report_frame_options_t style; /* text or JSON Lines */
} replay_options_t;

typedef struct {
    uint64_t from;
    uint64_t same;
    uint64_t different;
    uint64_t not_compared; /* sent, but the capture has no sound answer */
    uint64_t withheld;     /* by the access gate */
    uint64_t for_others;   /* not sent, as they were meant for other devices */
    uint64_t changes;      /* sent, and more than a read */
} replay_totals_t;

typedef struct replay replay_t;

/* The master must have its device. */
replay_t *replay_new(master_t *master, const replay_options_t *options, problem_t *problem);
void replay_free(replay_t *replay);

/* Takes the capture's next item, or NULL at its end. A request is sent once its captured answer is
 * known, and the result is added to `out`. False if the link is lost or the run interrupted. */
bool replay_add(replay_t *replay, const hart_traffic_t *traffic, text_t *out, problem_t *problem);

const replay_totals_t *replay_totals(const replay_t *replay);

#endif
