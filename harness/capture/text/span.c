#include "text/span.h"

size_t span_skip(span_t span, size_t at, const char *set) {
    while (char_is_one_of(span_at(span, at), set)) {
        at++;
    }
    return at;
}

size_t span_skip_digits(span_t span, size_t at) {
    while (char_is_digit(span_at(span, at))) {
        at++;
    }
    return at;
}

size_t span_skip_hex(span_t span, size_t at) {
    while (char_hex_value(span_at(span, at)) >= 0) {
        at++;
    }
    return at;
}

span_t span_trim(span_t span) {
    span = span_from(span, span_skip(span, 0, " \t\""));
    while (char_is_one_of(span_at(span, span.length - 1), " \t\"")) {
        span.length--;
    }
    return span;
}

bool span_starts(span_t span, const char *word) {
    for (size_t at = 0; word[at] != 0; at++) {
        char c = span_at(span, at);
        if ((c >= 'A' && c <= 'Z' ? c | 0x20 : c) != word[at]) {
            return false;
        }
    }
    return true;
}

bool span_is(span_t span, const char *word) {
    return span_starts(span, word) && span.length == strlen(word);
}

size_t span_find(span_t span, const char *word) {
    for (size_t at = 0; at < span.length; at++) {
        if ((span.text[at] | 0x20) == (word[0] | 0x20) && span_starts(span_from(span, at), word)) {
            return at + strlen(word);
        }
    }
    return 0;
}

bool span_is_any(span_t span, const char *const *words) {
    while (*words != NULL && !span_is(span, *words)) {
        words++;
    }
    return *words != NULL;
}

bool span_to_number(span_t span, unsigned radix, uint64_t *value) {
    uint64_t number = 0;
    for (size_t at = 0; at < span.length; at++) {
        int digit = char_hex_value(span.text[at]);
        if (digit < 0 || (unsigned)digit >= radix || number >= INT64_MAX / 16) {
            return false;
        }
        number = number * radix + (unsigned)digit;
    }
    *value = number;
    return span.length > 0;
}
