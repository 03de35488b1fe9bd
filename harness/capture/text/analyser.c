#include "text/analyser.h"

#include "support/clock.h"
#include "text/stamp.h"

#include <math.h>

#define MAX_CELLS 16
#define DATA_BITS_SECONDS (8.0 / 1200)
/* One bit: analysers differ in whether a character starts with its start bit. */
#define TIME_RESOLUTION_NS (NS_PER_SECOND / 1200)

typedef struct {
    span_t cells[MAX_CELLS];
    int count;
} cells_t;

static cells_t split_cells(span_t line, char separator) {
    cells_t row = {.count = 0};
    for (size_t start = 0; start <= line.length && row.count < MAX_CELLS;) {
        size_t end = span_skip(line, start, " ");
        if (span_at(line, end) == '"' && span_at(line, end + 1) != separator) {
            end += 1 + span_find(span_from(line, end + 1), "\"");
        } else if (span_starts(span_from(line, end), "\",\"")) {
            end += 3;
        }
        while (end < line.length && line.text[end] != separator) {
            end++;
        }
        row.cells[row.count++] = span_between(line, start, end);
        start = end + 1;
    }
    return row;
}

static span_t cell_of(const analyser_t *analyser, const cells_t *row, analyser_column_t column) {
    int index = analyser->columns[column];
    return index >= 0 && index < row->count ? row->cells[index] : (span_t){"", 0};
}

static analyser_column_t column_named(span_t name) {
    if (span_starts(name, "time") || span_starts(name, "start")) {
        return COLUMN_TIME;
    }
    if (span_starts(name, "value") || span_starts(name, "data") || span_is(name, "byte") ||
        span_starts(name, "decoded")) {
        return COLUMN_VALUE;
    }
    if (span_starts(name, "parity")) {
        return COLUMN_PARITY;
    }
    if (span_starts(name, "fram") && (span_find(name, "err") != 0 || span_is(name, "framing"))) {
        return COLUMN_FRAMING;
    }
    return span_starts(name, "error") ? COLUMN_ERROR : COLUMN_COUNT;
}

static int64_t unit_named(span_t name) {
    if (span_find(name, "ms") != 0 || span_find(name, "milli") != 0) {
        return NS_PER_MS;
    }
    return span_find(name, "us") != 0 || span_find(name, "micro") != 0 ? NS_PER_US : NS_PER_SECOND;
}

static bool read_header(analyser_t *analyser, span_t line, char separator) {
    cells_t row = split_cells(line, separator);
    int columns[COLUMN_COUNT + 1] = {-1, -1, -1, -1, -1, -1};
    for (int index = row.count - 1; index >= 0; index--) {
        span_t name = span_trim(row.cells[index]);
        if (span_find(name, ":") == 0 && span_find(name, "=") == 0) {
            columns[column_named(name)] = index;
        }
    }
    if (columns[COLUMN_TIME] < 0 || columns[COLUMN_VALUE] < 0) {
        return false;
    }
    span_t time = row.cells[columns[COLUMN_TIME]];
    analyser->time_unit_ns = unit_named(time);
    analyser->times_characters = span_starts(span_trim(time), "start") ||
                                 span_find(time, "[") != 0 || columns[COLUMN_PARITY] >= 0 ||
                                 columns[COLUMN_FRAMING] >= 0;
    analyser->column_count = row.count;
    memcpy(analyser->columns, columns, sizeof analyser->columns);
    analyser->separator = separator;
    return true;
}

static bool read_number(span_t digits, unsigned radix, uint8_t *value) {
    uint64_t number = 0;
    bool is_byte = span_to_number(digits, radix, &number) && number <= UINT8_MAX;
    *value = (uint8_t)number;
    return is_byte;
}

/* With the display set to ASCII, what cannot be printed is a decimal in quotes, or an escape. */
static bool read_character(analyser_t *analyser, span_t cell, uint8_t *value) {
    span_t text = span_trim(cell);
    if (span_at(text, 0) == '\'' && text.length > 2 && span_at(text, text.length - 1) == '\'') {
        analyser->shows_characters = true;
        span_t inside = span_between(text, 1, text.length - 1);
        if (read_number(inside, 10, value)) {
            return true;
        }
        *value = (uint8_t)inside.text[0];
        return inside.length == 1;
    }
    if (span_at(text, 0) == '\\' && text.length > 1) {
        analyser->shows_characters = true;
        size_t at = 0;
        *value = words_unescape(text, &at);
        return at == text.length;
    }
    if (span_is(text, "comma")) {
        *value = ',';
        return true;
    }
    /* Trimming takes away a blank or a quote that is the value itself. */
    *value = (uint8_t)(text.length > 0 ? text.text[0] : span_at(cell, cell.length / 2));
    return text.length <= 1 && cell.length > 0;
}

