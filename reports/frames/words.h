/* The words and numbers that every frame format has in common. */
#ifndef REPORTS_FRAMES_WORDS_H
#define REPORTS_FRAMES_WORDS_H

#include "item.h"

#define MASKED "masked"

/* "request", "response" or "burst"; NULL for an item that is neither frame nor message. */
const char *words_direction(const item_t *item);
const char *words_frame_direction(const hart_frame_t *frame);
const char *words_master(const hart_frame_t *frame);
/* What an item is that has no direction, such as "noise". */
const char *words_kind(const item_t *item);
bool words_tag_is_set(const char *tag);
/* The long tag, else the tag, else NULL. */
const char *words_tag(const hart_device_t *device);
/* The command's name; for an unknown one, its class. */
const char *words_command(const node_t *node, const hart_command_t *command);
const char *words_message(const hartip_message_t *message);

void words_add_address(text_t *out, const hart_frame_t *frame);
void words_add_endpoint(text_t *out, const hart_endpoint_t *endpoint);
/* Seconds, with no more decimals than they need. */
void words_add_seconds(text_t *out, int64_t time_ns);
/* As "2023-11-14 22:13:20.050", or as seconds if the time is relative. */
void words_add_time(text_t *out, const hart_traffic_t *traffic, words_clock_t *clock);
/* What is wrong with the item, as a phrase. Only for one that has something wrong. */
void words_add_damage(text_t *out, const item_t *item);

/* Adds the value and returns true if it is a finite number. */
bool words_add_number(text_t *out, const hart_value_t *value);
bool words_is_string(const hart_value_t *value);

#endif
