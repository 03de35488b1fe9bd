#include "debts.h"

#include "link/exchange.h"
#include "support/clock.h"

#define LIFETIME_NS (5 * NS_PER_SECOND)

void debts_add(debts_t *debts, const hart_frame_t *request, int64_t now_ns) {
    debts->items[debts->next].request = *request;
    debts->items[debts->next].lapses_ns = now_ns + LIFETIME_NS;
    debts->next = (debts->next + 1) % MAX_DEBTS;
}

bool debts_settle(debts_t *debts, const hart_frame_t *answer, int64_t now_ns) {
    for (size_t i = 0; i < MAX_DEBTS; i++) {
        if (now_ns < debts->items[i].lapses_ns &&
            link_frame_answers(&debts->items[i].request, answer)) {
            debts->items[i].lapses_ns = 0;
            return true;
        }
    }
    return false;
}
