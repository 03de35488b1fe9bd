/* Text in a caller's buffer. It is always terminated, and what does not fit is dropped. */
#ifndef DECODER_CODEC_PHRASE_H
#define DECODER_CODEC_PHRASE_H

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#define FORMAT_AT(position) __attribute__((format(printf, position, (position) + 1)))

typedef struct {
    char *text;
    size_t capacity; /* at least 1 */
    size_t length;
} phrase_t;

static inline phrase_t phrase_on(char *text, size_t capacity) {
    text[0] = '\0';
    return (phrase_t){text, capacity, 0};
}

void hart_phrase_add(phrase_t *phrase, const char *text);
/* After a comma, unless it is the first. */
void hart_phrase_add_item(phrase_t *phrase, const char *text);
/* In decimal, with zeros in front up to `digits`. */
void hart_phrase_add_number(phrase_t *phrase, uint64_t number, unsigned digits);
void hart_phrase_add_format(phrase_t *phrase, const char *format, ...) FORMAT_AT(2);
void hart_phrase_add_vformat(phrase_t *phrase, const char *format, va_list arguments);

#endif
