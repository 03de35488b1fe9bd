#include "text/stamp.h"

#include "support/clock.h"
#include "text/words.h"

#define NS_PER_MINUTE (60 * NS_PER_SECOND)
#define NS_PER_HOUR (60 * NS_PER_MINUTE)
#define NS_PER_DAY (24 * NS_PER_HOUR)
#define MAX_SECONDS INT64_C(4500000000)
#define MAX_DAYS_PASSED 36500
/* Seconds from here on count from 1970: no log runs for ten years. */
#define FIRST_ABSOLUTE_SECOND INT64_C(315360000)
/* How late a program may see the bytes that it stamps. */
#define PROGRAM_DELAY_NS (20 * NS_PER_MS)

typedef struct {
    int value;
    size_t digits;
} number_t;

static number_t read_number(span_t line, size_t *at) {
    number_t number = {0};
    for (; char_is_digit(span_at(line, *at)); ++*at) {
        number.value = ++number.digits <= 4 ? number.value * 10 + line.text[*at] - '0' : INT16_MAX;
    }
    return number;
}

static void read_fraction(span_t line, size_t *at, stamp_t *stamp) {
    for (; char_is_digit(span_at(line, *at)); ++*at) {
        if (stamp->unit_ns > 1) {
            stamp->unit_ns /= 10;
            stamp->time_ns += (line.text[*at] - '0') * stamp->unit_ns;
        } else if (stamp->unit_ns == 1 && !char_is_digit(span_at(line, *at - 10)) &&
                   line.text[*at] >= '5') {
            stamp->time_ns++;
        }
    }
}

/* A comma may also end a cell, and a colon may also separate bytes. */
static bool has_fraction(span_t line, size_t at) {
    size_t end = span_skip_digits(line, at + 1);
    size_t digits = end - at - 1;
    char separator = span_at(line, at);
    if (separator == '.' || digits == 0) {
        return digits > 0;
    }
    if (char_is_letter(span_at(line, end)) && span_at(line, end) != 'Z') {
        return false;
    }
    bool is_preamble = span_starts(span_from(line, at), ",255,255");
    bool ends_cell = char_is_one_of(span_at(line, end), ";\t]\"");
    return (separator == ':' && digits == 3) ||
           (separator == ',' && (digits >= 3 || ends_cell) && !is_preamble);
}

static void read_fraction_of_clock(span_t line, size_t *at, stamp_t *stamp) {
    ++*at;
    /* Some builds of socat print microseconds in nine digits. */
    if (span_skip_digits(line, *at) - *at == 9 && span_starts(span_from(line, *at), "000") &&
        span_find(line, "length=") != 0) {
        *at += 3;
    }
    read_fraction(line, at, stamp);
}

static void read_half_of_day(span_t line, int hour, stamp_t *stamp) {
    size_t at = span_skip(line, stamp->end, " ");
    span_t rest = span_from(line, at);
    bool is_afternoon = span_starts(rest, "pm");
    if ((is_afternoon || span_starts(rest, "am")) && !char_is_word(span_at(rest, 2)) &&
        hour <= 12) {
        stamp->time_ns += ((is_afternoon ? 12 : 0) - (hour == 12 ? 12 : 0)) * NS_PER_HOUR;
        stamp->end = at + 2;
    }
}

/* H:MM:SS and what belongs to it, at the colon after the hour. */
static bool read_clock(span_t line, size_t colon, stamp_t *stamp) {
    size_t start = colon;
    while (start > 0 && char_is_digit(line.text[start - 1])) {
        start--;
    }
    size_t at = start;
    number_t parts[3];
    for (size_t i = 0; i < 3; i++) {
        if (i > 0 && span_at(line, at++) != ':') {
            return false;
        }
        parts[i] = read_number(line, &at);
        if (parts[i].digits > 2 || parts[i].digits < (i == 0 ? 1 : 2) ||
            parts[i].value > (i == 0 ? 23 : 60)) {
            return false;
        }
    }
    bool follows_byte = char_hex_value(span_at(line, start - 1)) >= 0 ||
                        (span_at(line, start - 1) == ':' && start >= 3 &&
                         span_skip_hex(line, start - 3) == start - 1);
    bool precedes_byte = span_at(line, at) == ':' && span_skip_hex(line, at + 1) == at + 3 &&
                         span_at(line, at + 3) != ' ';
    if (follows_byte || precedes_byte) {
        return false;
    }
    *stamp = (stamp_t){.start = start,
                       .time_ns = parts[0].value * NS_PER_HOUR + parts[1].value * NS_PER_MINUTE +
                                  parts[2].value * NS_PER_SECOND,
                       .unit_ns = NS_PER_SECOND,
                       .is_clock = true};
    if (has_fraction(line, at)) {
        read_fraction_of_clock(line, &at, stamp);
    }
    stamp->end = at;
    read_half_of_day(line, parts[0].value, stamp);
    return true;
}

