#include "capture/reader.h"

#include "input/reader_packets.h"
#include "input/recognise.h"
#include "network/dissector.h"
#include "packets/packet_file.h"
#include "text/text_log.h"

#include <inttypes.h>
#include <stdlib.h>

#define RAW_STEP 4096

typedef struct {
    const char *name;
    content_t content; /* CONTENT_EMPTY leaves it to the file */
    text_numbers_t numbers;
} format_t;

struct capture_reader {
    char *name;
    const format_t *format;
    source_t source;
    backlog_t backlog;
    /* Finds some more items, or none. False at the end. */
    bool (*step)(capture_reader_t *reader);
    bool gave_traffic;

    content_t content;
    const char *foreign_name;
    packet_file_t *file;
    dissector_t *dissector;
    log_bytes_t *log;
    text_log_t *text;
};

static const format_t *format_named(const char *name) {
    static const format_t formats[] = {
        {"auto", CONTENT_EMPTY, TEXT_NUMBERS_AUTO},
        {"pcap", CONTENT_PCAP, TEXT_NUMBERS_AUTO},
        {"raw", CONTENT_RAW, TEXT_NUMBERS_AUTO},
        {"text", CONTENT_TEXT, TEXT_NUMBERS_AUTO},
        {"hex", CONTENT_TEXT, TEXT_NUMBERS_HEX},
        {"decimal", CONTENT_TEXT, TEXT_NUMBERS_DECIMAL},
        {"hexdump", CONTENT_TEXT, TEXT_NUMBERS_SWAPPED},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (name == NULL || strcmp(name, formats[i].name) == 0) {
            return &formats[i];
        }
    }
    return NULL;
}

static bool finish_flow(capture_reader_t *reader) {
    return dissector_finish_one(reader->dissector);
}

static bool read_packet(capture_reader_t *reader) {
    packet_t packet;
    packet_result_t result = packet_file_next(reader->file, &packet);
    if (result == PACKET_READ) {
        dissector_add(reader->dissector, &packet);
    } else if (result == PACKET_END) {
        reader->step = finish_flow;
    } else if (reader->gave_traffic) {
        backlog_add(&reader->backlog, &(hart_traffic_t){.kind = HART_TRAFFIC_LOSS,
                                                        .packet = reader->file->packets,
                                                        .note = "the file is corrupt here"});
    }
    return true;
}

static bool finish_log(capture_reader_t *reader) {
    log_bytes_flush(reader->log);
    tally_finish(&reader->log->tally, reader->text != NULL ? reader->text->lines.number : 0);
    return false;
}

static bool read_raw(capture_reader_t *reader) {
    hart_bytes_t bytes = hart_bytes_slice(source_look(&reader->source, 1), 0, RAW_STEP);
    log_bytes_add(reader->log, bytes, false, &(origin_t){0});
    source_take(&reader->source, bytes.length);
    return bytes.length > 0 || finish_log(reader);
}

static bool read_line(capture_reader_t *reader) {
    return text_log_step(reader->text, reader->log) || finish_log(reader);
}

static bool start_packets(capture_reader_t *reader) {
    reader->file = calloc(1, sizeof *reader->file);
    reader->dissector = dissector_new(&reader->backlog);
    if (reader->file == NULL || reader->dissector == NULL) {
        return false;
    }
    reader->file->source = &reader->source;
    reader->file->is_pcapng = reader->content == CONTENT_PCAPNG;
    reader->step = read_packet;
    return true;
}

static bool start_log(capture_reader_t *reader) {
    reader->log = calloc(1, sizeof *reader->log);
    if (reader->log == NULL) {
        return false;
    }
    log_bytes_init(reader->log, &reader->backlog);
    reader->step = read_raw;
    if (reader->content == CONTENT_TEXT) {
        reader->text = calloc(1, sizeof *reader->text);
        if (reader->text == NULL) {
            return false;
        }
        text_log_init(reader->text, &reader->source, reader->format->numbers);
        reader->step = read_line;
    }
    return true;
}

/* The first step, so that opening a pipe does not wait for its first bytes. */
static bool recognise(capture_reader_t *reader) {
    source_unzip_if_needed(&reader->source);
    content_t content = recognise_content(&reader->source, &reader->foreign_name);
    content_t forced = reader->format->content;
    bool has_packets = content == CONTENT_PCAP || content == CONTENT_PCAPNG;
    if (forced == CONTENT_PCAP && !has_packets) {
        source_fail(&reader->source, "it does not start as a pcap or pcapng file does");
        return false;
    }
    bool is_forced = content != CONTENT_EMPTY && (forced == CONTENT_RAW || forced == CONTENT_TEXT);
    reader->content = is_forced ? forced : content;
    if (reader->content == CONTENT_EMPTY || reader->content == CONTENT_FOREIGN) {
        return false;
    }
    bool started = has_packets && !is_forced ? start_packets(reader) : start_log(reader);
    reader->backlog.out_of_memory = !started;
    return started;
}

capture_reader_t *capture_reader_open(const char *path, const char *format, problem_t *problem) {
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    if (format_named(format) == NULL) {
        problem_set(problem, "there is no input format '%s': choose from %s", format,
                    CAPTURE_INPUT_FORMATS);
        return NULL;
    }
    capture_reader_t *reader = calloc(1, sizeof *reader);
    if (reader == NULL || (reader->name = strdup(name)) == NULL) {
        free(reader);
        problem_set(problem, "cannot read %s: out of memory", name);
        return NULL;
    }
    reader->format = format_named(format);
    reader->step = recognise;
    if (!source_open(&reader->source, path, problem)) {
        problem_prefix(problem, "cannot read %s", name);
        capture_reader_close(reader);
        return NULL;
    }
    return reader;
}

