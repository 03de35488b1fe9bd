#include "formats.h"

#include <stdlib.h>

#define MAX_QUOTED_NOISE 4

struct report_frames {
    report_frame_options_t options;
    devices_t devices;
    report_totals_t totals;
    bool heading_due;
    text_t scratch;
    item_t item;
};

report_frames_t *report_frames_open(const report_frame_options_t *options, problem_t *problem) {
    report_frames_t *frames = calloc(1, sizeof *frames);
    if (!frames) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    if (options) {
        frames->options = *options;
    }
    frames->item.options = &frames->options;
    frames->heading_due = frames->options.format == REPORT_CSV;
    return frames;
}

void report_frames_close(report_frames_t *frames) {
    if (frames) {
        devices_free(&frames->devices);
        text_free(&frames->scratch);
        free(frames->item.nodes);
        free(frames);
    }
}

void report_frames_set_file(report_frames_t *frames, const char *path) {
    frames->item.file = path;
    frames->heading_due = frames->heading_due || frames->options.format == REPORT_TEXT;
}

static bool follow(report_frames_t *frames, const hart_traffic_t *traffic) {
    item_t *item = &frames->item;
    bool ok = item_take_apart(item, &frames->devices, traffic);
    frames->totals.frames += item->frame != NULL;
    frames->totals.damaged += item_is_damaged(item);
    frames->totals.encrypted_sessions += traffic->kind == HART_TRAFFIC_ENCRYPTED;
    return ok;
}

void report_frames_follow(report_frames_t *frames, const hart_traffic_t *traffic) {
    follow(frames, traffic);
}

static void add_heading(const report_frames_t *frames, text_t *out) {
    const char *file = frames->item.file;
    if (frames->options.format == REPORT_CSV) {
        format_csv_head(out, file != NULL);
    } else {
        text_add(out, "==> ");
        text_add_for_terminal(out, file, strlen(file));
        text_add(out, " <==\n");
    }
}

void report_frames_write(report_frames_t *frames, const hart_traffic_t *traffic, text_t *out) {
    item_t *item = &frames->item;
    if (!follow(frames, traffic)) {
        out->failed = true;
        return;
    }
    if (frames->heading_due) {
        add_heading(frames, out);
        frames->heading_due = false;
    }
    if (traffic->kind == HART_TRAFFIC_CLOSED || !item_passes(item, &frames->options.filter)) {
        return;
    }
    if (frames->options.format == REPORT_JSONL) {
        format_json(out, item);
    } else if (frames->options.format == REPORT_CSV) {
        format_csv(out, item);
    } else {
        format_text(out, item);
        if (frames->options.verbose) {
            format_details(out, item);
        }
    }
}

json_t *report_frame(report_frames_t *frames, const hart_traffic_t *traffic) {
    item_t *item = &frames->item;
    text_t *scratch = &frames->scratch;
    /* A report quotes items without those before them. */
    item->follows_secret |=
        traffic->kind == HART_TRAFFIC_NOISE && traffic->bytes.length > MAX_QUOTED_NOISE;
    if (!follow(frames, traffic)) {
        return NULL;
    }
    scratch->length = 0;
    format_json(scratch, item);
    json_t *object = json_loadb(scratch->data, scratch->length, JSON_ALLOW_NUL, NULL);
    if (!object) {
        /* Jansson's integers are signed, so a 64-bit field with its top bit set is too large. */
        object = json_loadb(scratch->data, scratch->length,
                            JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL, NULL);
    }
    scratch->length = 0;
    item_add_hex(item, scratch, item->frame ? item->frame->bytes : traffic->bytes, 0);
    json_object_set_new(object, "bytes", json_string(text_string(scratch)));
    scratch->length = 0;
    format_summary(scratch, item, false);
    json_object_set_new(object, "text", json_string(text_string(scratch)));
    return object;
}

report_totals_t report_frames_totals(const report_frames_t *frames) {
    report_totals_t totals = frames->totals;
    totals.too_many_devices = frames->devices.full;
    return totals;
}