static void read_zone(span_t line, stamp_t *stamp) {
    size_t at = stamp->end + (span_at(line, stamp->end) == ' ');
    char sign = span_at(line, at++);
    if (sign == 'Z' && !char_is_word(span_at(line, at))) {
        stamp->end = at;
    }
    number_t hours = read_number(line, &at);
    number_t minutes = {hours.value % 100, 2};
    if (hours.digits == 4) {
        hours.value /= 100;
    } else if (hours.digits == 2 && span_at(line, at++) == ':') {
        minutes = read_number(line, &at);
    } else {
        return;
    }
    if ((sign == '+' || sign == '-') && minutes.digits == 2 && hours.value <= 14 &&
        minutes.value < 60 && !char_is_word(span_at(line, at))) {
        int64_t offset_ns = hours.value * NS_PER_HOUR + minutes.value * NS_PER_MINUTE;
        stamp->time_ns -= sign == '+' ? offset_ns : -offset_ns;
        stamp->end = at;
    }
}

static int month_named(span_t word) {
    static const char *const names[] = {"jan", "feb", "mar", "apr", "may", "jun",
                                        "jul", "aug", "sep", "oct", "nov", "dec"};
    for (int month = 1; month <= 12; month++) {
        if (span_starts(word, names[month - 1])) {
            return month;
        }
    }
    return 0;
}

typedef struct {
    number_t parts[3]; /* a month's name has 0 digits */
    char separator;
    size_t start;
} written_date_t;

/* 20300102, ending at or just before `end`. */
static bool read_unbroken_date(span_t line, size_t end, written_date_t *date) {
    end -= char_is_one_of(span_at(line, end - 1), " _-");
    uint64_t digits = 0;
    if (end < 8 || char_is_word(span_at(line, end - 9)) ||
        !span_to_number(span_between(line, end - 8, end), 10, &digits) || digits < 19700101) {
        return false;
    }
    *date = (written_date_t){
        {{(int)(digits / 10000), 4}, {(int)(digits / 100 % 100), 2}, {(int)(digits % 100), 2}},
        .start = end - 8};
    return true;
}

/* Reads three parts backwards from the time of day. */
static bool read_date_parts(span_t line, size_t at, written_date_t *date) {
    at -= span_at(line, at - 1) == 'T';
    if (read_unbroken_date(line, at, date)) {
        return true;
    }
    for (size_t i = 3; i-- > 0;) {
        while (at > 0 && char_is_one_of(line.text[at - 1], i == 2 ? " \t,;_-\"" : " ,-./")) {
            date->separator = line.text[--at];
        }
        size_t end = at;
        while (at > 0 && end - at < 10 && char_is_word(line.text[at - 1])) {
            at--;
        }
        size_t digits_end = at;
        date->parts[i] = read_number(line, &digits_end);
        if (digits_end != end || at == end) {
            date->parts[i] = (number_t){month_named(span_between(line, at, end)), 0};
        }
        if (date->parts[i].value == 0 && date->parts[i].digits != 2) {
            return false;
        }
    }
    date->start = at;
    bool has_name = date->parts[0].digits == 0 || date->parts[1].digits == 0;
    return date->parts[2].digits > 0 && (has_name || char_is_one_of(date->separator, "-./"));
}

