/* The ways of writing one item. */
#ifndef REPORTS_FRAMES_FORMATS_H
#define REPORTS_FRAMES_FORMATS_H

#include "item.h"

/* The item in one line, without its number, its time and the line's end. */
void format_summary(text_t *out, item_t *item, bool colour);
/* One value with its units or its meaning. */
void format_value(text_t *out, const item_t *item, const hart_value_t *value);

void format_text(text_t *out, item_t *item);
/* The lines that --verbose adds. */
void format_details(text_t *out, item_t *item);
void format_json(text_t *out, item_t *item);
void format_csv_head(text_t *out, bool with_file);
void format_csv(text_t *out, item_t *item);

#endif
