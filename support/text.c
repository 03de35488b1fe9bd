#include "support/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define FIRST_CAPACITY 256

bool text_grow(text_t *text, size_t more) {
    size_t capacity = 2 * (text->length + more) + FIRST_CAPACITY;
    char *data = more < SIZE_MAX / 4 ? realloc(text->data, capacity) : NULL;
    if (!data) {
        text->failed = true;
        return false;
    }
    text->data = data;
    text->capacity = capacity;
    return true;
}

void text_free(text_t *text) {
    free(text->data);
    *text = (text_t){0};
}

const char *text_string(text_t *text) {
    if (!text_reserve(text, 0)) {
        return "";
    }
    text->data[text->length] = '\0';
    return text->data;
}

void text_add_format(text_t *text, const char *format, ...) {
    va_list values;
    va_start(values, format);
    int length = vsnprintf(NULL, 0, format, values);
    va_end(values);
    if (length > 0 && text_reserve(text, (size_t)length)) {
        va_start(values, format);
        vsnprintf(text->data + text->length, (size_t)length + 1, format, values);
        va_end(values);
        text->length += (size_t)length;
    }
}

void text_add_hex(text_t *text, const uint8_t *bytes, size_t length, char separator) {
    static const char digits[] = "0123456789abcdef";
    if (!text_reserve(text, 3 * length)) {
        return;
    }
    char *at = text->data + text->length;
    for (size_t i = 0; i < length; i++) {
        if (separator && i > 0) {
            *at++ = separator;
        }
        *at++ = digits[bytes[i] >> 4];
        *at++ = digits[bytes[i] & 0x0F];
    }
    text->length = (size_t)(at - text->data);
}
