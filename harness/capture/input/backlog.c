#include "input/backlog.h"

#include <stdlib.h>

struct backlog_entry {
    hart_traffic_t traffic;
    hart_session_t session;
    size_t stored_at; /* its bytes, then any character errors, then any note */
};

static bool make_room(backlog_t *backlog) {
    size_t capacity = backlog->capacity == 0 ? 16 : backlog->capacity * 2;
    backlog_entry_t *entries = realloc(backlog->entries, capacity * sizeof *entries);
    if (entries == NULL) {
        return false;
    }
    backlog->entries = entries;
    backlog->capacity = capacity;
    return true;
}

void backlog_add(backlog_t *backlog, const hart_traffic_t *traffic) {
    if (backlog_is_empty(backlog)) {
        backlog_clear(backlog);
    }
    size_t length = traffic->bytes.length;
    size_t note_size = traffic->note != NULL ? strlen(traffic->note) + 1 : 0;
    if ((backlog->count == backlog->capacity && !make_room(backlog)) ||
        !text_reserve(&backlog->storage, 2 * length + note_size)) {
        backlog->out_of_memory = true;
        return;
    }
    backlog_entry_t *entry = &backlog->entries[backlog->count++];
    entry->traffic = *traffic;
    entry->stored_at = backlog->storage.length;
    if (traffic->session != NULL) {
        entry->session = *traffic->session;
    }
    if (length > 0) {
        text_add_span(&backlog->storage, (const char *)traffic->bytes.data, length);
    }
    if (traffic->character_errors != NULL) {
        text_add_span(&backlog->storage, (const char *)traffic->character_errors, length);
    }
    if (traffic->note != NULL) {
        text_add_span(&backlog->storage, traffic->note, note_size);
    }
}

const hart_traffic_t *backlog_take(backlog_t *backlog) {
    if (backlog_is_empty(backlog)) {
        return NULL;
    }
    backlog_entry_t *entry = &backlog->entries[backlog->taken++];
    hart_traffic_t *traffic = &entry->traffic;
    const char *stored = backlog->storage.data + entry->stored_at;
    traffic->bytes.data = (const uint8_t *)stored;
    stored += traffic->bytes.length;
    if (traffic->character_errors != NULL) {
        traffic->character_errors = (const uint8_t *)stored;
        stored += traffic->bytes.length;
    }
    if (traffic->note != NULL) {
        traffic->note = stored;
    }
    if (traffic->session != NULL) {
        traffic->session = &entry->session;
    }
    return traffic;
}

void backlog_clear(backlog_t *backlog) {
    backlog->count = 0;
    backlog->taken = 0;
    backlog->storage.length = 0;
}

void backlog_free(backlog_t *backlog) {
    free(backlog->entries);
    text_free(&backlog->storage);
}
