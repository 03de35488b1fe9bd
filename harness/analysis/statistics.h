/* Summaries of any number of samples in a fixed space. */
#ifndef ANALYSIS_STATISTICS_H
#define ANALYSIS_STATISTICS_H

#include "bounds.h"

#include <jansson.h>
#include <stdint.h>

typedef struct {
    double when; /* of its first sample */
    float min;
    float max;
} series_point_t;

/* Each point holds equally many samples; when all are full, neighbours merge. Start from zeros. */
typedef struct {
    series_point_t points[SERIES_POINTS];
    size_t count;
    unsigned merges;
    uint64_t room; /* in the last point */
} series_t;

void series_start_point(series_t *series, double when, float value);

static inline void series_add(series_t *series, double when, float value) {
    if (series->room == 0) {
        series_start_point(series, when, value);
        return;
    }
    series_point_t *point = &series->points[series->count - 1];
    point->min = value < point->min ? value : point->min;
    point->max = value > point->max ? value : point->max;
    series->room--;
}

/* [[when, min, max], ...] */
json_t *series_to_json(const series_t *series);

/* From 1 microsecond to 68 minutes, in 32 steps to each doubling. Start from zeros. */
enum {
    HISTOGRAM_STEPS = 32,
    HISTOGRAM_BINS = 28 * HISTOGRAM_STEPS
};

typedef struct {
    uint64_t count;
    struct {
        uint32_t count;
        uint32_t longest_us;
    } bins[HISTOGRAM_BINS];
} histogram_t;

void histogram_add(histogram_t *histogram, int64_t duration_ns);
/* {count, p50, p90, p99, max} in seconds. Each is a time that was seen, at most 3 % too long. */
json_t *histogram_to_json(const histogram_t *histogram);

/* The float by its shortest decimal, so that 0.1 does not become 0.10000000149. */
json_t *float_to_json(float value);

#endif
