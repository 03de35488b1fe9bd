/* Numbers as text. printf would take most of the time of decoding a capture. */
#include "support/text.h"

#include <math.h>

#define NUMBER_ROOM 32
/* Floats from 1e-5 to just under 1e15 are written without an exponent. */
#define PLAIN_FROM (-5)
#define PLAIN_BELOW 15

/* Writes the digits of `value` so that they end before `end`, and returns where they start. */
static inline char *write_backwards(char *end, uint64_t value) {
    static const char pairs[] = "00010203040506070809101112131415161718192021222324"
                                "25262728293031323334353637383940414243444546474849"
                                "50515253545556575859606162636465666768697071727374"
                                "75767778798081828384858687888990919293949596979899";
    for (; value >= 100; value /= 100) {
        end -= 2;
        memcpy(end, pairs + 2 * (value % 100), 2);
    }
    memcpy(end - 2, pairs + 2 * value, 2);
    return value < 10 ? end - 1 : end - 2;
}

/* Copying a fixed size takes two moves, where an exact one takes a call. `start` is in a buffer
 * with NUMBER_ROOM bytes to spare behind it. */
static inline void add_number_span(text_t *text, const char *start, const char *end) {
    if (text_reserve(text, NUMBER_ROOM)) {
        memcpy(text->data + text->length, start, NUMBER_ROOM);
        text->length += (size_t)(end - start);
    }
}

void text_add_digits(text_t *text, uint64_t value, unsigned digits) {
    char buffer[2 * NUMBER_ROOM];
    memset(buffer, '0', sizeof buffer);
    char *end = buffer + NUMBER_ROOM;
    write_backwards(end, value);
    add_number_span(text, end - digits, end);
}

void text_add_uint(text_t *text, uint64_t value) {
    if (value < 10) {
        text_add_char(text, (char)('0' + value));
        return;
    }
    char buffer[2 * NUMBER_ROOM] = {0};
    char *end = buffer + NUMBER_ROOM;
    add_number_span(text, write_backwards(end, value), end);
}

void text_add_int(text_t *text, int64_t value) {
    if (value < 0) {
        text_add_char(text, '-');
    }
    text_add_uint(text, value < 0 ? 0 - (uint64_t)value : (uint64_t)value);
}

/* digits * 10^exponent */
typedef struct {
    uint32_t digits;
    int exponent;
} decimal_t;

/* For exponents from -63 to 63, to within a few units in the last place. */
static double power_of_ten(int exponent) {
    static const double ones[] = {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7};
    static const double eights[] = {1e0, 1e8, 1e16, 1e24, 1e32, 1e40, 1e48, 1e56};
    int magnitude = exponent < 0 ? -exponent : exponent;
    double power = ones[magnitude % 8] * eights[magnitude / 8];
    return exponent < 0 ? 1 / power : power;
}

static double float_with_bits(uint32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return isinf(value) ? 0x1p128 : value;
}

/* Every number between the midpoints to its two neighbours reads back as `value`. This scales that
 * interval to integers of 9 or 10 digits, narrows it by far more than the error of doing so, and
 * drops digits for as long as an integer is left inside. `value` is positive and finite. */
static decimal_t shortest_decimal(float value) {
    const double margin = 1e-3;
    const double log10_of_2 = 0.30102999566398120;
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    int binary_exponent = isnormal(value) ? (int)(bits >> 23) - 127 : ilogbf(value);
    /* The offset of 100 makes the cast round down. */
    int exponent = (int)(binary_exponent * log10_of_2 + 100) - 100 - 8;
    double scale = power_of_ten(-exponent);
    uint32_t low = (uint32_t)((float_with_bits(bits - 1) + value) / 2 * scale + margin) + 1;
    uint32_t high = (uint32_t)((float_with_bits(bits + 1) + value) / 2 * scale - margin);
    uint32_t twice = (uint32_t)(2 * scale * value);
    for (; (low + 9) / 10 <= high / 10; exponent++) {
        low = (low + 9) / 10;
        high /= 10;
        twice /= 10;
    }
    uint32_t nearest = (twice + 1) / 2;
    nearest = nearest < low ? low : nearest;
    return (decimal_t){nearest > high ? high : nearest, exponent};
}

static void add_decimal(text_t *text, decimal_t decimal) {
    /* The zeros round the digits serve as the padding of 0.001 and of 1000. */
    char buffer[3 * NUMBER_ROOM];
    memset(buffer, '0', sizeof buffer);
    char *end = buffer + NUMBER_ROOM;
    char *start = write_backwards(end, decimal.digits);
    int magnitude = (int)(end - start) - 1 + decimal.exponent;
    bool is_plain = magnitude >= PLAIN_FROM && magnitude < PLAIN_BELOW;
    char *point = is_plain ? end + decimal.exponent : start + 1;
    add_number_span(text, point > start ? start : point - 1, point);
    if (point < end) {
        text_add_char(text, '.');
        add_number_span(text, point, end);
    }
    if (!is_plain) {
        text_add_char(text, 'e');
        text_add_int(text, magnitude);
    }
}

void text_add_float(text_t *text, float value) {
    if (isnan(value)) {
        text_add(text, "NaN");
        return;
    }
    if (signbit(value)) {
        text_add_char(text, '-');
    }
    if (value == 0 || isinf(value)) {
        text_add(text, value == 0 ? "0" : "Infinity");
        return;
    }
    add_decimal(text, shortest_decimal(fabsf(value)));
}
