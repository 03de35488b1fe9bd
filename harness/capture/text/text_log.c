#include "text/text_log.h"

#include "record/log_format.h"

#include <inttypes.h>
#include <stdio.h>

void text_log_init(text_log_t *text, source_t *source, text_numbers_t numbers) {
    text->lines.source = source;
    text->lines.encoding = lines_encoding_of(source_look(source, 1));
    radix_t radix = {.decimal = numbers == TEXT_NUMBERS_DECIMAL,
                     .forced = numbers != TEXT_NUMBERS_AUTO};
    text->analyser.radix = text->free_form.runs.radix = radix;
    text->dump.always_swapped = numbers == TEXT_NUMBERS_SWAPPED;
}

static bool start_recording(text_log_t *text, uint64_t version, log_bytes_t *log) {
    if (version > LOG_FORMAT_VERSION) {
        char reason[160];
        snprintf(reason, sizeof reason,
                 "it is a recording in format %" PRIu64
                 ", and this hartcheck reads up to format %d: use a newer one",
                 version, LOG_FORMAT_VERSION);
        source_fail(text->lines.source, reason);
        return false;
    }
    log_bytes_flush(log);
    text->is_recording = true;
    return true;
}

static void read_recorded_line(text_log_t *text, span_t line, log_bytes_t *log) {
    line = span_trim(line);
    if (line.length == 0 || line.text[0] == '#') {
        return;
    }
    log_item_t item;
    uint8_t *room = text->free_form.runs.bytes;
    bool understood = log_format_read(line, room, sizeof text->free_form.runs.bytes, &item);
    if (!understood) {
        source_damaged(text->lines.source, "line %" PRIu64 " of the recording %s",
                       text->lines.number,
                       text->lines.ended_properly ? "cannot be understood" : "is cut short");
        item.traffic = (hart_traffic_t){.kind = HART_TRAFFIC_LOSS,
                                        .note = "this line of the recording is damaged"};
    }
    item.traffic.line = text->lines.number;
    log->tally.proven |= understood;
    tally_add(&log->tally, &item.traffic);
}

bool text_log_step(text_log_t *text, log_bytes_t *log) {
    span_t line;
    if (!lines_next(&text->lines, &line)) {
        analyser_finish(&text->analyser, log);
        dump_finish(&text->dump, log);
        return false;
    }
    uint64_t version = 0;
    if (log_format_read_title(line, &version)) {
        return start_recording(text, version, log);
    }
    text->free_form.origin.line = text->lines.number;
    if (text->is_recording) {
        read_recorded_line(text, line, log);
    } else if (!dump_read_line(&text->dump, line, &text->free_form.origin, log) &&
               !analyser_read_line(&text->analyser, line, text->lines.number, log)) {
        span_t data = analyser_read_cells(&text->analyser, line, &text->free_form.origin);
        free_form_read_line(&text->free_form, line, data, log);
    }
    return true;
}
