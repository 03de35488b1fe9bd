/* Escaped text for XML and HTML. */
#ifndef REPORTS_DOCUMENTS_MARKUP_H
#define REPORTS_DOCUMENTS_MARKUP_H

#include "wording.h"

/* Copies `markup`, with each %s replaced by the next string, escaped. It knows no other format. */
void markup_add(text_t *out, const char *markup, ...) PRINTF_LIKE(2);
/* The same with one %s, for what `say` has to say. Nothing is added if that is empty. */
void markup_add_sentence(text_t *out, const char *markup, doc_sentence_t *say,
                         const json_t *object);

#endif
