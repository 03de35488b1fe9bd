#include "text/runs.h"

#include "hartcheck/frame.h"

/* No dump puts more bytes on a line, so no longer run has a text column. */
#define MAX_SHOWN_BYTES 64
#define USUAL_SHOWN_BYTES 16
#define SHORTEST_FRAME 5
#define CELL_ENDS ",;|\t])>"

typedef struct {
    runs_t *runs;
    span_t whole_line;
    span_t line; /* up to where the scan stops */
    hart_writer_t bytes;
    run_t *open;      /* the run that the next word may join */
    bool only_digits; /* so far `open` could be a row number */
    bool starts_cell;
    bool spans_cells;
    bool last_was_lone_digit;
    label_t last_word; /* what the latest prose would make of a run behind it */
    bool after_direction;
} scan_t;

hart_bytes_t runs_skip_preambles(hart_bytes_t bytes) {
    size_t preambles = 0;
    while (hart_get_u8(bytes, preambles) == HART_PREAMBLE) {
        preambles++;
    }
    return hart_bytes_from(bytes, preambles);
}

static bool contains_any(span_t gap, const char *set) {
    for (size_t at = 0; at < gap.length; at++) {
        if (char_is_one_of(gap.text[at], set)) {
            return true;
        }
    }
    return false;
}

/* Whether what lies between two words only separates the bytes of one sequence. */
static bool joins(span_t gap) {
    if (gap.length == 1 && char_is_one_of(gap.text[0], " :.")) {
        return true;
    }
    const char *separators = " \t,;-|\"'$";
    size_t at = span_skip(gap, 0, separators);
    /* Terminals put each byte, and people each field, in brackets of its own. */
    if (char_is_one_of(span_at(gap, at), "]>})")) {
        at = span_skip(gap, at + 1, separators);
        if (!char_is_one_of(span_at(gap, at), "[<{(")) {
            return false;
        }
        at = span_skip(gap, at + 1, separators);
    }
    return at == gap.length;
}

static label_t label_for(const scan_t *scan, span_t gap) {
    if (scan->last_word == LABEL_NONE || scan->last_word == LABEL_DIRECTION) {
        return scan->last_word;
    }
    if (!contains_any(gap, ":=])><{[,;|\t")) {
        return LABEL_PROSE;
    }
    bool is_assignment = contains_any(gap, "=") && !contains_any(gap, "{[(>");
    return is_assignment ? LABEL_QUANTITY
           : scan->after_direction && scan->last_word == LABEL_OTHER && contains_any(gap, ":")
               ? LABEL_DIRECTION
               : scan->last_word;
}

static void open_run(scan_t *scan, span_t gap, size_t first_byte) {
    runs_t *runs = scan->runs;
    scan->open = &runs->runs[runs->count++];
    *scan->open = (run_t){.bytes = {runs->bytes + first_byte, 0},
                          .text = gap.text + gap.length,
                          .label = label_for(scan, gap),
                          .is_repeated = runs->inside_repeat};
}

static void drop_last_word(scan_t *scan) {
    scan->open->bytes.length--;
    scan->open->words--;
    scan->open->lone_digits -= scan->last_was_lone_digit;
}

static void add_prose(scan_t *scan, span_t gap, span_t word) {
    static const char *const units[] = {"bytes", "ms", "preambles", NULL};
    run_t *run = scan->open;
    /* In "... 83 a request" and "... 83 10 bytes", the last number belongs to the sentence. */
    if (run != NULL && gap.length == 1 && gap.text[0] == ' ' &&
        (span_is_any(word, units) ||
         (scan->last_was_lone_digit && run->lone_digits == 1 && run->words > 1))) {
        drop_last_word(scan);
    }
    scan->open = NULL;
    scan->last_word = words_label(word);
    scan->after_direction |= scan->last_word == LABEL_DIRECTION;
    scan->runs->has_direction |= scan->after_direction;
}