/* "Wed Jan  2 03:04:05 2030", as C's ctime writes it. `date` has the parts before the time. */
static bool read_date_around(span_t line, stamp_t *stamp, written_date_t *date) {
    size_t end = stamp->end + 1;
    number_t year = read_number(line, &end);
    if (span_at(line, stamp->end) != ' ' || year.digits != 4 || year.value < 1970 ||
        date->parts[1].digits != 0 || date->parts[1].value == 0) {
        return false;
    }
    *date = (written_date_t){{date->parts[1], date->parts[2], year}, .start = stamp->start};
    stamp->end = end;
    return true;
}

static bool is_day_first(stamp_memory_t *memory, span_t line, const written_date_t *date) {
    const number_t *parts = date->parts;
    if (parts[0].digits == 0 || parts[1].digits == 0) {
        return parts[1].digits == 0;
    }
    if (parts[0].value > 12 || parts[1].value > 12) {
        memory->date_order = parts[0].value > 12 ? DATE_ORDER_DAY_FIRST : DATE_ORDER_MONTH_FIRST;
    }
    if (memory->date_order != DATE_ORDER_UNKNOWN) {
        return memory->date_order == DATE_ORDER_DAY_FIRST;
    }
    /* Serial port monitors, which bracket their stamps, put the day first even with slashes. */
    return date->separator != '/' || span_at(line, date->start - 1) == '[';
}

static int64_t days_since_1970(hart_date_t date) {
    int64_t year = (int64_t)date.year - (date.month <= 2);
    int64_t months_since_march = (date.month + 9) % 12;
    int64_t days = year * 365 + year / 4 - year / 100 + year / 400;
    return days + (months_since_march * 153 + 2) / 5 + date.day - 719469;
}

static bool read_date(stamp_memory_t *memory, span_t line, stamp_t *stamp) {
    written_date_t written = {0};
    if (!read_date_parts(line, stamp->start, &written) &&
        !read_date_around(line, stamp, &written)) {
        return false;
    }
    const number_t *parts = written.parts;
    bool year_first = parts[0].digits == 4;
    bool day_first = !year_first && is_day_first(memory, line, &written);
    number_t year = parts[year_first ? 0 : 2];
    hart_date_t date = {.day = (unsigned)parts[year_first  ? 2
                                               : day_first ? 0
                                                           : 1]
                                   .value,
                        .month = (unsigned)parts[year_first || day_first ? 1 : 0].value,
                        .year = (unsigned)year.value};
    if (year.digits == 2) {
        date.year += year.value < 70 ? 2000 : 1900;
    }
    if (!hart_date_is_valid(date)) {
        return false;
    }
    stamp->start = written.start;
    stamp->time_ns += days_since_1970(date) * NS_PER_DAY;
    read_zone(line, stamp);
    return true;
}

/* A time of day alone counts from the midnight before the log's first one. */
static void count_midnights(stamp_memory_t *memory, stamp_t *stamp) {
    if (stamp->time_ns < memory->time_of_day_ns - NS_PER_DAY / 2 &&
        memory->days_passed < MAX_DAYS_PASSED) {
        memory->days_passed++;
    }
    memory->time_of_day_ns = stamp->time_ns;
    stamp->time_ns += memory->days_passed * NS_PER_DAY;
    stamp->is_relative = true;
}

static bool apply_exponent(span_t exponent, stamp_t *stamp) {
    uint64_t power = 0;
    if (!span_to_number(span_from(exponent, span_skip(exponent, 0, "+-")), 10, &power) ||
        power > 20) {
        return false;
    }
    for (; power > 0; power--) {
        if (span_at(exponent, 0) == '-') {
            stamp->time_ns /= 10;
            stamp->unit_ns = stamp->unit_ns > 1 ? stamp->unit_ns / 10 : 1;
        } else if (stamp->time_ns < MAX_SECONDS * (NS_PER_SECOND / 10)) {
            stamp->time_ns *= 10;
        } else {
            return false;
        }
    }
    return true;
}

