/* From named values to data bytes. */
#ifndef HARTCHECK_ENCODE_H
#define HARTCHECK_ENCODE_H

#include "hartcheck/catalogue.h"

typedef enum {
    HART_SETTING_TEXT,
    HART_SETTING_NUMBER,
    HART_SETTING_BYTES,
} hart_setting_kind_t;

/* A field's value, as decoding gives it or as people write it:
 *   integers   decimal or 0x hex          enums   also a name; units also a symbol
 *   bits       also names joined by , or | floats  also nan, inf, -inf
 *   durations  1/32 ms, or 500ms, 2s, 1min, 1h    times   1/32 ms, or HH:MM[:SS[.fff]]
 *   dates      YYYY-MM-DD                 bytes   hex
 * HART_SETTING_BYTES gives a field of any type its exact bytes. */
typedef struct {
    const char *name;
    hart_setting_kind_t kind;
    const char *text;
    double number;
    hart_bytes_t bytes;
} hart_setting_t;

typedef struct {
    char message[512];
} hart_error_t;

/* Appends the data of `command->request` or `command->response`, in the first form of the
 * revision that the settings fill. The message of an error names the field and what it takes. */
bool hart_encode(hart_layouts_t layouts, unsigned revision, const hart_setting_t *settings,
                 size_t count, hart_writer_t *writer, hart_error_t *error);

#endif