static bool read_value(analyser_t *analyser, span_t cell, uint8_t *value) {
    span_t text = span_trim(cell);
    size_t hex = span_find(text, "(0x");
    if (hex != 0) {
        return read_number(span_between(text, hex, hex + 2), 16, value);
    }
    if (span_starts(text, "0x")) {
        return read_number(span_from(text, 2), 16, value);
    }
    if (span_starts(text, "0b") && text.length > 2) {
        *value = 0;
        for (size_t at = span_skip(text, 2, " "); at < text.length;
             at = span_skip(text, at + 1, " ")) {
            *value = (uint8_t)(*value << 1 | (text.text[at] == '1'));
        }
        return span_skip(text, 2, "01 ") == text.length;
    }
    words_learn_radix(&analyser->radix, text);
    bool is_number = text.length <= 3 && !(analyser->shows_characters && text.length == 1) &&
                     read_number(text, analyser->radix.decimal ? 10 : 16, value);
    return is_number || read_character(analyser, cell, value);
}

static bool is_flagged(span_t cell) {
    static const char *const unflagged[] = {"", "0", "false", "no", "none", "ok", "-", NULL};
    return !span_is_any(span_trim(cell), unflagged);
}

static uint8_t errors_named(span_t text) {
    return (uint8_t)((span_find(text, "parity") != 0 ? HART_CHAR_PARITY : 0) |
                     (span_find(text, "fram") != 0 ? HART_CHAR_FRAMING : 0) |
                     (span_find(text, "overrun") != 0 ? HART_CHAR_OVERRUN : 0));
}

void analyser_finish(analyser_t *analyser, log_bytes_t *log) {
    if (analyser->has_character) {
        deframer_add(&log->deframer, (hart_bytes_t){&analyser->value, 1}, analyser->errors,
                     (analyser->errors & HART_CHAR_GAP) != 0, &analyser->origin);
    }
    analyser->has_character = false;
}

static void add_character(analyser_t *analyser, uint8_t value, uint8_t errors, origin_t origin,
                          log_bytes_t *log) {
    analyser_finish(analyser, log);
    if (origin.has_time && analyser->origin.has_time &&
        origin.time_ns - 2 * HART_CHARACTER_NS >= analyser->origin.time_ns) {
        errors |= HART_CHAR_GAP;
    }
    origin.time_is_per_character = origin.has_time;
    analyser->has_character = true;
    analyser->value = value;
    analyser->errors = errors;
    analyser->origin = origin;
}

static bool read_time(const analyser_t *analyser, span_t cell, origin_t *origin) {
    stamp_t stamp;
    if (stamp_read_number(span_trim(cell), analyser->time_unit_ns, &stamp)) {
        stamp.unit_ns = 0; /* a spreadsheet drops the zeros at the end */
    } else if (!stamp_find(&(stamp_memory_t){0}, cell, &stamp)) {
        return false;
    }
    stamp_apply(&stamp, origin);
    origin->resolution_ns = stamp.unit_ns > TIME_RESOLUTION_NS ? stamp.unit_ns : TIME_RESOLUTION_NS;
    return true;
}

static bool read_table_row(analyser_t *analyser, span_t line, origin_t origin, log_bytes_t *log) {
    cells_t row = split_cells(line, analyser->separator);
    uint8_t value = 0;
    span_t cell = cell_of(analyser, &row, COLUMN_VALUE);
    /* A row whose time is spoilt still has its character. */
    bool is_row = read_time(analyser, cell_of(analyser, &row, COLUMN_TIME), &origin) ||
                  span_starts(span_trim(cell), "0x");
    if (!is_row || row.count > analyser->column_count + 1 || !read_value(analyser, cell, &value)) {
        return false;
    }
    uint8_t errors = errors_named(cell_of(analyser, &row, COLUMN_ERROR));
    errors |= is_flagged(cell_of(analyser, &row, COLUMN_PARITY)) ? HART_CHAR_PARITY : 0;
    errors |= is_flagged(cell_of(analyser, &row, COLUMN_FRAMING)) ? HART_CHAR_FRAMING : 0;
    add_character(analyser, value, errors, origin, log);
    analyser_finish(analyser, log);
    return true;
}

