#include "text/free_form.h"

#include "hartcheck/hartip.h"

/* Fewer bytes than this in the middle of a sentence are not believed to continue a frame. */
#define TELLING_RUN 4

static bool has_preambles(hart_bytes_t bytes) {
    for (size_t at = 0; at + 1 < bytes.length; at++) {
        if (hart_get_u16(bytes, at) == 0xFFFF) {
            return true;
        }
    }
    return false;
}

/* Whether a run is traffic wherever it stands. */
static bool speaks_for_itself(const run_t *run) {
    hart_bytes_t bytes = run->bytes;
    if (run->is_repeated) {
        hart_frame_t frame;
        return hart_get_u16(bytes, 0) == 0xFFFF &&
               hart_frame_parse(runs_skip_preambles(bytes), &frame) == HART_PARSE_OK &&
               frame.checksum_ok;
    }
    /* "Mask: 0xFFFF" is a number. */
    bool is_number = run->words == 1 && bytes.length <= 4 && run->label != LABEL_NONE &&
                     run->label != LABEL_DIRECTION;
    return (has_preambles(bytes) && !is_number) ||
           log_bytes_are_telling(runs_skip_preambles(bytes));
}

/* How likely a run is to be traffic by its place on the line; 0 if it is not. */
static size_t standing_of(const run_t *run, bool expects_more) {
    if (run->is_repeated || run->bytes.length == 0) {
        return 0;
    }
    bool is_whole_line = run->label == LABEL_NONE && run->ends_line;
    bool is_plain = run->lone_digits == 0 && (run->bytes.length == run->words || run->is_string);
    bool is_long =
        run->bytes.length >= TELLING_RUN && (is_plain || run->bytes.length >= 2 * TELLING_RUN);
    bool is_likely = false;
    switch (run->label) {
    case LABEL_NONE:
        is_likely =
            is_whole_line || run->is_string || (expects_more && run->lone_digits == 0) || is_long;
        break;
    case LABEL_DIRECTION:
        is_likely = run->ends_line || run->is_string || is_long || (expects_more && is_plain);
        break;
    case LABEL_OTHER:
        is_likely = expects_more ? is_plain || is_long : is_long && run->ends_line;
        break;
    default:
        is_likely = expects_more && (is_long || run->is_string);
        break;
    }
    return is_likely ? run->bytes.length * 2 + (run->label == LABEL_DIRECTION) : 0;
}

/* The run that is most likely traffic, or NULL. */
static const run_t *best_run(const runs_t *runs, bool expects_more) {
    const run_t *best = NULL;
    size_t best_standing = 0;
    for (const run_t *run = runs->runs; run < runs->runs + runs->count; run++) {
        size_t standing = standing_of(run, expects_more);
        if (standing > best_standing) {
            best = run;
            best_standing = standing;
        }
    }
    return best;
}

/* Returns the first run that was taken for traffic, or NULL. */
static const run_t *add_runs(const free_form_t *form, log_bytes_t *log) {
    const runs_t *runs = &form->runs;
    const run_t *first = NULL;
    for (const run_t *run = runs->runs; run < runs->runs + runs->count; run++) {
        /* A frame may be written field by field on one line, each with its label. */
        bool is_next_field = first != NULL && log_bytes_expects_more(log) &&
                             run->label != LABEL_PROSE && standing_of(run, true) > 0;
        if (is_next_field || speaks_for_itself(run)) {
            log_bytes_add(log, run->bytes, !is_next_field, &form->origin);
            first = first != NULL ? first : run;
        }
    }
    const run_t *best = first != NULL ? NULL : best_run(runs, log_bytes_expects_more(log));
    if (best != NULL) {
        log_bytes_add(log, best->bytes, true, &form->origin);
    }
    return first != NULL ? first : best;
}

static bool read_field(span_t line, const char *name, uint64_t *value) {
    size_t found = span_find(line, name);
    size_t start = span_skip(line, found, " \t");
    bool is_hex = span_starts(span_from(line, start), "0x");
    start += is_hex ? 2 : 0;
    span_t digits = span_between(line, start, span_skip_hex(line, start));
    return found != 0 && span_to_number(digits, is_hex ? 16 : 10, value);
}

/* FieldComm's Windows client spells out the HART-IP header, and gives only the body as bytes. */
static bool read_spelled_message(free_form_t *form, span_t line, log_bytes_t *log) {
    static const struct {
        const char *name;
        size_t size;
    } fields[] = {{"ver:", 1},       {"msgtype:", 1}, {"msgid:", 1},
                  {"msgstatus:", 1}, {"tranid:", 2},  {"bytecount:", 2}};
    if (memchr(line.text, ',', line.length) == NULL || span_find(line, "tranid:") == 0) {
        return false;
    }
    uint8_t header[HARTIP_HEADER_LENGTH];
    hart_writer_t writer = hart_writer_on(header, sizeof header);
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        uint64_t value = 0;
        if (!read_field(line, fields[i].name, &value)) {
            return false;
        }
        bool is_length = i + 1 == COUNT_OF(fields);
        hart_put_uint(&writer, is_length ? value + HARTIP_HEADER_LENGTH : value, fields[i].size);
    }
    log_bytes_begin_message(log, hart_writer_bytes(&writer), &form->origin);
    size_t body = span_find(line, "data:");
    runs_find(&form->runs, span_from(line, body != 0 ? body : line.length), 0, 0);
    if (form->runs.count > 0) {
        log_bytes_add(log, form->runs.runs[0].bytes, false, &form->origin);
    }
    return true;
}

/* "Exported on 2030-01-02 03:04:05" is not the time of the frames below it. */
static bool is_title(const free_form_t *form, span_t line, const stamp_t *stamp) {
    for (size_t at = 0; at < stamp->start; at++) {
        if (char_is_letter(line.text[at])) {
            return !form->runs.has_direction && best_run(&form->runs, false) == NULL;
        }
    }
    return false;
}

void free_form_read_line(free_form_t *form, span_t line, span_t data, log_bytes_t *log) {
    stamp_t stamp = {0};
    bool has_stamp = stamp_find(&form->stamps, line, &stamp);
    span_t rest = span_from(line, has_stamp ? stamp.end : 0);
    bool continues = form->runs.continues = log_bytes_expects_more(log);
    size_t margin = continues ? margin_end(&form->margin, rest) : 0;
    bool is_cell = data.length < line.length;
    if (is_cell) {
        runs_find(&form->runs, data, 0, 0);
    }
    /* The column may hold text, with the bytes in another. */
    if (!is_cell || form->runs.count == 0) {
        runs_find(&form->runs, line, has_stamp && margin == 0 ? stamp.start : 0,
                  line.length - rest.length + margin);
    }
    /* In a table, only the header can say which number is the time. */
    if (has_stamp && (stamp.is_clock || !is_cell) && !is_title(form, line, &stamp)) {
        stamp_apply(&stamp, &form->origin);
    }
    const run_t *first = read_spelled_message(form, line, log) ? NULL : add_runs(form, log);
    if (first != NULL && !continues && first->text >= rest.text && log_bytes_expects_more(log)) {
        margin_learn(&form->margin, span_between(rest, 0, (size_t)(first->text - rest.text)));
    }
    while (form->runs.unread.length > 0) {
        runs_find(&form->runs, form->runs.unread, 0, 0);
        add_runs(form, log);
    }
}
