/* Writes traffic as text, JSON Lines or CSV. It follows each device from frame to frame, so that
 * its revision, classifications and tag shape what comes after. */
#ifndef REPORTS_FRAMES_H
#define REPORTS_FRAMES_H

#include "hartcheck/catalogue.h"
#include "hartcheck/traffic.h"
#include "support/text.h"

#include <jansson.h>

#define REPORT_MAX_DEVICES 20000
#define REPORT_MAX_FILTERS 64

typedef enum {
    REPORT_TEXT,
    REPORT_JSONL,
    REPORT_CSV,
} report_format_t;

typedef struct {
    bool is_long;
    uint64_t value;
} report_address_t;

/* A frame is shown if it, or a command inside it, is in each list that is not empty. */
typedef struct {
    uint16_t commands[REPORT_MAX_FILTERS];
    size_t command_count;
    report_address_t addresses[REPORT_MAX_FILTERS];
    size_t address_count;
} report_filter_t;

typedef struct {
    report_format_t format;
    bool verbose; /* text: every field with its bytes */
    bool colour;
    bool show_secrets;
    const hart_extension_t *extension;
    report_filter_t filter;
} report_frame_options_t;

typedef struct report_frames report_frames_t;

/* `options` may be NULL for the defaults. */
report_frames_t *report_frames_open(const report_frame_options_t *options, problem_t *problem);
void report_frames_close(report_frames_t *frames);

/* Names the file that the next items come from, when there are several. */
void report_frames_set_file(report_frames_t *frames, const char *path);

void report_frames_write(report_frames_t *frames, const hart_traffic_t *traffic, text_t *out);
/* Learns from an item without writing it. Far cheaper than either way of showing it. */
void report_frames_follow(report_frames_t *frames, const hart_traffic_t *traffic);

/* The item as a report holds it: its JSON Lines object, with its "bytes" and a line of "text". */
json_t *report_frame(report_frames_t *frames, const hart_traffic_t *traffic);

typedef struct {
    uint64_t frames;  /* token-passing frames, damaged ones included */
    uint64_t damaged; /* a wrong check byte, a character error, or cut short */
    uint64_t encrypted_sessions;
    bool too_many_devices; /* those past REPORT_MAX_DEVICES were decoded by length alone */
} report_totals_t;

report_totals_t report_frames_totals(const report_frames_t *frames);

#endif
