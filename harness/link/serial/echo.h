/* Recognises our own request among the characters that a modem hands back. */
#ifndef LINK_SERIAL_ECHO_H
#define LINK_SERIAL_ECHO_H

#include "token/medium.h"

typedef enum {
    ECHO_ABSENT,
    ECHO_POSSIBLE, /* so far */
    ECHO_FOUND,
} echo_match_t;

/* `sent` is what followed our preambles. An echo may have lost preambles, or gained noise before
 * them. With ECHO_FOUND, `*length` is how many characters to drop. */
echo_match_t echo_match(hart_bytes_t sent, const medium_char_t *received, size_t count,
                        size_t *length);

#endif
