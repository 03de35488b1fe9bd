/* Lines for a terminal, and the accounts of a test or a finding that JUnit shows too. */
#ifndef REPORTS_DOCUMENTS_LINES_H
#define REPORTS_DOCUMENTS_LINES_H

#include "wording.h"

void lines_add(text_t *out, const char *plain);
/* An indented "label  value" line, or nothing if the value is empty. */
void lines_add_labelled(text_t *out, const char *label, const char *plain);
void lines_add_sentence(text_t *out, const char *label, doc_sentence_t *say, const json_t *object);
/* A verdict or a severity in capitals and in its colour. */
void lines_add_badge(text_t *out, const char *word, doc_tone_t tone, bool colour);
void lines_add_frame(text_t *out, const char *label, const json_t *frame);
/* A heading and the strings under `key`, if there are any. */
void lines_add_list(text_t *out, const char *heading, const json_t *report, const char *key);
/* Why it is incomplete, the verdict with the totals, and the notice. */
void lines_add_conclusion(text_t *out, const json_t *report, bool colour);

doc_sentence_t lines_add_test_account;
doc_sentence_t lines_add_finding_account;

#endif
