/* Says where the answer of the target differs from the captured one, and shows both. */
#ifndef REPLAY_COMPARISON_H
#define REPLAY_COMPARISON_H

#include "exchanges.h"
#include "reports/frames.h"

typedef enum {
    VERDICT_SAME,
    VERDICT_DIFFERENT,
    VERDICT_NOT_COMPARED,
    VERDICT_WITHHELD,
} verdict_t;

typedef struct {
    report_frame_options_t style;
    report_frames_t *captured; /* each side has its own revision, units and tag */
    report_frames_t *target;
} comparison_t;

bool comparison_open(comparison_t *comparison, const report_frame_options_t *style,
                     problem_t *problem);
void comparison_close(comparison_t *comparison);

/* `answer` is NULL if the target gave none, and `reason` then says why. */
verdict_t comparison_write(comparison_t *comparison, const exchange_t *exchange,
                           const hart_frame_t *answer, const char *reason, text_t *out);
void comparison_write_withheld(comparison_t *comparison, const exchange_t *exchange,
                               const char *reason, text_t *out);

#endif
