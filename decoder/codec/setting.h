/* Turning one setting into the bytes of its field. */
#ifndef DECODER_CODEC_SETTING_H
#define DECODER_CODEC_SETTING_H

#include "codec/phrase.h"
#include "hartcheck/encode.h"

/* Appends the field, unshifted if it shares a byte. False if the value does not suit it. */
bool hart_put_setting(hart_writer_t *writer, const hart_field_t *field,
                      const hart_setting_t *setting);

/* Says what the field takes, such as "an integer from 0 to 255". */
void hart_describe_field(phrase_t *phrase, const hart_field_t *field);

#endif
