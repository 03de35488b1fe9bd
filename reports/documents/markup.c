#include "markup.h"

#include <stdarg.h>

void markup_add(text_t *out, const char *markup, ...) {
    va_list values;
    va_start(values, markup);
    for (const char *slot; (slot = strstr(markup, "%s")); markup = slot + 2) {
        const char *value = va_arg(values, const char *);
        text_add_span(out, markup, (size_t)(slot - markup));
        text_add_for_xml(out, value, strlen(value));
    }
    va_end(values);
    text_add(out, markup);
}

void markup_add_sentence(text_t *out, const char *markup, doc_sentence_t *say,
                         const json_t *object) {
    text_t sentence = {0};
    say(&sentence, object);
    if (sentence.length > 0) {
        markup_add(out, markup, text_string(&sentence));
    }
    text_free(&sentence);
}
