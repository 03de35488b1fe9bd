/* The timestamps of text logs. A date with no zone is taken as UTC. */
#ifndef CAPTURE_STAMP_H
#define CAPTURE_STAMP_H

#include "serial/window.h"
#include "text/span.h"

typedef enum {
    DATE_ORDER_UNKNOWN,
    DATE_ORDER_DAY_FIRST,
    DATE_ORDER_MONTH_FIRST
} date_order_t;

/* What earlier stamps of the log have shown. Start from {0}. */
typedef struct {
    date_order_t date_order;
    int64_t time_of_day_ns;
    int64_t days_passed;
} stamp_memory_t;

typedef struct {
    size_t start;
    size_t end;
    int64_t time_ns;
    int64_t unit_ns; /* of its last digit */
    bool is_relative;
    bool is_clock; /* and not a count of seconds */
} stamp_t;

/* Finds a time of day, with any date before it, or else a count of seconds near the start of the
 * line. */
bool stamp_find(stamp_memory_t *memory, span_t line, stamp_t *stamp);

/* Reads a cell that holds only a count of `unit_ns`, with a point or a comma, a sign or an
 * exponent. */
bool stamp_read_number(span_t cell, int64_t unit_ns, stamp_t *stamp);

/* Sets the time of an origin from a stamp that a program wrote as it handled the bytes. */
void stamp_apply(const stamp_t *stamp, origin_t *origin);

#endif
