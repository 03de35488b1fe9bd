#include "statistics.h"

#include "support/clock.h"
#include "support/text.h"

#include <math.h>
#include <stdlib.h>

#define STEP_BITS 5

static void merge_neighbours(series_t *series) {
    for (size_t i = 0; i < SERIES_POINTS / 2; i++) {
        series_point_t first = series->points[2 * i];
        series_point_t second = series->points[2 * i + 1];
        series->points[i] = (series_point_t){first.when, fminf(first.min, second.min),
                                             fmaxf(first.max, second.max)};
    }
    series->count = SERIES_POINTS / 2;
    series->merges++;
}

void series_start_point(series_t *series, double when, float value) {
    if (series->count == SERIES_POINTS) {
        merge_neighbours(series);
    }
    series->points[series->count++] = (series_point_t){when, value, value};
    series->room = (UINT64_C(1) << series->merges) - 1;
}

json_t *float_to_json(float value) {
    text_t text = {0};
    text_add_float(&text, value);
    double shortest = text.failed ? value : strtod(text_string(&text), NULL);
    text_free(&text);
    return json_real(shortest);
}

json_t *series_to_json(const series_t *series) {
    json_t *points = json_array();
    for (size_t i = 0; series && i < series->count; i++) {
        const series_point_t *point = &series->points[i];
        json_array_append_new(points, json_pack("[foo]", point->when, float_to_json(point->min),
                                                float_to_json(point->max)));
    }
    return points;
}

void histogram_add(histogram_t *histogram, int64_t duration_ns) {
    int64_t exact_us = duration_ns / NS_PER_US;
    uint32_t us = exact_us < UINT32_MAX ? (uint32_t)exact_us : UINT32_MAX;
    size_t bin = us;
    if (us >= HISTOGRAM_STEPS) {
        unsigned shift = 31U - (unsigned)__builtin_clz(us) - STEP_BITS;
        bin = shift * HISTOGRAM_STEPS + (us >> shift);
    }
    histogram->count++;
    histogram->bins[bin].count++;
    if (us > histogram->bins[bin].longest_us) {
        histogram->bins[bin].longest_us = us;
    }
}

static double percentile(const histogram_t *histogram, unsigned percent) {
    uint64_t rank = (histogram->count * percent + 99) / 100;
    uint64_t seen = 0;
    size_t bin = 0;
    while ((seen += histogram->bins[bin].count) < rank && bin + 1 < HISTOGRAM_BINS) {
        bin++;
    }
    return histogram->bins[bin].longest_us / 1e6;
}

json_t *histogram_to_json(const histogram_t *histogram) {
    return json_pack("{sIsfsfsfsf}", "count", (json_int_t)histogram->count, "p50",
                     percentile(histogram, 50), "p90", percentile(histogram, 90), "p99",
                     percentile(histogram, 99), "max", percentile(histogram, 100));
}
