/* A piece of a line of text. Only ASCII has a meaning; all other bytes count as letters. */
#ifndef CAPTURE_SPAN_H
#define CAPTURE_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const char *text;
    size_t length;
} span_t;

/* NUL past the end. */
static inline char span_at(span_t span, size_t at) {
    return (char)(at < span.length ? span.text[at] : 0);
}

static inline span_t span_between(span_t span, size_t from, size_t to) {
    to = to < span.length ? to : span.length;
    from = from < to ? from : to;
    return (span_t){span.text + from, to - from};
}

static inline span_t span_from(span_t span, size_t from) {
    return span_between(span, from, span.length);
}

static inline bool char_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool char_is_letter(char c) {
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || (c & 0x80) != 0 || c == '_';
}

static inline bool char_is_word(char c) {
    return char_is_digit(c) || char_is_letter(c);
}

static inline bool char_is_blank(char c) {
    return c == ' ' || c == '\t';
}

static inline bool char_is_one_of(char c, const char *set) {
    while (*set != 0 && *set != c) {
        set++;
    }
    return *set != 0;
}

/* Negative if it is no hex digit. */
static inline int char_hex_value(char c) {
    if (char_is_digit(c)) {
        return c - '0';
    }
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

/* These give the first place from `at` on that holds something else. */
size_t span_skip(span_t span, size_t at, const char *set);
size_t span_skip_digits(span_t span, size_t at);
size_t span_skip_hex(span_t span, size_t at);

static inline size_t span_skip_word(span_t span, size_t at) {
    while (char_is_word(span_at(span, at))) {
        at++;
    }
    return at;
}

/* Without the blanks and quotes at both ends. */
span_t span_trim(span_t span);

/* These ignore case; the word is given in lower case. */
bool span_is(span_t span, const char *word);
bool span_starts(span_t span, const char *word);
/* The place just past the word, or 0 if it is not there. */
size_t span_find(span_t span, const char *word);
/* `words` ends with NULL. */
bool span_is_any(span_t span, const char *const *words);

/* False unless it is all digits of that radix, and small enough for 63 bits. */
bool span_to_number(span_t span, unsigned radix, uint64_t *value);

#endif
