#include "codec/phrase.h"

#include <stdio.h>
#include <string.h>

static void advance(phrase_t *phrase, size_t wanted) {
    size_t room = phrase->capacity - 1 - phrase->length;
    phrase->length += wanted < room ? wanted : room;
    phrase->text[phrase->length] = '\0';
}

void hart_phrase_add(phrase_t *phrase, const char *text) {
    size_t start = phrase->length;
    advance(phrase, strlen(text));
    memcpy(phrase->text + start, text, phrase->length - start);
}

void hart_phrase_add_item(phrase_t *phrase, const char *text) {
    if (phrase->length > 0) {
        hart_phrase_add(phrase, ", ");
    }
    hart_phrase_add(phrase, text);
}

void hart_phrase_add_number(phrase_t *phrase, uint64_t number, unsigned digits) {
    char buffer[24];
    char *at = buffer + sizeof buffer - 1;
    *at = '\0';
    for (unsigned written = 0; number > 0 || written < digits; written++) {
        *--at = (char)('0' + number % 10);
        number /= 10;
    }
    hart_phrase_add(phrase, at);
}

void hart_phrase_add_vformat(phrase_t *phrase, const char *format, va_list arguments) {
    char *end = phrase->text + phrase->length;
    int wanted = vsnprintf(end, phrase->capacity - phrase->length, format, arguments);
    advance(phrase, wanted > 0 ? (size_t)wanted : 0);
}

void hart_phrase_add_format(phrase_t *phrase, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    hart_phrase_add_vformat(phrase, format, arguments);
    va_end(arguments);
}
