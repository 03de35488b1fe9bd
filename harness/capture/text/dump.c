#include "text/dump.h"

#include "text/words.h"

#define USUAL_LINE_BYTES 16

typedef struct {
    span_t offset;
    bool has_colon;
    size_t group_digits;
    size_t length;
    uint8_t bytes[DUMP_MAX_LINE_BYTES];
} row_t;

/* Groups of equal size, but for the last, up to the column that shows them as text. */
static bool read_groups(span_t line, size_t at, row_t *row) {
    for (;;) {
        size_t start = span_skip(line, at, row->length > 0 ? " \t-" : " \t");
        size_t end = span_skip_hex(line, start);
        size_t digits = end - start;
        hart_bytes_t so_far = {row->bytes, row->length};
        bool is_set_apart = start - at >= 2 && row->length > 0;
        if (start == line.length || (row->length > 0 && char_is_one_of(line.text[start], "|>")) ||
            (is_set_apart && words_show_bytes(span_from(line, start), so_far))) {
            return true;
        }
        row->group_digits = row->length == 0 ? digits : row->group_digits;
        if (digits == 0 || digits % 2 != 0 || digits > row->group_digits ||
            row->length + digits / 2 > DUMP_MAX_LINE_BYTES ||
            (end < line.length && !char_is_one_of(line.text[end], " \t-"))) {
            return is_set_apart;
        }
        for (at = start; at < end; at += 2) {
            row->bytes[row->length++] =
                (uint8_t)(char_hex_value(line.text[at]) * 16 + char_hex_value(line.text[at + 1]));
        }
    }
}

static bool read_row(span_t line, row_t *row) {
    size_t start = span_skip(line, 0, " \t");
    start += span_starts(span_from(line, start), "0x") ? 2 : 0;
    size_t end = span_skip_hex(line, start);
    row->offset = span_between(line, start, end);
    row->has_colon = span_at(line, end) == ':';
    row->length = row->group_digits = 0;
    end += row->has_colon;
    return row->offset.length >= 4 && row->offset.length <= 16 && !span_starts(row->offset, "ff") &&
           (end == line.length || char_is_blank(line.text[end])) && read_groups(line, end, row);
}

/* How far the row is from the one before. False if it does not follow that one. */
static bool distance_to(dump_t *dump, const row_t *row, uint64_t *distance) {
    /* od writes seven octal digits unless told otherwise. */
    bool octal_first = row->offset.length == 7 && row->group_digits == 2;
    const unsigned radixes[] = {dump->radix, octal_first ? 8 : 16, 16, 8, 10};
    for (size_t i = 0; i < COUNT_OF(radixes); i++) {
        uint64_t from = 0;
        uint64_t to = 0;
        if (span_to_number((span_t){dump->offset, strlen(dump->offset)}, radixes[i], &from) &&
            span_to_number(row->offset, radixes[i], &to) && to > from) {
            *distance = to - from;
            bool ends_in_padding = row->length == 0 && *distance + 1 == dump->length;
            if (dump->repeats || *distance == dump->length || ends_in_padding) {
                dump->radix = radixes[i];
                return true;
            }
        }
    }
    return false;
}

/* Hex that someone split by hand can also start with a long word. */
static bool starts_dump(const dump_t *dump, const row_t *row, const log_bytes_t *log) {
    if (row->length == 0 || span_at(row->offset, 0) != '0') {
        return false;
    }
    /* A log may dump each read on its own. */
    if (row->offset.length == strlen(dump->offset) && row->group_digits == 2) {
        return true;
    }
    if (span_skip(row->offset, 0, "0") == row->offset.length) {
        return row->has_colon || row->length == USUAL_LINE_BYTES || !log_bytes_expects_more(log);
    }
    return span_starts(row->offset, "00") && row->offset.length >= 6 &&
           (row->has_colon || row->length == USUAL_LINE_BYTES);
}

void dump_finish(dump_t *dump, log_bytes_t *log) {
    if (dump->kept_back) {
        log_bytes_add(log, (hart_bytes_t){dump->bytes + dump->length - 1, 1}, false, &dump->origin);
    }
    dump->kept_back = dump->active = dump->repeats = false;
}

static void repeat_last_row(dump_t *dump, uint64_t distance, log_bytes_t *log) {
    /* In a file that may be anything, enough for one frame will do. */
    uint64_t most = log->tally.proven ? DUMP_MAX_REPEATED : 2 * HART_MAX_FRAME;
    distance = distance < most ? distance : most;
    for (uint64_t done = dump->length; done < distance; done += dump->length) {
        hart_bytes_t bytes = {dump->bytes, dump->length};
        log_bytes_add(log, hart_bytes_slice(bytes, 0, distance - done), false, &dump->origin);
    }
}

static void take_row(dump_t *dump, const row_t *row, const origin_t *origin, log_bytes_t *log) {
    /* Plain hexdump and od show little-endian words; xxd, which adds a colon, does not. */
    size_t group = row->group_digits / 2;
    bool swapped = (dump->always_swapped || !row->has_colon) && (group == 2 || group == 4) &&
                   row->length % group == 0;
    for (size_t i = 0; i < row->length; i++) {
        dump->bytes[i] = row->bytes[swapped ? i ^ (group - 1) : i];
    }
    memcpy(dump->offset, row->offset.text, row->offset.length);
    dump->offset[row->offset.length] = 0;
    dump->length = row->length;
    dump->origin = *origin;
    dump->active = true;
    dump->kept_back = swapped && dump->bytes[row->length - 1] == 0;
    log_bytes_add(log, (hart_bytes_t){dump->bytes, dump->length - dump->kept_back}, false, origin);
}

bool dump_read_line(dump_t *dump, span_t line, const origin_t *origin, log_bytes_t *log) {
    if (dump->active && (span_trim(line).length == 0 || span_is(span_trim(line), "*"))) {
        dump->repeats |= span_trim(line).length > 0;
        return true;
    }
    row_t row;
    uint64_t distance = 0;
    bool is_row = read_row(line, &row);
    bool follows = is_row && dump->active && distance_to(dump, &row, &distance);
    dump->kept_back &= !follows || distance >= dump->length;
    dump_finish(dump, log);
    if (follows) {
        repeat_last_row(dump, distance, log);
    } else if (is_row && starts_dump(dump, &row, log)) {
        dump->radix = 0;
    } else {
        return false;
    }
    if (row.length > 0) {
        take_row(dump, &row, origin, log);
    }
    return true;
}
