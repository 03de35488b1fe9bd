/* Reading the fields of one layout. */
#ifndef DECODER_CODEC_FIELDS_H
#define DECODER_CODEC_FIELDS_H

#include "hartcheck/decode.h"

typedef struct {
    const hart_extension_t *extension;
    const hart_device_t *device;
    hart_bytes_t data;
    uint8_t classification; /* of the units to come */
    bool classification_is_stated;
    const char *units; /* of the quantities to come */
} field_reader_t;

/* Fills in `layout`, `rest` and the values. */
void hart_read_fields(field_reader_t *reader, const hart_layout_t *layout, hart_decoded_t *decoded);

/* How far a field that shares a byte is shifted up. */
static inline unsigned field_shift(const hart_field_t *field) {
    return field->mask ? (unsigned)__builtin_ctz(field->mask) : 0;
}

#endif
