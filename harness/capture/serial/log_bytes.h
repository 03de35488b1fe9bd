/* The bytes of a log, which are serial characters or else HART-IP messages without their network.
 */
#ifndef CAPTURE_LOG_BYTES_H
#define CAPTURE_LOG_BYTES_H

#include "serial/deframer.h"

typedef struct {
    tally_t tally;
    deframer_t deframer;
    origin_t message_origin;
    size_t message_length;
    uint8_t message[UINT16_MAX];
} log_bytes_t;

/* `log` must be zeroed. */
void log_bytes_init(log_bytes_t *log, backlog_t *backlog);

/* `starts_piece` is as for deframer_add. */
void log_bytes_add(log_bytes_t *log, hart_bytes_t bytes, bool starts_piece, const origin_t *origin);

/* Starts a message that the log itself says is HART-IP, whatever its header holds. */
void log_bytes_begin_message(log_bytes_t *log, hart_bytes_t header, const origin_t *origin);

/* Hands on all that is left, as no frame or message goes on past this point. */
void log_bytes_flush(log_bytes_t *log);

/* Whether a frame or a message has begun and not ended. */
bool log_bytes_expects_more(const log_bytes_t *log);

/* Whether the bytes, with no preambles to tell, start a sound frame or a HART-IP message. */
bool log_bytes_are_telling(hart_bytes_t bytes);

#endif
