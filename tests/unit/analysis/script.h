/* Conversations written as text, and what an analysis finds in them.
 *
 * Steps are separated by ';'. A frame is `>` (request), `<` (answer) or `^` (burst), then `p` or
 * `s` for the master, the command in decimal, and hex: for an answer its two status bytes and the
 * data. "00*4" repeats a word. These words may come before a frame:
 *
 *   lost      it happens, but the capture misses it    bad     its check byte is wrong
 *   parity    a character has a parity error           gap     a character comes late
 *   cut       its last two bytes are missing           few     it has three preambles
 *   @HEX      this address from here on; two digits are a polling address
 *   +MS       the line is idle this long first         #N      this sequence number
 *   xN        the frame and the one after it, N times over
 *   sN        session N from here on; those above 9 have a server of their own
 *
 * Other steps: `ip HEX` is a whole HART-IP message, `noise HEX`, `loss` and `closed`. */
#ifndef TESTS_ANALYSIS_SCRIPT_H
#define TESTS_ANALYSIS_SCRIPT_H

#include "analysis/analysis.h"
#include "unit.h"

typedef enum {
    WIRE,    /* a serial log with exact times */
    UNTIMED, /* a serial log with none */
    STAMPED, /* a serial log with one time a line */
    NETWORK,
} medium_t;

/* The caller frees the report. */
json_t *run_script(medium_t medium, const char *script);

#endif
