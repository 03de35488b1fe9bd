/* Decides whether a frame starts at a delimiter, and where it ends.
 *
 * The byte count ends a frame whose check byte is right, whatever its data holds. Any other frame
 * may have lost bytes or have a wrong count, so it ends where the next one is seen to begin. */
#ifndef CAPTURE_EXTENT_H
#define CAPTURE_EXTENT_H

#include "serial/window.h"

typedef enum {
    EXTENT_NO_FRAME,
    EXTENT_UNDECIDED, /* more characters are needed; never for a complete window */
    EXTENT_DAMAGED,
    EXTENT_SOUND,
} extent_verdict_t;

/* What the frames so far were like. */
typedef struct {
    size_t preambles[8]; /* of the latest sound frame, by frame type */
    bool without_preambles;
} habits_t;

/* `follows_frame` says that the window starts where a frame ended. */
extent_verdict_t extent_find(const window_t *window, const habits_t *habits, bool follows_frame,
                             size_t at, size_t *end);

#endif
