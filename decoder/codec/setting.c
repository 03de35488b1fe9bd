#include "codec/setting.h"

#include "codec/fields.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define NAMES_SHOWN 12

static double largest(const hart_field_t *field) {
    if (field->mask) {
        return field->mask >> field_shift(field);
    }
    return ldexp(1, 8 * field->length - (field->type == HART_TYPE_SIGNED)) - 1;
}

static double smallest(const hart_field_t *field) {
    return field->type == HART_TYPE_SIGNED ? -largest(field) - 1 : 0;
}

/* Gives what follows the number, or NULL if there is no number. */
static const char *scan_number(const char *text, double *number) {
    char *end;
    *number = strtod(text, &end);
    return end == text || isspace((unsigned char)*text) ? NULL : end;
}

static bool parse_number(const char *text, double *number) {
    const char *end = scan_number(text, number);
    return end && *end == '\0';
}

static bool parse_name(const hart_field_t *field, const char *text, double *number) {
    uint8_t units;
    uint32_t code;
    if (field->role == HART_ROLE_UNITS && hart_units_code(text, &units)) {
        *number = units;
        return true;
    }
    if (field->table && hart_table_code(field->table, text, &code)) {
        *number = code;
        return true;
    }
    return false;
}

static bool parse_bits(const hart_field_t *field, const char *text, double *number) {
    uint32_t bits = 0;
    while (*text != '\0') {
        char name[HART_TEXT_CAPACITY];
        int length = (int)strcspn(text, ",|");
        snprintf(name, sizeof name, "%.*s", length, text);
        if (!parse_name(field, name, number)) {
            return false;
        }
        bits |= (uint32_t)*number;
        text += length + (text[length] != '\0');
    }
    *number = bits;
    return true;
}

static bool parse_duration(const char *text, double *ticks) {
    static const struct {
        const char *symbol;
        double seconds;
    } units[] = {{"ms", 0.001}, {"s", 1}, {"min", 60}, {"h", 3600}};
    const char *end = scan_number(text, ticks);
    for (size_t i = 0; end && i < sizeof units / sizeof units[0]; i++) {
        if (strcmp(end + (*end == ' '), units[i].symbol) == 0) {
            *ticks = round(*ticks * units[i].seconds * HART_TIME_TICKS_PER_SECOND);
            return true;
        }
    }
    return false;
}

/* Reads exactly `digits` digits, and the separator after them if there is one. */
static bool scan_digits(const char **text, size_t digits, char separator, unsigned *number) {
    *number = 0;
    for (; digits > 0; digits--, (*text)++) {
        if (!isdigit((unsigned char)**text)) {
            return false;
        }
        *number = *number * 10 + (unsigned)(**text - '0');
    }
    return separator == '\0' || *(*text)++ == separator;
}

static bool parse_time_of_day(const char *text, double *ticks) {
    unsigned hours;
    unsigned minutes;
    double seconds = 0;
    if (!scan_digits(&text, 2, ':', &hours) || !scan_digits(&text, 2, '\0', &minutes) ||
        (*text != '\0' && (*text != ':' || !parse_number(text + 1, &seconds)))) {
        return false;
    }
    *ticks = round((hours * 3600 + minutes * 60 + seconds) * HART_TIME_TICKS_PER_SECOND);
    return hours < 24 && minutes < 60 && seconds >= 0 && seconds < 60;
}

static bool parse_integer(const hart_field_t *field, const char *text, double *number) {
    if (parse_number(text, number) && isfinite(*number)) {
        return true;
    }
    switch (field->type) {
    case HART_TYPE_BITS:
        return *text != '\0' && parse_bits(field, text, number);
    case HART_TYPE_DURATION:
        return parse_duration(text, number);
    case HART_TYPE_TIME_OF_DAY:
        return parse_time_of_day(text, number);
    default:
        return parse_name(field, text, number);
    }
}

static bool put_integer(hart_writer_t *writer, const hart_field_t *field,
                        const hart_setting_t *setting) {
    double number = setting->number;
    if (setting->kind == HART_SETTING_TEXT && !parse_integer(field, setting->text, &number)) {
        return false;
    }
    if (!(number >= smallest(field) && number <= largest(field)) || number != floor(number)) {
        return false;
    }
    hart_put_uint(writer, (uint64_t)(int64_t)number, field->length);
    return true;
}

