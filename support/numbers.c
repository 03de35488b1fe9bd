/* Numbers as text. printf would take most of the time of decoding a capture. */
#include "support/text.h"

#include <math.h>

#define MAX_DIGITS 20U
/* Floats from 1e-5 to just under 1e15 are written without an exponent. */
#define PLAIN_FROM (-5)
#define PLAIN_BELOW 15

static unsigned count_digits(uint64_t value) {
    unsigned digits = 1;
    for (uint64_t limit = 10; digits < MAX_DIGITS && value >= limit; limit *= 10) {
        digits++;
    }
    return digits;
}

void text_add_digits(text_t *text, uint64_t value, unsigned digits) {
    static const char pairs[] = "00010203040506070809101112131415161718192021222324"
                                "25262728293031323334353637383940414243444546474849"
                                "50515253545556575859606162636465666768697071727374"
                                "75767778798081828384858687888990919293949596979899";
    if (!text_reserve(text, digits)) {
        return;
    }
    char *start = text->data + text->length;
    text->length += digits;
    for (; digits >= 2; digits -= 2, value /= 100) {
        memcpy(start + digits - 2, pairs + 2 * (value % 100), 2);
    }
    if (digits == 1) {
        *start = (char)('0' + value % 10);
    }
}

void text_add_uint(text_t *text, uint64_t value) {
    text_add_digits(text, value, count_digits(value));
}

void text_add_int(text_t *text, int64_t value) {
    if (value < 0) {
        text_add_char(text, '-');
    }
    text_add_uint(text, value < 0 ? 0 - (uint64_t)value : (uint64_t)value);
}

/* digits * 10^exponent */
typedef struct {
    uint64_t digits;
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
 * interval to integers of 10 or 11 digits, narrows it by far more than the error of doing so, and
 * drops digits for as long as an integer is left inside. `value` is positive and finite. */
static decimal_t shortest_decimal(float value) {
    const double margin = 1e-3;
    const double log10_of_2 = 0.30102999566398120;
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    int binary_exponent = isnormal(value) ? (int)(bits >> 23) - 127 : ilogbf(value);
    /* The offset of 100 makes the cast round down. */
    int exponent = (int)(binary_exponent * log10_of_2 + 100) - 100 - 9;
    double scale = power_of_ten(-exponent);
    int64_t low = (int64_t)((float_with_bits(bits - 1) + value) / 2 * scale + margin) + 1;
    int64_t high = (int64_t)((float_with_bits(bits + 1) + value) / 2 * scale - margin);

    double divisor = 1;
    for (; (low + 9) / 10 <= high / 10; exponent++) {
        low = (low + 9) / 10;
        high /= 10;
        divisor *= 10;
    }
    int64_t nearest =
        (int64_t)(value * scale / divisor + 0.5); // NOLINT(bugprone-incorrect-roundings)
    nearest = nearest < low ? low : nearest;
    return (decimal_t){(uint64_t)(nearest > high ? high : nearest), exponent};
}

/* Writes the digits with a point after the first `whole` of them. */
static void add_with_point(text_t *text, uint64_t digits, unsigned count, unsigned whole) {
    size_t start = text->length;
    text_add_digits(text, digits, whole < count ? count + 1 : count);
    if (whole < count && text->length > start) {
        char *number = text->data + start;
        for (unsigned i = 0; i < whole; i++) {
            number[i] = number[i + 1];
        }
        number[whole] = '.';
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
    decimal_t decimal = shortest_decimal(fabsf(value));
    unsigned count = count_digits(decimal.digits);
    int magnitude = (int)count - 1 + decimal.exponent;
    if (magnitude < PLAIN_FROM || magnitude >= PLAIN_BELOW) {
        add_with_point(text, decimal.digits, count, 1);
        text_add_char(text, 'e');
        text_add_int(text, magnitude);
    } else if (magnitude < 0) {
        text_add(text, "0.");
        text_add_digits(text, decimal.digits, (unsigned)-decimal.exponent);
    } else {
        add_with_point(text, decimal.digits, count, (unsigned)magnitude + 1);
        text_add_digits(text, 0, decimal.exponent > 0 ? (unsigned)decimal.exponent : 0);
    }
}
