/* Requests whose answers may still come: the other master's, and our own that timed out. Frames
 * have no sequence number, so only this keeps such an answer from passing for the next one. */
#ifndef LINK_TOKEN_DEBTS_H
#define LINK_TOKEN_DEBTS_H

#include "hartcheck/frame.h"

#define MAX_DEBTS 8

/* Start from all zeros. */
typedef struct {
    struct {
        hart_frame_t request; /* its address and command; the bytes are gone */
        int64_t lapses_ns;
    } items[MAX_DEBTS];
    size_t next;
} debts_t;

void debts_add(debts_t *debts, const hart_frame_t *request, int64_t now_ns);
/* Whether the frame answers one of them, which is then forgotten. */
bool debts_settle(debts_t *debts, const hart_frame_t *answer, int64_t now_ns);

#endif
