/* The lines of hartcheck's own text log, both ways. docs/live.md describes them. */
#ifndef CAPTURE_LOG_FORMAT_H
#define CAPTURE_LOG_FORMAT_H

#include "hartcheck/traffic.h"
#include "support/text.h"
#include "text/span.h"

#define LOG_FORMAT_VERSION 1
#define LOG_FORMAT_TITLE "# hartcheck recording, format "
#define LOG_FORMAT_MAX_NOTE 200

/* An item, and the things that it points to. */
typedef struct {
    hart_traffic_t traffic;
    hart_session_t session;
    char note[LOG_FORMAT_MAX_NOTE + 1];
} log_item_t;

/* NULL past the last kind. */
const char *log_format_kind_name(unsigned kind);
/* The letter of each HART_CHAR_ bit, from the lowest. */
#define LOG_FORMAT_ERROR_LETTERS "pfog"

void log_format_write(text_t *line, const hart_traffic_t *traffic);

bool log_format_read_title(span_t line, uint64_t *version);
/* The item's bytes and character errors are put in `room`. */
bool log_format_read(span_t line, uint8_t *room, size_t room_size, log_item_t *item);

#endif
