/* What happened to a device, in order. */
#include "state.h"

#include "reports/report.h"

#include <stdarg.h>
#include <stdio.h>

bool timeline_has_room(analysis_t *analysis, device_t *device) {
    return device->detail && analysis->event_count < MAX_EVENTS &&
           json_array_size(device->detail->timeline) < MAX_EVENTS_PER_DEVICE;
}

void timeline_add(analysis_t *analysis, device_t *device, const char *kind, const char *format,
                  ...) {
    detail_t *detail = device->detail;
    if (!timeline_has_room(analysis, device)) {
        if (detail) {
            detail->timeline_dropped++;
        }
        return;
    }
    char text[HART_TEXT_CAPACITY];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const hart_traffic_t *traffic = analysis->traffic;
    detail->timeline = detail->timeline ? detail->timeline : json_array();
    analysis->event_count++;
    json_array_append_new(
        detail->timeline,
        json_pack("{sIso*ssso}", "packet", (json_int_t)traffic->packet, "time",
                  traffic->has_time ? json_real((double)traffic->time_ns / 1e9) : NULL, "event",
                  kind, "text", report_string(text)));
}

void timeline_describe(text_t *text, const hart_value_t *value) {
    char words[HART_TEXT_CAPACITY];
    hart_type_t type = value->field->type;
    if (value->field->flags & HART_FIELD_SECRET) {
        text_add(text, "(hidden)");
    } else if (type == HART_TYPE_PACKED || type == HART_TYPE_LATIN1) {
        text_add_char(text, '"');
        text_add_for_terminal(text, words, hart_value_string(value, words, sizeof words));
        text_add_char(text, '"');
    } else if (hart_value_words(value, words, sizeof words) > 0) {
        text_add(text, words);
    } else if (type == HART_TYPE_DATE || type == HART_TYPE_BYTES) {
        text_add_span(text, words, hart_value_string(value, words, sizeof words));
    } else if (type == HART_TYPE_FLOAT || type == HART_TYPE_DOUBLE) {
        text_add_float(text, (float)value->real);
    } else {
        text_add_int(text, value->integer);
    }
    if (value->units) {
        text_add_format(text, " %s", value->units);
    }
}