static bool is_preamble(span_t word) {
    return span_starts(word, "ff") || span_is(word, "255") || span_is(word, "0xff");
}

static bool may_start_frame(const scan_t *scan, span_t gap, span_t word) {
    static const char *const delimiters[] = {"01", "02", "06", "81", "82", "86", NULL};
    return is_preamble(word) ||
           (scan->open->words == 1 && char_is_blank(span_at(gap, gap.length - 1)) &&
            span_is_any(word, delimiters));
}

/* Whether the digits so far are written unlike the bytes that start with `word`: "17,FF FF 02",
 * "[17] [FF FF 02]", "0017 FF FF 02", "03:04 FF FF 02". */
static bool ends_row_number(const scan_t *scan, span_t gap, span_t word, size_t word_end) {
    const run_t *run = scan->open;
    if (!scan->only_digits || !(may_start_frame(scan, gap, word) || scan->after_direction)) {
        return false;
    }
    size_t next = word_end;
    while (next < scan->line.length && !char_is_word(scan->line.text[next])) {
        next++;
    }
    span_t next_gap = span_between(scan->line, word_end, next);
    bool is_last =
        next == scan->line.length && word.length <= 4 && (run->words > 1 || !scan->starts_cell);
    if (run->words <= 3 && contains_any(gap, CELL_ENDS) && !contains_any(next_gap, CELL_ENDS) &&
        !is_last) {
        return true;
    }
    if (scan->runs->continues || !may_start_frame(scan, gap, word)) {
        return false;
    }
    span_t digits = {run->text, (size_t)(gap.text - run->text)};
    bool is_wider = word.length == 2 && run->bytes.length > run->words;
    bool is_clock = contains_any(digits, ":-.") && gap.text[0] == ' ';
    bool is_unpadded = scan->last_was_lone_digit && (is_preamble(word) || word.text[0] == '0');
    bool ends_sentence = run->label == LABEL_PROSE && run->words == 1 && is_preamble(word);
    return is_wider || is_clock || is_unpadded || ends_sentence;
}

/* "2:1.02.00" is a version, although it has a right check byte. */
static bool is_dotted_number(const scan_t *scan, span_t gap, word_kind_t kind) {
    if (gap.length != 1 || !char_is_one_of(gap.text[0], ":.")) {
        return false;
    }
    return scan->runs->radix.decimal ? gap.text[0] == '.'
                                     : (kind == WORD_LONE_DIGIT || scan->last_was_lone_digit) &&
                                           hart_get_u8(scan->open->bytes, 0) != HART_PREAMBLE;
}

/* In "FF FF 02 80 00 00 82;7" the frame has a cell of its own, and the next cell is not bytes. */
static bool ends_frame_cell(scan_t *scan, span_t gap) {
    if (scan->spans_cells || !contains_any(gap, CELL_ENDS)) {
        return false;
    }
    scan->spans_cells = true;
    hart_bytes_t bytes = runs_skip_preambles(scan->open->bytes);
    hart_frame_t frame;
    return hart_frame_parse(bytes, &frame) == HART_PARSE_OK && frame.bytes.length == bytes.length;
}

static void add_word(scan_t *scan, span_t gap, size_t start, size_t end) {
    span_t word = span_between(scan->line, start, end);
    size_t first_byte = scan->bytes.length;
    /* "1:" numbers a line, and "AD:" is a label. */
    bool is_label = span_at(scan->line, end) == ':' && !char_is_word(span_at(scan->line, end + 1));
    word_kind_t kind =
        is_label ? WORD_PROSE : words_read(word, scan->runs->radix.decimal, &scan->bytes);
    if (kind == WORD_PROSE) {
        add_prose(scan, gap, word);
        return;
    }
    if (scan->open == NULL || !joins(gap) || is_dotted_number(scan, gap, kind) ||
        ends_row_number(scan, gap, word, end) || ends_frame_cell(scan, gap)) {
        if (scan->open != NULL && scan->last_word == LABEL_NONE) {
            scan->last_word = LABEL_OTHER;
        }
        open_run(scan, gap, first_byte);
        scan->only_digits = true;
        scan->starts_cell = gap.text == scan->line.text || contains_any(gap, CELL_ENDS);
        scan->spans_cells = false;
    }
    scan->only_digits &= kind == WORD_LONE_DIGIT ||
                         (span_skip_digits(word, 0) == word.length && !span_is(word, "255"));
    scan->open->bytes.length += scan->bytes.length - first_byte;
    scan->open->words++;
    scan->open->lone_digits += kind == WORD_LONE_DIGIT;
    scan->last_was_lone_digit = kind == WORD_LONE_DIGIT;
}

