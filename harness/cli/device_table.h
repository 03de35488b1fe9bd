/* The devices that `scan` finds, as rows of a table or as JSON Lines. */
#ifndef CLI_DEVICE_TABLE_H
#define CLI_DEVICE_TABLE_H

#include "master/scan.h"
#include "support/text.h"

void device_table_add_heading(text_t *out);
void device_table_add_row(text_t *out, const master_device_t *device, const master_tags_t *tags);
void device_table_add_json(text_t *out, const master_device_t *device, const master_tags_t *tags);

#endif
