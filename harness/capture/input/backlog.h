/* Items that were found and not yet handed out. One packet or line may give any number of them. */
#ifndef CAPTURE_BACKLOG_H
#define CAPTURE_BACKLOG_H

#include "hartcheck/traffic.h"
#include "support/text.h"

typedef struct backlog_entry backlog_entry_t;

/* Start from {0}. */
typedef struct {
    backlog_entry_t *entries;
    size_t capacity;
    size_t count;
    size_t taken;
    text_t storage; /* what the entries point to */
    bool out_of_memory;
} backlog_t;

/* Copies the item and all that it points to. */
void backlog_add(backlog_t *backlog, const hart_traffic_t *traffic);

/* The oldest item, valid until the next is added; NULL if there is none. */
const hart_traffic_t *backlog_take(backlog_t *backlog);

static inline bool backlog_is_empty(const backlog_t *backlog) {
    return backlog->taken == backlog->count;
}

void backlog_clear(backlog_t *backlog);
void backlog_free(backlog_t *backlog);

#endif