/* b'\xff\x02A', or the same escapes with no quotes. Returns the place behind it. */
static size_t add_string(scan_t *scan, span_t gap, size_t at, char quote) {
    size_t first_byte = scan->bytes.length;
    /* binascii.hexlify gives b'ffff02'. */
    span_t digits = span_between(scan->line, at, span_skip_hex(scan->line, at));
    if (span_at(scan->line, at + digits.length) == quote &&
        (span_starts(digits, "ffff") || digits.length >= 2 * SHORTEST_FRAME) &&
        !scan->runs->continues && words_read(digits, false, &scan->bytes) == WORD_BYTES) {
        at += digits.length;
    }
    while (at < scan->line.length && scan->line.text[at] != (quote != 0 ? quote : ' ')) {
        hart_put_u8(&scan->bytes, words_unescape(scan->line, &at));
    }
    open_run(scan, gap, first_byte);
    scan->open->bytes.length = scan->open->words = scan->bytes.length - first_byte;
    scan->open->is_string = true;
    scan->open = NULL;
    return at + 1;
}

/* The quote that opens a string of escapes at `at`, or 0. */
static char quote_at(span_t line, size_t at) {
    if (!char_is_one_of(span_at(line, at), "b'\"")) {
        return 0;
    }
    bool has_prefix = span_at(line, at) == 'b' && !char_is_word(span_at(line, at - 1)) &&
                      span_at(line, at - 1) != span_at(line, at + 1);
    char quote = span_at(line, at + has_prefix);
    bool starts_with_escape = span_at(line, at + 1) == '\\' && span_at(line, at + 2) == 'x';
    return (char)((quote == '\'' || quote == '"') && (has_prefix || starts_with_escape) ? quote
                                                                                        : 0);
}

static void follow_brackets(scan_t *scan, span_t gap) {
    for (size_t at = 0; at < gap.length; at++) {
        if (gap.text[at] == '>') {
            scan->open = scan->runs->inside_repeat ? NULL : scan->open;
            scan->runs->inside_repeat = false;
        } else if (gap.text[at] == '<' && scan->last_word != LABEL_NONE && !scan->after_direction &&
                   span_at(gap, span_skip(gap, 0, " ")) == ':' && span_at(gap, at + 1) != '<' &&
                   span_at(gap, at + 1) != '-' && span_at(gap, at - 1) != '<') {
            scan->runs->inside_repeat = true;
        }
    }
}

static bool starts_text_column(const scan_t *scan, size_t at) {
    if (scan->open == NULL || scan->open->bytes.length > MAX_SHOWN_BYTES ||
        !char_is_blank(span_at(scan->line, at))) {
        return false;
    }
    hart_bytes_t bytes = scan->open->bytes;
    if (!char_is_one_of(span_at(scan->line, at + 1), " \t|") && bytes.length != USUAL_SHOWN_BYTES) {
        return false;
    }
    span_t rest = span_from(scan->line, span_skip(scan->line, at, " \t"));
    if (words_show_bytes(rest, bytes)) {
        return true;
    }
    span_t barred = span_from(rest, span_skip(rest, 1, " "));
    bool is_closed = span_at(rest, rest.length - 1) == '|';
    return span_at(rest, 0) == '|' &&
           (words_show_bytes(barred, bytes) ||
            (is_closed && words_show_bytes(span_between(barred, 0, barred.length - 1), bytes)));
}

