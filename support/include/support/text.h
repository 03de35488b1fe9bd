/* A growing text buffer, built for the per-frame path. Start from `text_t text = {0}`. */
#ifndef SUPPORT_TEXT_H
#define SUPPORT_TEXT_H

#include "support/problem.h"

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef struct {
    char *data;
    size_t length;
    size_t capacity;
    bool failed; /* memory ran out, and something was dropped */
} text_t;

/* What follows `prefix` in the string, or NULL if it does not start with that. */
static inline const char *text_after(const char *string, const char *prefix) {
    size_t length = strlen(prefix);
    return strncmp(string, prefix, length) == 0 ? string + length : NULL;
}

bool text_grow(text_t *text, size_t more);
void text_free(text_t *text);
/* The content with a terminator; valid until the next change. */
const char *text_string(text_t *text);

static inline bool text_reserve(text_t *text, size_t more) {
    return more < text->capacity - text->length || text_grow(text, more);
}

static inline void text_add_span(text_t *text, const char *span, size_t length) {
    if (text_reserve(text, length)) {
        memcpy(text->data + text->length, span, length);
        text->length += length;
    }
}

static inline void text_add(text_t *text, const char *string) {
    text_add_span(text, string, strlen(string));
}

static inline void text_add_char(text_t *text, char character) {
    text_add_span(text, &character, 1);
}

void text_add_format(text_t *text, const char *format, ...) PRINTF_LIKE(2);
void text_add_uint(text_t *text, uint64_t value);
void text_add_int(text_t *text, int64_t value);
/* With leading zeros, up to 20 digits. */
void text_add_digits(text_t *text, uint64_t value, unsigned digits);
/* The shortest decimal that reads back as the same float; "NaN", "Infinity" or "-Infinity". */
void text_add_float(text_t *text, float value);
/* Lower-case hex; `separator` may be 0 for none. */
void text_add_hex(text_t *text, const uint8_t *bytes, size_t length, char separator);

/* Add text from a device or a file so that it stays text. Bytes that are not UTF-8 become U+FFFD.
 */
void text_add_for_terminal(text_t *text, const char *span, size_t length);
void text_add_for_xml(text_t *text, const char *span, size_t length);
/* These two add the quotes as well. */
void text_add_json_string(text_t *text, const char *span, size_t length);
void text_add_csv_cell(text_t *text, const char *span, size_t length);

#endif
