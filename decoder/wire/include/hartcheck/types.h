/* The HART data types (HCF_SPEC-99 section 5), and bounds-checked access to bytes. */
#ifndef HARTCHECK_TYPES_H
#define HARTCHECK_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* The one NaN that stands for "not used" (HCF_SPEC-99 5.3). */
#define HART_NOT_USED_FLOAT_BITS UINT32_C(0x7FA00000)
#define HART_NOT_USED 250
#define HART_TIME_TICKS_PER_SECOND 32000
#define HART_TIME_TICKS_PER_DAY UINT32_C(2764800000)

/* Bytes that someone else owns. */
typedef struct {
    const uint8_t *data;
    size_t length;
} hart_bytes_t;

static inline bool hart_bytes_has(hart_bytes_t bytes, size_t offset, size_t count) {
    return offset <= bytes.length && count <= bytes.length - offset;
}

/* As much of the range as exists. */
static inline hart_bytes_t hart_bytes_slice(hart_bytes_t bytes, size_t offset, size_t count) {
    if (offset >= bytes.length) {
        return (hart_bytes_t){bytes.data, 0};
    }
    size_t rest = bytes.length - offset;
    return (hart_bytes_t){bytes.data + offset, count < rest ? count : rest};
}

static inline hart_bytes_t hart_bytes_from(hart_bytes_t bytes, size_t offset) {
    return hart_bytes_slice(bytes, offset, SIZE_MAX);
}

static inline bool hart_bytes_equal(hart_bytes_t a, hart_bytes_t b) {
    return a.length == b.length && (a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}

/* A big-endian integer of up to 8 bytes. This and the other getters give 0 past the end. */
static inline uint64_t hart_get_uint(hart_bytes_t bytes, size_t offset, size_t size) {
    uint64_t value = 0;
    if (hart_bytes_has(bytes, offset, size)) {
        for (size_t i = 0; i < size; i++) {
            value = value << 8 | bytes.data[offset + i];
        }
    }
    return value;
}

static inline uint8_t hart_get_u8(hart_bytes_t bytes, size_t offset) {
    return offset < bytes.length ? bytes.data[offset] : 0;
}

static inline uint16_t hart_get_u16(hart_bytes_t bytes, size_t offset) {
    return (uint16_t)hart_get_uint(bytes, offset, 2);
}

static inline uint32_t hart_get_u32(hart_bytes_t bytes, size_t offset) {
    if (!hart_bytes_has(bytes, offset, 4)) {
        return 0;
    }
    const uint8_t *at = bytes.data + offset;
    return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

static inline float hart_get_float(hart_bytes_t bytes, size_t offset) {
    uint32_t bits = hart_get_u32(bytes, offset);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

int64_t hart_get_int(hart_bytes_t bytes, size_t offset, size_t size);
double hart_get_double(hart_bytes_t bytes, size_t offset);

/* Appends to a buffer. What does not fit is dropped, and sets `overflowed`. */
typedef struct {
    uint8_t *data;
    size_t capacity;
    size_t length;
    bool overflowed;
} hart_writer_t;

static inline hart_writer_t hart_writer_on(uint8_t *buffer, size_t capacity) {
    return (hart_writer_t){buffer, capacity, 0, false};
}

static inline hart_bytes_t hart_writer_bytes(const hart_writer_t *writer) {
    return (hart_bytes_t){writer->data, writer->length};
}

void hart_put_u8(hart_writer_t *writer, uint8_t value);
void hart_put_uint(hart_writer_t *writer, uint64_t value, size_t size);
void hart_put_bytes(hart_writer_t *writer, hart_bytes_t bytes);
/* Every NaN is written as the "not used" one. */
void hart_put_float(hart_writer_t *writer, float value);
void hart_put_double(hart_writer_t *writer, double value);

/* Fill `size` bytes from UTF-8 text, with the type's padding. Packed ASCII folds lower case. They
 * return false, and write nothing, if the text is too long or has a character that the type lacks.
 */
bool hart_put_packed(hart_writer_t *writer, const char *text, size_t size);
bool hart_put_latin1(hart_writer_t *writer, const char *text, size_t size);

/* Room for any string of a frame as UTF-8, with its terminator. */
#define HART_TEXT_CAPACITY 512

/* Write NUL-terminated UTF-8 without the padding, and return its length. Latin-1 text may hold
 * control characters, NUL among them: whoever shows it has to escape them. */
size_t hart_unpack_ascii(hart_bytes_t packed, char *text, size_t capacity);
size_t hart_unpack_latin1(hart_bytes_t latin1, char *text, size_t capacity);

typedef struct {
    unsigned day;
    unsigned month;
    unsigned year; /* in full: 1900 to 2155 */
} hart_date_t;

hart_date_t hart_get_date(hart_bytes_t bytes, size_t offset);
void hart_put_date(hart_writer_t *writer, hart_date_t date);
bool hart_date_is_valid(hart_date_t date);
/* 0 if there is no such month. */
unsigned hart_days_in_month(unsigned year, unsigned month);

/* Reads pairs of hex digits, which spaces, colons, commas or dashes may separate. */
bool hart_put_hex(hart_writer_t *writer, const char *text);

#endif