void capture_reader_close(capture_reader_t *reader) {
    if (reader != NULL) {
        dissector_free(reader->dissector);
        free(reader->file);
        free(reader->log);
        free(reader->text);
        backlog_free(&reader->backlog);
        source_close(&reader->source);
        free(reader->name);
        free(reader);
    }
}

static bool has_traffic(const capture_reader_t *reader) {
    return !backlog_is_empty(&reader->backlog) &&
           (reader->log == NULL || reader->log->tally.proven);
}

const hart_traffic_t *capture_reader_next(capture_reader_t *reader) {
    while (!has_traffic(reader)) {
        if (reader->step == NULL || reader->backlog.out_of_memory) {
            return NULL;
        }
        if (!reader->step(reader)) {
            reader->step = NULL;
        }
    }
    reader->gave_traffic = true;
    return backlog_take(&reader->backlog);
}

bool reader_has_packets(const capture_reader_t *reader) {
    return reader->file != NULL;
}

bool reader_next_packet(capture_reader_t *reader, packet_t *packet) {
    if (reader->step == recognise && !recognise(reader)) {
        return false;
    }
    packet_result_t result = reader->file != NULL ? PACKET_SKIPPED_DAMAGE : PACKET_END;
    while (result == PACKET_SKIPPED_DAMAGE) {
        result = packet_file_next(reader->file, packet);
    }
    return result == PACKET_READ;
}

static void describe_packets(const capture_reader_t *reader, text_t *text) {
    const dissector_counts_t *counts = &reader->dissector->counts;
    text_add_format(text,
                    "a %s capture of %" PRIu64 " packet%s (%" PRIu64 " UDP, %" PRIu64
                    " TCP), none of them HART-IP",
                    reader->file->is_pcapng ? "pcapng" : "pcap", counts->packets,
                    counts->packets == 1 ? "" : "s", counts->udp, counts->tcp);
    if (counts->of_unknown_link > 0) {
        text_add_format(text, "; %" PRIu64 " have link type %u, which hartcheck does not read",
                        counts->of_unknown_link, counts->unknown_link_type);
    }
    if (counts->snapped > 0) {
        text_add_format(text, "; %" PRIu64 " were not captured in full", counts->snapped);
    }
}

static void describe_text(const capture_reader_t *reader, text_t *text) {
    uint64_t lines = reader->text->lines.number;
    uint64_t bytes = reader->log->tally.bytes;
    if (reader->text->is_recording) {
        text_add(text, "a recording in which nothing was heard");
        return;
    }
    text_add_format(text, "text of %" PRIu64 " line%s, with ", lines, lines == 1 ? "" : "s");
    if (bytes == 0) {
        text_add(text, "no bytes written in hex or decimal");
    } else {
        text_add_format(text,
                        "%" PRIu64 " bytes written in %s that form no frame (--input-format "
                        "says how to read them)",
                        bytes, reader->text->free_form.runs.radix.decimal ? "decimal" : "hex");
    }
}

static void describe(const capture_reader_t *reader, text_t *text) {
    if (reader->content == CONTENT_EMPTY) {
        text_add(text, "an empty file");
    } else if (reader->content == CONTENT_FOREIGN) {
        text_add(text, reader->foreign_name);
    } else if (reader->content == CONTENT_TEXT) {
        describe_text(reader, text);
    } else if (reader->content == CONTENT_RAW) {
        text_add_format(text,
                        "%" PRIu64 " bytes of binary data that form no frame (if they are from a "
                        "serial port, check for 1200 bit/s and odd parity)",
                        reader->source.offset);
    } else {
        describe_packets(reader, text);
    }
    if (reader->source.faults > 0) {
        text_add_format(text, "; %s", reader->source.first_fault.message);
    }
}

capture_outcome_t capture_reader_outcome(const capture_reader_t *reader, problem_t *problem) {
    const source_t *source = &reader->source;
    if (source->unreadable || reader->backlog.out_of_memory) {
        problem_set(problem, "cannot read %s: %s", reader->name,
                    source->unreadable ? source->first_fault.message : "out of memory");
        return CAPTURE_UNREADABLE;
    }
    if (!reader->gave_traffic) {
        text_t looks = {0};
        describe(reader, &looks);
        problem_set(problem, "no HART traffic in %s: it looks like %s", reader->name,
                    text_string(&looks));
        text_free(&looks);
        return CAPTURE_NO_HART;
    }
    if (source->faults == 1) {
        problem_set(problem, "%s: %s", reader->name, source->first_fault.message);
    } else if (source->faults > 1) {
        problem_set(problem, "%s: %s (the first of %" PRIu64 " faults)", reader->name,
                    source->first_fault.message, source->faults);
    }
    return source->faults > 0 ? CAPTURE_DAMAGED : CAPTURE_COMPLETE;
}

double capture_reader_progress(const capture_reader_t *reader) {
    const source_t *source = &reader->source;
    if (source->file_size == 0) {
        return -1;
    }
    return source->file_read < source->file_size
               ? (double)source->file_read / (double)source->file_size
               : 1;
}

void capture_reader_on_wait(capture_reader_t *reader, void (*waiting)(void *context),
                            void *context) {
    reader->source.waiting = waiting;
    reader->source.waiting_context = context;
}
