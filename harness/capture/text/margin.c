#include "text/margin.h"

#include "text/words.h"

/* In a shape, punctuation stands for itself, a phrase for its label_t, and a number for these. */
#define SHAPE_BYTE 'b'
#define SHAPE_NUMBER 'n'

static bool starts_prose(span_t text, size_t at) {
    return char_is_letter(span_at(text, at)) &&
           char_is_word(span_at(text, span_skip_hex(text, at)));
}

/* Reads one mark, number or phrase, and the blanks behind it. */
static char read_shape(span_t text, size_t *at) {
    size_t start = *at;
    char shape = text.text[start];
    if (starts_prose(text, start)) {
        for (; starts_prose(text, start); start = span_skip(text, *at, " ")) {
            *at = span_skip_word(text, start);
            shape = (char)words_label(span_between(text, start, *at));
        }
    } else if (char_is_word(shape)) {
        *at = span_skip_word(text, start);
        shape = *at - start <= 2 && span_at(text, *at) == ' ' ? SHAPE_BYTE : SHAPE_NUMBER;
    } else {
        ++*at;
        /* Arrows point either way. */
        shape = (char)(shape == '<' ? '>' : shape);
    }
    *at = span_skip(text, *at, " ");
    return shape;
}

void margin_learn(margin_t *margin, span_t text) {
    margin->length = 0;
    for (size_t at = span_skip(text, 0, " "); at < text.length;) {
        if (margin->length == MARGIN_MAX_SHAPE) {
            margin->length = 0;
            return;
        }
        margin->shape[margin->length++] = read_shape(text, &at);
    }
    /* Any line of bytes would match this. */
    if (margin->length == 1 && margin->shape[0] == SHAPE_BYTE) {
        margin->length = 0;
    }
}

size_t margin_end(const margin_t *margin, span_t line) {
    size_t at = span_skip(line, 0, " ");
    for (size_t i = 0; i < margin->length; i++) {
        if (at == line.length || read_shape(line, &at) != margin->shape[i]) {
            return 0;
        }
    }
    return margin->length > 0 && char_hex_value(span_at(line, at)) >= 0 ? at : 0;
}
