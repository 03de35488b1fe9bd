/* The stored settings of a device, between the writes that change them and the reads that show
 * them. */
#ifndef ANALYSIS_SETTINGS_H
#define ANALYSIS_SETTINGS_H

#include "state.h"

/* Converting a value to other units and back changes it by less than this share. */
#define CONVERSION_ERROR 1e-3

/* A mask with one bit for each of these bytes of a setting. */
static inline uint64_t bytes_of(size_t offset, size_t length) {
    return offset + length <= SETTING_LENGTH ? ((UINT64_C(1) << length) - 1) << offset : 0;
}

/* settings.c */
uint16_t settings_selector(const hart_layout_t *layout, hart_bytes_t data);
setting_t *settings_find(detail_t *detail, uint16_t command, uint16_t selector);
/* NULL past the limit. */
setting_t *settings_get(analysis_t *analysis, detail_t *detail, uint16_t command,
                        uint16_t selector);
void settings_decode(const device_t *device, const setting_t *setting, size_t length,
                     hart_decoded_t *decoded);
int settings_units(const hart_decoded_t *decoded);
/* Floats may differ by this share; other values have to be the same. */
bool settings_are_within(const hart_value_t *a, const hart_value_t *b, double share);

/* reads.c */
void reads_follow(analysis_t *analysis, const event_t *event);
void reads_check_tag(analysis_t *analysis, const event_t *event);

#endif