static bool put_real(hart_writer_t *writer, const hart_field_t *field,
                     const hart_setting_t *setting) {
    double number = setting->number;
    if (setting->kind == HART_SETTING_TEXT && !parse_number(setting->text, &number)) {
        return false;
    }
    if (field->type == HART_TYPE_DOUBLE) {
        hart_put_double(writer, number);
        return true;
    }
    /* The shortest decimal of the largest float is a little above it. */
    if (isfinite(number) && fabs(number) > FLT_MAX) {
        if (fabs(number) > FLT_MAX * (1 + FLT_EPSILON / 4.0)) {
            return false;
        }
        number = copysign(FLT_MAX, number);
    }
    hart_put_float(writer, (float)number);
    return true;
}

static bool put_date(hart_writer_t *writer, const char *text) {
    hart_date_t date;
    if (!scan_digits(&text, 4, '-', &date.year) || !scan_digits(&text, 2, '-', &date.month) ||
        !scan_digits(&text, 2, '\0', &date.day) || *text != '\0' || date.year < 1900 ||
        date.year > 2155 || !hart_date_is_valid(date)) {
        return false;
    }
    hart_put_date(writer, date);
    return true;
}

static bool put_value(hart_writer_t *writer, const hart_field_t *field,
                      const hart_setting_t *setting) {
    bool is_text = setting->kind == HART_SETTING_TEXT;
    switch (field->type) {
    case HART_TYPE_FLOAT:
    case HART_TYPE_DOUBLE:
        return put_real(writer, field, setting);
    case HART_TYPE_PACKED:
        return is_text && hart_put_packed(writer, setting->text, field->length);
    case HART_TYPE_LATIN1:
        return is_text && hart_put_latin1(writer, setting->text, field->length);
    case HART_TYPE_DATE:
        return is_text && put_date(writer, setting->text);
    case HART_TYPE_BYTES:
    case HART_TYPE_IP_ADDRESS:
        return is_text && hart_put_hex(writer, setting->text);
    default:
        return put_integer(writer, field, setting);
    }
}

bool hart_put_setting(hart_writer_t *writer, const hart_field_t *field,
                      const hart_setting_t *setting) {
    size_t start = writer->length;
    if (setting->kind == HART_SETTING_BYTES) {
        hart_put_bytes(writer, setting->bytes);
    } else if (!put_value(writer, field, setting)) {
        return false;
    }
    size_t length = writer->length - start;
    return !writer->overflowed &&
           (field->flags & HART_FIELD_FLEXIBLE ? length <= field->length : length == field->length);
}

static void describe_integer(phrase_t *phrase, const hart_field_t *field) {
    hart_phrase_add_format(phrase, "an integer from %.0f to %.0f", smallest(field), largest(field));
    if (field->role == HART_ROLE_UNITS) {
        hart_phrase_add(phrase, ", or a unit such as bar, kPa, degC or mA");
    } else if (field->type == HART_TYPE_DURATION) {
        hart_phrase_add(phrase, " (in 1/32 ms), or a time such as 500ms, 2s, 1min or 1h");
    } else if (field->type == HART_TYPE_TIME_OF_DAY) {
        hart_phrase_add(phrase, " (in 1/32 ms), or HH:MM:SS");
    }
    for (size_t i = 0; field->table && i < field->table->count && i < NAMES_SHOWN; i++) {
        hart_phrase_add_format(phrase, "%s'%s'", i == 0 ? ", or a name: " : ", ",
                               field->table->names[i].name);
    }
    if (field->table && field->table->count > NAMES_SHOWN) {
        hart_phrase_add(phrase, ", ...");
    }
}

void hart_describe_field(phrase_t *phrase, const hart_field_t *field) {
    switch (field->type) {
    case HART_TYPE_FLOAT:
    case HART_TYPE_DOUBLE:
        hart_phrase_add_format(phrase, "a number that fits a %s, nan or inf",
                               hart_type_name(field->type));
        break;
    case HART_TYPE_PACKED:
        hart_phrase_add_format(phrase, "up to %d characters of packed ASCII",
                               field->length / 3 * 4);
        break;
    case HART_TYPE_LATIN1:
        hart_phrase_add_format(phrase, "up to %d Latin-1 characters", field->length);
        break;
    case HART_TYPE_DATE:
        hart_phrase_add(phrase, "a date from 1900-01-01 to 2155-12-31");
        break;
    case HART_TYPE_BYTES:
    case HART_TYPE_IP_ADDRESS:
        hart_phrase_add_format(phrase, "%s%d bytes in hex",
                               field->flags & HART_FIELD_FLEXIBLE ? "up to " : "", field->length);
        break;
    default:
        describe_integer(phrase, field);
    }
}
