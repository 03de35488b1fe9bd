/* Reads the bytes on a line of any other log, or of notes, and leaves the prose around them. */
#ifndef CAPTURE_FREE_FORM_H
#define CAPTURE_FREE_FORM_H

#include "serial/log_bytes.h"
#include "text/margin.h"
#include "text/runs.h"
#include "text/stamp.h"

typedef struct {
    stamp_memory_t stamps;
    origin_t origin; /* its time also holds for the lines below a stamp */
    margin_t margin;
    runs_t runs;
} free_form_t;

/* `data` is the line, or the part of it that is known to hold the bytes. */
void free_form_read_line(free_form_t *form, span_t line, span_t data, log_bytes_t *log);

#endif
