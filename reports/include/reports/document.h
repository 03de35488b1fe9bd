/* Reading a report. A missing key, or a value of another type, reads as "" or 0. */
#ifndef REPORTS_DOCUMENT_H
#define REPORTS_DOCUMENT_H

#include "reports/report.h"

#define DOC_FOREACH(element, object, key)                                             \
    for (size_t element##_index = 0;                                                  \
         ((element) = json_array_get(json_object_get(object, key), element##_index)); \
         element##_index++)

const char *doc_string(const json_t *string);
const char *doc_text(const json_t *object, const char *key);
long long doc_integer(const json_t *object, const char *key);
double doc_number(const json_t *object, const char *key);
size_t doc_count(const json_t *object, const char *key);
bool doc_has(const json_t *object, const char *key);
bool doc_is(const json_t *object, const char *key, const char *value);
size_t doc_count_where(const json_t *array, const char *key, const char *value);

#endif
