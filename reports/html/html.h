/* The parts of the web page. It is complete without its script, which only filters. */
#ifndef REPORTS_HTML_HTML_H
#define REPORTS_HTML_HTML_H

#include "documents/markup.h"

/* A row of a <dl>, or nothing if `say` has nothing to say. */
void html_add_fact(text_t *out, const char *label, doc_sentence_t *say, const json_t *object);
void html_add_text_fact(text_t *out, const char *label, const char *value);
/* A heading and a list of the strings under `key`, if there are any. */
void html_add_list(text_t *out, const char *heading, const json_t *report, const char *key);
/* The search box, and a switch for each of `values` that some element of `items` has as `key`. */
void html_add_filter(text_t *out, const json_t *items, const char *key, const char *const *values);
/* A line that opens to the frame's bytes and fields. */
void html_add_frame(text_t *out, const json_t *frame);

doc_sentence_t html_add_test_facts;
doc_sentence_t html_add_tests;
doc_sentence_t html_add_analysis_facts;
doc_sentence_t html_add_analysis;

/* `series` is [[x, low, high], ...]; the device's timeline is marked on it. */
void html_add_plot(text_t *out, const json_t *report, const json_t *device, const json_t *series,
                   double y_scale);

#endif
