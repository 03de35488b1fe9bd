/* Frames from hex, and decoded values as one line of text. */
#ifndef TESTS_DECODER_HELPERS_H
#define TESTS_DECODER_HELPERS_H

#include "hartcheck/decode.h"
#include "unit.h"

#define TEST_ADDRESS UINT64_C(0x2392000001)

/* Hex in words, where "00*4" repeats a word. The bytes hold until the test ends. */
hart_bytes_t bytes_of(const char *hex);

/* Whole parsed frames at TEST_ADDRESS, from the primary master. */
hart_frame_t request_of(uint16_t command, const char *data);
hart_frame_t answer_of(uint16_t command, uint8_t code, const char *data);
/* A frame from its delimiter to its last data byte. */
hart_frame_t frame_of(const char *hex);

/* "pv_units=7 pv=12.5[bar]", then "rest=HEX" if bytes are left. It holds until the next call. */
const char *render(const hart_decoded_t *decoded);
const char *render_frame(const hart_device_t *device, const hart_frame_t *frame);

/* One command, with bytes and values written from its specification. */
typedef struct {
    uint16_t command;
    enum {
        REQUEST = 1,
        RESPONSE = 2,
        BOTH = 3
    } direction;
    uint8_t revision;
    const char *hex;
    const char *values;
} example_t;

extern const example_t universal_examples[];
extern const example_t common_practice_examples[];
extern const example_t later_examples[];

#endif
