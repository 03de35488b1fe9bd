/* A log in text, whose lines may each be of a different form. */
#ifndef CAPTURE_TEXT_LOG_H
#define CAPTURE_TEXT_LOG_H

#include "text/analyser.h"
#include "text/dump.h"
#include "text/free_form.h"

typedef enum {
    TEXT_NUMBERS_AUTO,
    TEXT_NUMBERS_HEX,
    TEXT_NUMBERS_DECIMAL,
    TEXT_NUMBERS_SWAPPED,
} text_numbers_t;

typedef struct {
    lines_t lines;
    bool is_recording;
    analyser_t analyser;
    dump_t dump;
    free_form_t free_form;
} text_log_t;

/* `text` must be zeroed. */
void text_log_init(text_log_t *text, source_t *source, text_numbers_t numbers);

/* Reads one line. False at the end. */
bool text_log_step(text_log_t *text, log_bytes_t *log);

#endif
