/* The exports of logic analysers: one character a row, with its time and its errors. */
#ifndef CAPTURE_ANALYSER_H
#define CAPTURE_ANALYSER_H

#include "serial/log_bytes.h"
#include "text/words.h"

typedef enum {
    COLUMN_TIME,
    COLUMN_VALUE,
    COLUMN_PARITY,
    COLUMN_FRAMING,
    COLUMN_ERROR,
    COLUMN_COUNT,
} analyser_column_t;

typedef struct {
    radix_t radix;
    char separator;            /* 0 until a table's header has been seen */
    int columns[COLUMN_COUNT]; /* negative if the table lacks it */
    int column_count;
    bool times_characters; /* else the table is a program's log, with any number of bytes a row */
    int64_t time_unit_ns;
    bool shows_characters;
    double samples_per_second;

    /* The latest character, as a later row may still flag it. */
    bool has_character;
    uint8_t value;
    uint8_t errors;
    origin_t origin;
} analyser_t;

/* False if the line is neither the header nor a row of such an export. */
bool analyser_read_line(analyser_t *analyser, span_t line, uint64_t number, log_bytes_t *log);

/* Of a row of some other table, the cell that its header names as the data; else the whole line.
 * If the row's time is a plain number, it is put in `origin`. */
span_t analyser_read_cells(const analyser_t *analyser, span_t line, origin_t *origin);

void analyser_finish(analyser_t *analyser, log_bytes_t *log);

#endif
