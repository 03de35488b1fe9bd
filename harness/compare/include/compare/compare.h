/* Compares the test reports of two versions of one device type. */
#ifndef COMPARE_COMPARE_H
#define COMPARE_COMPARE_H

#include "support/problem.h"

#include <jansson.h>

/* A report of kind "compare" (docs/reports.md), or NULL if the two cannot be compared. */
json_t *compare_files(const char *old_path, const char *new_path, problem_t *problem);

#endif
