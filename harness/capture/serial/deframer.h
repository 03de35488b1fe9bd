/* Sorts the characters of a serial line into frames and noise. */
#ifndef CAPTURE_DEFRAMER_H
#define CAPTURE_DEFRAMER_H

#include "serial/extent.h"
#include "serial/tally.h"

/* Start from {0}, and set `tally`. */
typedef struct {
    tally_t *tally;
    habits_t habits;
    size_t searched; /* no frame starts between the window's start and here */
    bool follows_noise;
    window_t window;
} deframer_t;

/* `errors` holds the HART_CHAR_ bits of all these characters. `starts_piece` says that the log sets
 * them apart from those before, which is a hint, and no more, that a frame starts. */
void deframer_add(deframer_t *deframer, hart_bytes_t characters, uint8_t errors, bool starts_piece,
                  const origin_t *origin);

/* Hands on all that is left, as no frame goes on past this point. */
void deframer_flush(deframer_t *deframer);

/* Whether the latest characters are preambles, or the start of a frame. */
bool deframer_expects_more(const deframer_t *deframer);

#endif
