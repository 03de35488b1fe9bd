/* One item of traffic taken apart, which each output format then walks. */
#ifndef REPORTS_FRAMES_ITEM_H
#define REPORTS_FRAMES_ITEM_H

#include "devices.h"
#include "reports/frames.h"

#define MAX_ITEM_BYTES UINT16_MAX

/* The date and time as last written, which most frames share with the one before. */
typedef struct {
    uint64_t second;
    char text[sizeof "2023-11-14 22:13:20." - 1];
} words_clock_t;

/* A frame, or a command inside one. */
typedef struct {
    hart_frame_t frame;
    unsigned depth; /* 0 for a frame on the wire */
    bool addressed;
    const hart_device_t *device; /* or NULL */
} node_t;

typedef struct {
    const hart_traffic_t *traffic;
    const report_frame_options_t *options;
    const char *file; /* or NULL */

    bool has_message;
    hartip_message_t message;
    const hart_frame_t *frame; /* the one on the wire, or NULL */
    hart_bytes_t stray;        /* bytes that belong to no frame, field or command */
    size_t missing;
    uint8_t character_errors; /* all that any of its characters had */

    node_t *nodes; /* each followed by those that it carries */
    size_t node_count;
    size_t node_capacity;

    words_clock_t clock;
    bool follows_secret;   /* the item before had one, or is not known */
    uint16_t unsound_tail; /* the last two bytes since the latest sound frame */
    bool has_secret;
    bool hidden[MAX_ITEM_BYTES];
    hart_decoded_t decoded; /* the latest result of item_decode and its kin */
} item_t;

/* False if memory ran out. */
bool item_take_apart(item_t *item, devices_t *devices, const hart_traffic_t *traffic);
bool item_is_damaged(const item_t *item);
bool item_passes(const item_t *item, const report_filter_t *filter);

const hart_decoded_t *item_decode(item_t *item, const node_t *node);
/* A message with no frame has fields of its own, and an audit log has records; else NULL. */
const hart_decoded_t *item_decode_message(item_t *item);
const hart_decoded_t *item_decode_record(item_t *item, size_t index);

/* Names from the catalogue need no escaping, which saves much time; those of a profile do. */
static inline bool item_has_foreign_names(const item_t *item) {
    return item->options->extension != NULL;
}

/* The last step of taking an item apart. */
void item_find_secrets(item_t *item);
/* `bytes` lie within the item. */
bool item_hides(const item_t *item, hart_bytes_t bytes);
void item_add_hex(const item_t *item, text_t *out, hart_bytes_t bytes, char separator);

#endif