/* Rows pasted without their header: a time, a value, and the two error cells. */
static bool assume_header(analyser_t *analyser, span_t line, char separator) {
    cells_t row = split_cells(line, separator);
    stamp_t stamp;
    if (row.count != 4 || !stamp_read_number(span_trim(row.cells[0]), NS_PER_SECOND, &stamp) ||
        stamp.unit_ns == NS_PER_SECOND || !span_starts(span_trim(row.cells[1]), "0x") ||
        span_find(span_from(line, (size_t)(row.cells[2].text - line.text)), "0x") != 0) {
        return false;
    }
    const char *header = "time,value,parity,framing";
    read_header(analyser, (span_t){header, strlen(header)}, ',');
    analyser->separator = separator;
    return true;
}

/* sigrok gives sample numbers and no rate. The eight data bits at 1200 bit/s show it, and the rates
 * that analysers offer have two significant digits. */
static void time_from_samples(analyser_t *analyser, span_t range, origin_t *origin) {
    size_t dash = span_skip_digits(range, 0);
    uint64_t first = 0;
    uint64_t last = 0;
    if (!span_to_number(span_between(range, 0, dash), 10, &first) ||
        !span_to_number(span_from(range, dash + 1), 10, &last) || last <= first) {
        return;
    }
    if (analyser->samples_per_second == 0) {
        double rate = (double)(last - first) / DATA_BITS_SECONDS;
        double step = pow(10, floor(log10(rate)) - 1);
        analyser->samples_per_second = round(rate / step) * step;
    }
    double seconds = (double)first / analyser->samples_per_second;
    if (seconds < INT32_MAX) {
        origin->has_time = origin->time_is_relative = true;
        origin->time_ns = llround(seconds * 1e9);
        origin->resolution_ns = TIME_RESOLUTION_NS;
    }
}

/* "500000-506667 uart-1: FF", among rows for single bits and for errors. */
static bool read_sigrok_row(analyser_t *analyser, span_t line, origin_t origin, log_bytes_t *log) {
    line = span_trim(line);
    size_t name = span_skip(line, span_skip(line, 0, "0123456789-"), " \t");
    size_t colon = span_skip_digits(line, name + strlen("uart-"));
    if (!span_starts(span_from(line, name), "uart-") || span_at(line, colon) != ':') {
        return false;
    }
    span_t note = span_trim(span_from(line, colon + 1));
    size_t class_end = span_find(note, ": ");
    note = span_trim(span_from(note, class_end));
    uint8_t value = 0;
    words_learn_radix(&analyser->radix, note);
    if (span_find(note, "error") != 0) {
        analyser->errors |= errors_named(note);
    } else if ((note.length == 2 || analyser->radix.decimal) &&
               read_number(note, analyser->radix.decimal ? 10 : 16, &value)) {
        time_from_samples(analyser, span_trim(span_between(line, 0, name)), &origin);
        add_character(analyser, value, 0, origin, log);
    }
    return true;
}

span_t analyser_read_cells(const analyser_t *analyser, span_t line, origin_t *origin) {
    if (analyser->separator == 0) {
        return line;
    }
    cells_t row = split_cells(line, analyser->separator);
    if (row.count != analyser->column_count) {
        return line;
    }
    span_t time = span_trim(cell_of(analyser, &row, COLUMN_TIME));
    stamp_t stamp;
    /* Whole numbers in a column with no unit may be any kind of tick. */
    if (stamp_read_number(time, analyser->time_unit_ns, &stamp) &&
        (stamp.unit_ns < NS_PER_SECOND || !stamp.is_relative || origin->has_time)) {
        stamp_apply(&stamp, origin);
    }
    return cell_of(analyser, &row, COLUMN_VALUE);
}

bool analyser_read_line(analyser_t *analyser, span_t line, uint64_t number, log_bytes_t *log) {
    origin_t origin = {.line = number};
    if (read_sigrok_row(analyser, line, origin, log) ||
        (analyser->times_characters && read_table_row(analyser, line, origin, log))) {
        return true;
    }
    analyser_finish(analyser, log);
    for (const char *separator = "\t;,|"; *separator != 0; separator++) {
        if (memchr(line.text, *separator, line.length) == NULL) {
            continue;
        }
        if (read_header(analyser, line, *separator)) {
            return true;
        }
        if (analyser->separator == 0 && assume_header(analyser, line, *separator)) {
            return read_table_row(analyser, line, origin, log);
        }
    }
    return false;
}
