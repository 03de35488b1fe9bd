#include "reading.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char scratch_path[256];
static text_t summary;

__attribute__((destructor)) static void clean_up(void) {
    unlink(scratch_path);
    text_free(&summary);
}

const char *scratch_file(const char *suffix) {
    unlink(scratch_path);
    snprintf(scratch_path, sizeof scratch_path, "/tmp/hartcheck-XXXXXX%s", suffix);
    int descriptor = mkstemps(scratch_path, (int)strlen(suffix));
    REQUIRE(descriptor >= 0);
    close(descriptor);
    return scratch_path;
}

static void sum_up(const hart_traffic_t *traffic) {
    static const char *const words[] = {[HART_TRAFFIC_NOISE] = "noise:",
                                        [HART_TRAFFIC_LOSS] = "loss",
                                        [HART_TRAFFIC_ENCRYPTED] = "encrypted",
                                        [HART_TRAFFIC_CLOSED] = "closed"};
    text_add(&summary, summary.length > 0 ? " " : "");
    if (traffic->kind == HART_TRAFFIC_FRAME) {
        text_add_format(&summary, "%u*", traffic->preambles);
    } else if (traffic->kind == HART_TRAFFIC_HARTIP) {
        text_add(&summary, traffic->from_server ? "<" : ">");
    } else {
        text_add(&summary, words[traffic->kind]);
    }
    text_add_hex(&summary, traffic->bytes.data, traffic->bytes.length, 0);
}

static void keep(reading_t *reading, const hart_traffic_t *traffic) {
    static hart_session_t sessions[READING_KEPT_ITEMS];
    static uint8_t errors[READING_KEPT_ITEMS][64];
    static char notes[READING_KEPT_ITEMS][128];
    size_t index = reading->count;
    hart_traffic_t *item = &reading->items[index];
    *item = *traffic;
    item->bytes.data = NULL;
    if (traffic->session != NULL) {
        sessions[index] = *traffic->session;
        item->session = &sessions[index];
    }
    if (traffic->character_errors != NULL) {
        size_t length =
            traffic->bytes.length < sizeof errors[0] ? traffic->bytes.length : sizeof errors[0];
        item->character_errors = memcpy(errors[index], traffic->character_errors, length);
    }
    if (traffic->note != NULL) {
        snprintf(notes[index], sizeof notes[0], "%s", traffic->note);
        item->note = notes[index];
    }
}

const reading_t *read_path(const char *path, const char *format) {
    static reading_t reading;
    reading = (reading_t){0};
    summary.length = 0;
    capture_reader_t *reader = capture_reader_open(path, format, &reading.problem);
    REQUIRE(reader != NULL);
    for (const hart_traffic_t *traffic; (traffic = capture_reader_next(reader)) != NULL;
         reading.count++) {
        sum_up(traffic);
        if (reading.count < READING_KEPT_ITEMS) {
            keep(&reading, traffic);
        }
    }
    reading.outcome = capture_reader_outcome(reader, &reading.problem);
    capture_reader_close(reader);
    reading.summary = text_string(&summary);
    return &reading;
}

const reading_t *read_content(hart_bytes_t content, const char *format) {
    const char *path = scratch_file("");
    FILE *file = fopen(path, "wb");
    REQUIRE(file != NULL);
    CHECK_INT(content.length > 0 ? fwrite(content.data, 1, content.length, file) : 0,
              content.length);
    fclose(file);
    return read_path(path, format);
}

const reading_t *read_text(const char *text) {
    return read_content((hart_bytes_t){(const uint8_t *)text, strlen(text)}, NULL);
}

const reading_t *read_buffer(const text_t *buffer) {
    return read_content((hart_bytes_t){(const uint8_t *)buffer->data, buffer->length}, NULL);
}
