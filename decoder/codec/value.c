/* Decoded values as text. */
#include "hartcheck/decode.h"

#include "codec/phrase.h"

#include <math.h>

#define TICKS_PER_MS 32
#define NO_TIME UINT32_MAX
#define SECONDS_PER_DAY 86400
#define LAST_UNIX_TIME UINT64_C(253402300799) /* the end of the year 9999 */

static void add_date(phrase_t *phrase, hart_date_t date) {
    hart_phrase_add_number(phrase, date.year, 4);
    hart_phrase_add(phrase, "-");
    hart_phrase_add_number(phrase, date.month, 2);
    hart_phrase_add(phrase, "-");
    hart_phrase_add_number(phrase, date.day, 2);
}

static void add_clock_time(phrase_t *phrase, uint64_t seconds) {
    hart_phrase_add_number(phrase, seconds / 3600, 2);
    hart_phrase_add(phrase, ":");
    hart_phrase_add_number(phrase, seconds / 60 % 60, 2);
    hart_phrase_add(phrase, ":");
    hart_phrase_add_number(phrase, seconds % 60, 2);
}

static void add_hex(phrase_t *phrase, hart_bytes_t bytes) {
    static const char digits[] = "0123456789abcdef";
    for (size_t i = 0; i < bytes.length && phrase->length + 2 < phrase->capacity; i++) {
        phrase->text[phrase->length++] = digits[bytes.data[i] >> 4];
        phrase->text[phrase->length++] = digits[bytes.data[i] & 0xF];
    }
    phrase->text[phrase->length] = '\0';
}

static void add_ip_address(phrase_t *phrase, hart_bytes_t bytes) {
    bool is_ipv4 = bytes.length == 4;
    for (size_t at = 0; at < bytes.length; at += is_ipv4 ? 1 : 2) {
        if (is_ipv4) {
            hart_phrase_add_format(phrase, "%s%u", at ? "." : "", hart_get_u8(bytes, at));
        } else {
            hart_phrase_add_format(phrase, "%s%x", at ? ":" : "", hart_get_u16(bytes, at));
        }
    }
}

size_t hart_value_string(const hart_value_t *value, char *text, size_t capacity) {
    phrase_t phrase = phrase_on(text, capacity);
    switch (value->field->type) {
    case HART_TYPE_PACKED:
        return hart_unpack_ascii(value->bytes, text, capacity);
    case HART_TYPE_LATIN1:
        return hart_unpack_latin1(value->bytes, text, capacity);
    case HART_TYPE_DATE:
        if (hart_date_is_valid(hart_get_date(value->bytes, 0))) {
            add_date(&phrase, hart_get_date(value->bytes, 0));
        }
        break;
    case HART_TYPE_IP_ADDRESS:
        add_ip_address(&phrase, value->bytes);
        break;
    default:
        add_hex(&phrase, value->bytes);
    }
    return phrase.length;
}

static void add_duration(phrase_t *phrase, uint64_t ticks) {
    hart_phrase_add_format(phrase, "%.14g s", (double)ticks / HART_TIME_TICKS_PER_SECOND);
}

static void add_time_of_day(phrase_t *phrase, uint64_t ticks) {
    if (ticks == NO_TIME) {
        hart_phrase_add(phrase, "none");
        return;
    }
    add_clock_time(phrase, ticks / HART_TIME_TICKS_PER_SECOND);
    hart_phrase_add(phrase, ".");
    hart_phrase_add_number(phrase, ticks % HART_TIME_TICKS_PER_SECOND / TICKS_PER_MS, 3);
}

static void add_unix_time(phrase_t *phrase, uint64_t seconds) {
    if (seconds > LAST_UNIX_TIME) {
        hart_phrase_add(phrase, seconds == UINT64_MAX ? "none" : "not a date");
        return;
    }
    hart_date_t date = {(unsigned)(seconds / SECONDS_PER_DAY) + 1, 1, 1970};
    while (date.day > hart_days_in_month(date.year, date.month)) {
        date.day -= hart_days_in_month(date.year, date.month);
        date.year += date.month / 12;
        date.month = date.month % 12 + 1;
    }
    add_date(phrase, date);
    hart_phrase_add(phrase, "T");
    add_clock_time(phrase, seconds % SECONDS_PER_DAY);
    hart_phrase_add(phrase, "Z");
}

static void add_invalid_date(phrase_t *phrase, hart_date_t date) {
    if (!hart_date_is_valid(date)) {
        hart_phrase_add_format(phrase, "invalid date (day %u, month %u, year %u)", date.day,
                               date.month, date.year);
    }
}

static void add_special_real(phrase_t *phrase, double real) {
    if (isnan(real)) {
        hart_phrase_add(phrase, "NaN");
    } else if (isinf(real)) {
        hart_phrase_add(phrase, real > 0 ? "Infinity" : "-Infinity");
    }
}

/* Two codes to a byte, the earlier in the low half. A run of one code is given once. */
static void add_packed_codes(phrase_t *phrase, const hart_table_t *table, hart_bytes_t bytes) {
    size_t run = 0;
    for (size_t i = 0; i < 2 * bytes.length; i++) {
        unsigned code = bytes.data[i / 2] >> (i % 2 * 4) & 0xFU;
        unsigned next = hart_get_u8(bytes, (i + 1) / 2) >> ((i + 1) % 2 * 4) & 0xFU;
        run++;
        if (i + 1 < 2 * bytes.length && next == code) {
            continue;
        }
        const char *name = hart_table_name(table, code);
        hart_phrase_add_item(phrase, name ? name : "");
        if (!name) {
            hart_phrase_add_number(phrase, code, 1);
        }
        if (run > 1) {
            hart_phrase_add_format(phrase, " x%zu", run);
        }
        run = 0;
    }
}

size_t hart_value_words(const hart_value_t *value, char *text, size_t capacity) {
    const hart_table_t *table = value->field->table;
    phrase_t phrase = phrase_on(text, capacity);
    switch (value->field->type) {
    case HART_TYPE_BITS:
        return table ? hart_table_bits(table, value->number, text, capacity) : 0;
    case HART_TYPE_FLOAT:
    case HART_TYPE_DOUBLE:
        add_special_real(&phrase, value->real);
        break;
    case HART_TYPE_DATE:
        add_invalid_date(&phrase, hart_get_date(value->bytes, 0));
        break;
    case HART_TYPE_DURATION:
        add_duration(&phrase, value->number);
        break;
    case HART_TYPE_TIME_OF_DAY:
        add_time_of_day(&phrase, value->number);
        break;
    case HART_TYPE_UNIX_TIME:
        add_unix_time(&phrase, value->number);
        break;
    case HART_TYPE_BYTES:
        if (table) {
            add_packed_codes(&phrase, table, value->bytes);
        }
        break;
    default:
        hart_phrase_add(&phrase, value->name ? value->name : "");
    }
    return phrase.length;
}