/* Most of a log is pairs of hex digits with one blank between. Returns the place behind them. */
static size_t add_plain_bytes(scan_t *scan, size_t at) {
    if (scan->open == NULL || scan->only_digits || scan->runs->radix.decimal) {
        return at;
    }
    size_t first_byte = scan->bytes.length;
    const char *text = scan->line.text;
    for (; at + 3 < scan->line.length && text[at] == ' ' && text[at + 3] == ' '; at += 3) {
        int high = char_hex_value(text[at + 1]);
        int low = char_hex_value(text[at + 2]);
        size_t length = scan->open->bytes.length + scan->bytes.length - first_byte;
        if (high < 0 || low < 0 || length == USUAL_SHOWN_BYTES) {
            break;
        }
        hart_put_u8(&scan->bytes, (uint8_t)(high * 16 + low));
        scan->last_was_lone_digit = false;
    }
    scan->open->bytes.length += scan->bytes.length - first_byte;
    scan->open->words += scan->bytes.length - first_byte;
    return at;
}

static void scan_until(scan_t *scan, size_t at, size_t end) {
    span_t line = scan->line = span_between(scan->whole_line, 0, end);
    while (at < end && scan->runs->count < RUNS_MAX_PER_LINE && !starts_text_column(scan, at)) {
        size_t start = at;
        while (start < end && !char_is_word(line.text[start]) && quote_at(line, start) == 0 &&
               !(line.text[start] == '\\' && span_at(line, start + 1) == 'x')) {
            start++;
        }
        span_t gap = span_between(line, at, start);
        if (scan->open != NULL && !scan->only_digits &&
            (span_find(gap, "//") != 0 || contains_any(gap, "#"))) {
            return; /* a comment on the bytes before it */
        }
        follow_brackets(scan, gap);
        char quote = quote_at(line, start);
        if (quote != 0) {
            at = add_string(scan, gap, start + (line.text[start] == 'b' ? 2 : 1), quote);
        } else if (span_at(line, start) == '\\') {
            at = add_string(scan, gap, start, 0);
        } else if ((at = words_skip_figure(line, start)) > start) {
            scan->open = NULL;
        } else {
            at = span_skip_word(line, start);
            if (at > start) {
                add_word(scan, gap, start, at);
                at = add_plain_bytes(scan, at);
            }
        }
    }
}

void runs_find(runs_t *runs, span_t line, size_t skip_from, size_t skip_to) {
    scan_t scan = {
        .runs = runs, .whole_line = line, .bytes = hart_writer_on(runs->bytes, sizeof runs->bytes)};
    runs->count = 0;
    runs->has_direction = false;
    words_learn_radix_of_line(&runs->radix, span_from(line, skip_to));
    scan_until(&scan, 0, skip_from);
    if (skip_from < skip_to) {
        /* What stands before a timestamp is a row number or a level, and labels nothing. */
        scan.last_word = scan.after_direction ? LABEL_DIRECTION : LABEL_NONE;
        for (size_t i = 0; i < runs->count; i++) {
            runs->runs[i].label = skip_to < line.length ? LABEL_PROSE : runs->runs[i].label;
        }
    }
    scan.open = NULL;
    scan_until(&scan, skip_to, line.length);
    runs->unread = span_from(line, line.length);
    if (runs->count == RUNS_MAX_PER_LINE) {
        runs->unread = span_from(line, (size_t)(runs->runs[--runs->count].text - line.text));
    } else if (scan.open != NULL) {
        scan.open->ends_line = true;
    }
    /* Only bytes can go on inside brackets: a word means that they were never closed. */
    runs->inside_repeat &= scan.open != NULL;
}
