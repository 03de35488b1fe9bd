#ifndef COMPARE_CHANGES_H
#define COMPARE_CHANGES_H

#include "reports/document.h"

typedef enum {
    CHANGE_BREAK,
    CHANGE_FIXED,
    CHANGE_NOTE,
} change_severity_t;

typedef struct {
    const char *id;
    change_severity_t severity;
    const char *spec;
} change_kind_t;

void changes_add(json_t *changes, change_kind_t kind, const char *format, ...) PRINTF_LIKE(3);

/* Each takes two whole reports. */
void changes_find_in_tests(json_t *changes, const json_t *older, const json_t *newer);
void changes_find_in_device(json_t *changes, const json_t *older, const json_t *newer);

#endif
