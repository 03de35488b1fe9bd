#include "hartcheck/types.h"

#include <math.h>

#define FIRST_YEAR 1900U

int64_t hart_get_int(hart_bytes_t bytes, size_t offset, size_t size) {
    uint64_t value = hart_get_uint(bytes, offset, size);
    if (size > 0 && size < sizeof value && value >> (8 * size - 1)) {
        value |= UINT64_MAX << (8 * size);
    }
    return (int64_t)value;
}

double hart_get_double(hart_bytes_t bytes, size_t offset) {
    uint64_t bits = hart_get_uint(bytes, offset, sizeof bits);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

void hart_put_u8(hart_writer_t *writer, uint8_t value) {
    if (writer->length < writer->capacity) {
        writer->data[writer->length++] = value;
    } else {
        writer->overflowed = true;
    }
}

void hart_put_uint(hart_writer_t *writer, uint64_t value, size_t size) {
    while (size-- > 0) {
        hart_put_u8(writer, size < sizeof value ? (uint8_t)(value >> (8 * size)) : 0);
    }
}

void hart_put_bytes(hart_writer_t *writer, hart_bytes_t bytes) {
    size_t room = writer->capacity - writer->length;
    if (bytes.length > room) {
        bytes.length = room;
        writer->overflowed = true;
    }
    if (bytes.length > 0) {
        memmove(writer->data + writer->length, bytes.data, bytes.length);
        writer->length += bytes.length;
    }
}

void hart_put_float(hart_writer_t *writer, float value) {
    uint32_t bits = HART_NOT_USED_FLOAT_BITS;
    if (!isnan(value)) {
        memcpy(&bits, &value, sizeof bits);
    }
    hart_put_uint(writer, bits, sizeof bits);
}

void hart_put_double(hart_writer_t *writer, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    hart_put_uint(writer, bits, sizeof bits);
}

hart_date_t hart_get_date(hart_bytes_t bytes, size_t offset) {
    return (hart_date_t){.day = hart_get_u8(bytes, offset),
                         .month = hart_get_u8(bytes, offset + 1),
                         .year = FIRST_YEAR + hart_get_u8(bytes, offset + 2)};
}

void hart_put_date(hart_writer_t *writer, hart_date_t date) {
    hart_put_u8(writer, (uint8_t)date.day);
    hart_put_u8(writer, (uint8_t)date.month);
    hart_put_u8(writer, (uint8_t)(date.year - FIRST_YEAR));
}

unsigned hart_days_in_month(unsigned year, unsigned month) {
    static const uint8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (month < 1 || month > 12) {
        return 0;
    }
    bool leap_year = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && leap_year ? 1U : 0U);
}

bool hart_date_is_valid(hart_date_t date) {
    return date.year >= FIRST_YEAR && date.year <= FIRST_YEAR + UINT8_MAX && date.day >= 1 &&
           date.day <= hart_days_in_month(date.year, date.month);
}
