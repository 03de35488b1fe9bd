/* Judges recorded traffic: pairs requests with answers, follows each device and host, and collects
 * findings. Time is linear in the traffic, and memory is bounded. */
#ifndef ANALYSIS_ANALYSIS_H
#define ANALYSIS_ANALYSIS_H

#include "hartcheck/rules.h"
#include "hartcheck/traffic.h"
#include "support/problem.h"

#include <jansson.h>

typedef struct analysis analysis_t;

analysis_t *analysis_open(const hart_extension_t *extension, problem_t *problem);
void analysis_close(analysis_t *analysis);

/* Each file is a story of its own: only statistics and findings carry over from the one before. */
void analysis_start_file(analysis_t *analysis, const char *path);
void analysis_add(analysis_t *analysis, const hart_traffic_t *traffic);
/* Notes a file, or a part of one, that could not be read. */
void analysis_add_unread(analysis_t *analysis, const char *reason);

/* The report document (docs/reports.md), or NULL if memory ran out. Only closing may follow. */
json_t *analysis_finish(analysis_t *analysis, problem_t *problem);

/* Every rule that an analysis applies, those on one exchange first. NULL past the last. */
const hart_rule_t *analysis_rule_at(size_t index);

#endif