bool stamp_read_number(span_t cell, int64_t unit_ns, stamp_t *stamp) {
    size_t first = char_is_one_of(span_at(cell, 0), "+-") ? 1 : 0;
    size_t at = span_skip_digits(cell, first);
    uint64_t units = 0;
    if (!span_to_number(span_between(cell, first, at), 10, &units) ||
        units > (uint64_t)(MAX_SECONDS * NS_PER_SECOND / unit_ns)) {
        return false;
    }
    *stamp = (stamp_t){.time_ns = (int64_t)units * unit_ns, .unit_ns = unit_ns};
    if (char_is_one_of(span_at(cell, at), ".,")) {
        at++;
        read_fraction(cell, &at, stamp);
    }
    if (at < cell.length &&
        !(char_is_one_of(cell.text[at], "eE") && apply_exponent(span_from(cell, at + 1), stamp))) {
        return false;
    }
    stamp->is_relative =
        stamp->time_ns < FIRST_ABSOLUTE_SECOND * NS_PER_SECOND || cell.text[0] == '-';
    stamp->time_ns = cell.text[0] == '-' ? -stamp->time_ns : stamp->time_ns;
    return true;
}

/* Only a fraction, a unit, or as many digits as a time since 1970 has, tells it from bytes. */
static bool read_count_of_time(span_t line, size_t start, stamp_t *stamp) {
    size_t point = span_skip_digits(line, span_skip(line, start, "+-"));
    size_t end = span_skip_digits(line, point + 1);
    char after = span_at(line, end);
    bool has_point = span_at(line, point) == '.' && after != '.';
    bool has_comma = span_at(line, point) == ',' && char_is_one_of(after, ";\t])\" ") &&
                     span_at(line, start - 1) != ',' &&
                     !span_starts(span_from(line, point), ",255");
    end = (has_point || has_comma) && end > point + 1 ? end : point;
    size_t unit_start = end + (span_at(line, end) == ' ');
    span_t unit = span_between(line, unit_start, span_skip_word(line, unit_start));
    /* "300 ms without an answer" is no stamp. */
    bool has_unit =
        end > point ? span_is(unit, "ms") || span_is(unit, "s")
                    : span_is(unit, "ms") && char_is_one_of(span_at(line, unit_start + 2), ":])\t");
    bool is_since_1970 = (point - start == 10 || point - start == 13) && line.text[start] == '1' &&
                         span_trim(span_from(line, point)).length > 0;
    if (!has_unit && (char_is_word(span_at(line, end)) || (end == point && !is_since_1970))) {
        return false;
    }
    bool is_ms = (has_unit && unit.length == 2) || (is_since_1970 && point - start == 13);
    if (!stamp_read_number(span_between(line, start, end), is_ms ? NS_PER_MS : NS_PER_SECOND,
                           stamp)) {
        return false;
    }
    stamp->start = start;
    stamp->end = has_unit ? unit_start + unit.length : end;
    return true;
}

/* At the start of the line, or behind a row number, a direction or "t=". */
static bool find_count_of_time(span_t line, stamp_t *stamp) {
    size_t start = span_skip(line, 0, " \t\"[(");
    if (read_count_of_time(line, start, stamp)) {
        return true;
    }
    size_t end = span_skip_word(line, start);
    span_t word = span_between(line, start, end);
    return read_count_of_time(line, span_skip(line, end, " \t\",;:=[]()"), stamp) &&
           (span_skip_digits(word, 0) == word.length || span_is(word, "t") ||
            words_label(word) == LABEL_DIRECTION) &&
           stamp->unit_ns < NS_PER_MS * 100 && !span_starts(span_from(line, stamp->end - 2), "ms");
}

bool stamp_find(stamp_memory_t *memory, span_t line, stamp_t *stamp) {
    const char *colon = memchr(line.text, ':', line.length);
    while (colon != NULL) {
        size_t at = (size_t)(colon - line.text);
        if (read_clock(line, at, stamp)) {
            if (!read_date(memory, line, stamp)) {
                count_midnights(memory, stamp);
            }
            return true;
        }
        colon = memchr(colon + 1, ':', line.length - at - 1);
    }
    return find_count_of_time(line, stamp);
}

void stamp_apply(const stamp_t *stamp, origin_t *origin) {
    origin->has_time = true;
    origin->time_is_relative = stamp->is_relative;
    origin->time_ns = stamp->time_ns;
    origin->resolution_ns = stamp->unit_ns > PROGRAM_DELAY_NS ? stamp->unit_ns : PROGRAM_DELAY_NS;
}
