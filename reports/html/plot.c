/* A value over time as SVG: the band from each interval's lowest to its highest value. */
#include "html.h"

#include <math.h>

enum {
    WIDTH = 480,
    HEIGHT = 140,
    LEFT = 62,
    RIGHT = 474,
    TOP = 10,
    BOTTOM = 118
};
enum {
    POINT_X,
    POINT_LOW,
    POINT_HIGH
};

/* Marks closer than this would cover each other. */
#define MARK_SPACING 4

typedef struct {
    double min;
    double max;
} span_t;

static double coordinate(const json_t *series, size_t index, size_t which) {
    return json_number_value(json_array_get(json_array_get(series, index), which));
}

static span_t span_of(const json_t *series, size_t low, size_t high) {
    span_t span = {INFINITY, -INFINITY};
    for (size_t i = 0; i < json_array_size(series); i++) {
        span.min = fmin(span.min, coordinate(series, i, low));
        span.max = fmax(span.max, coordinate(series, i, high));
    }
    return span;
}

static double place(span_t span, double value, double from, double to) {
    double share = span.max > span.min ? (value - span.min) / (span.max - span.min) : 0.5;
    return from + (to - from) * share;
}

static void add_band(text_t *out, const json_t *series, span_t x, span_t y) {
    size_t count = json_array_size(series);
    text_add(out, "<polygon points=\"");
    for (size_t step = 0; step < 2 * count; step++) {
        bool outward = step < count;
        size_t index = outward ? step : 2 * count - 1 - step;
        double value = coordinate(series, index, outward ? POINT_HIGH : POINT_LOW);
        text_add_format(out, "%.0f,%.1f ",
                        place(x, coordinate(series, index, POINT_X), LEFT, RIGHT),
                        place(y, value, BOTTOM, TOP));
    }
    text_add(out, "\"/>");
}

static void add_marks(text_t *out, const json_t *device, const char *x_key, span_t x) {
    double last = -INFINITY;
    const json_t *moment = NULL;
    DOC_FOREACH(moment, device, "timeline") {
        double at = place(x, doc_number(moment, x_key), LEFT, RIGHT);
        if (at >= LEFT && at <= RIGHT && fabs(at - last) >= MARK_SPACING) {
            text_add_format(out, "<path class=mark d=\"M%.0f %dV%d\">", at, TOP, BOTTOM);
            markup_add_sentence(out, "<title>%s</title></path>", doc_say_moment, moment);
            last = at;
        }
    }
}

static void add_x_label(text_t *out, int x, double value, bool is_time) {
    text_add_format(out, "<text x=%d y=%d%s>", x, HEIGHT - 6, x == RIGHT ? " class=end" : "");
    if (is_time) {
        doc_say_time(out, value);
    } else {
        text_add_format(out, "packet %.0f", value);
    }
    text_add(out, "</text>");
}

static void add_y_label(text_t *out, span_t y, double value, double scale) {
    text_add_format(out, "<text x=%d y=%.0f class=end>%.5g</text>", LEFT - 5,
                    place(y, value, BOTTOM, TOP) + 4, value * scale);
}

void html_add_plot(text_t *out, const json_t *report, const json_t *device, const json_t *series,
                   double y_scale) {
    bool is_time = doc_has(report, "first_time");
    span_t x = span_of(series, POINT_X, POINT_X);
    span_t y = span_of(series, POINT_LOW, POINT_HIGH);
    if (is_time) {
        /* All plots share the capture's span, so that they can be compared by eye. */
        x = (span_t){fmin(x.min, doc_number(report, "first_time")),
                     fmax(x.max, doc_number(report, "last_time"))};
    }
    text_add_format(out,
                    "<svg viewBox=\"0 0 %d %d\" role=img><path class=axes d=\"M%d %dV%dH%d\"/>",
                    WIDTH, HEIGHT, LEFT, TOP, BOTTOM, RIGHT);
    add_marks(out, device, is_time ? "time" : "packet", x);
    add_band(out, series, x, y);
    add_y_label(out, y, y.max, y_scale);
    if (y.max > y.min) {
        add_y_label(out, y, y.min, y_scale);
    }
    add_x_label(out, LEFT, x.min, is_time);
    add_x_label(out, RIGHT, x.max, is_time);
    text_add(out, "</svg>");
}
