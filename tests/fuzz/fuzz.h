/* What the fuzz targets share. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include "hartcheck/traffic.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define FUZZ_REQUIRE(condition) ((condition) ? (void)0 : abort())

/* These take from the front of the input, and give zeros or less once it has run out. */
static inline hart_bytes_t fuzz_take(hart_bytes_t *input, size_t count) {
    hart_bytes_t taken = hart_bytes_slice(*input, 0, count);
    *input = hart_bytes_from(*input, count);
    return taken;
}

static inline uint8_t fuzz_take_byte(hart_bytes_t *input) {
    return hart_get_u8(fuzz_take(input, 1), 0);
}

/* Does with traffic what `decode` and `analyze` do. `style` picks the output format. */
typedef struct fuzz_consumer fuzz_consumer_t;
fuzz_consumer_t *fuzz_consumer_new(uint8_t style);
void fuzz_consume(fuzz_consumer_t *consumer, const hart_traffic_t *traffic);
void fuzz_consumer_finish(fuzz_consumer_t *consumer);

/* Reads the input as a file of that format, and consumes what it holds. */
void fuzz_read_as_file(hart_bytes_t input, const char *format);

/* Builds a frame with a right byte count and check byte, which chance seldom gives. */
void fuzz_put_frame(hart_bytes_t *input, hart_writer_t *writer, uint64_t address);
/* Likewise a HART-IP message with a right length. */
void fuzz_put_message(hart_bytes_t *input, hart_writer_t *writer, uint64_t address);

#endif
