#include "delayed.h"

#include "settings.h"

static bool is_same(const master_request_t *a, const master_request_t *b) {
    return a->command == b->command && a->other_master == b->other_master && a->to == b->to &&
           a->address == b->address && hart_bytes_equal(a->data, b->data);
}

static void remember(delayed_t *delayed, const master_request_t *request) {
    for (size_t i = 0; i < DELAYED_MAX; i++) {
        delayed_request_t *item = &delayed->items[i];
        if (!item->waiting) {
            hart_writer_t data = hart_writer_on(item->data, sizeof item->data);
            hart_put_bytes(&data, request->data);
            item->request = (master_request_t){
                .command = request->command,
                .data = hart_writer_bytes(&data),
                .extended = request->extended,
                .other_master = request->other_master,
                .to = request->to,
                .address = request->address,
            };
            item->waiting = true;
            return;
        }
    }
}

/* Whether this answer shows that the device no longer holds the waiting request. */
static bool ends(const master_request_t *waiting, const master_request_t *request, uint8_t code) {
    if (code == HART_CODE_SUCCESS && request->command == FLUSH_DELAYED_RESPONSES) {
        return waiting->other_master == request->other_master;
    }
    return (code == HART_CODE_SUCCESS && request->command == RESET_DEVICE) ||
           is_same(waiting, request);
}

void delayed_observe(delayed_t *delayed, const master_request_t *request,
                     const master_reply_t *reply) {
    uint8_t code = reply->frame.code;
    if (!reply->has_frame || request->raw.length > 0 || hart_frame_is_comm_error(&reply->frame) ||
        code == HART_CODE_BUSY || code == HART_CODE_DR_CONFLICT) {
        return;
    }
    for (size_t i = 0; i < DELAYED_MAX; i++) {
        delayed_request_t *item = &delayed->items[i];
        item->waiting = item->waiting && !ends(&item->request, request, code);
    }
    /* One that the master has followed in vain is not followed a second time. */
    bool is_running = code == HART_CODE_DR_INITIATED || code == HART_CODE_DR_RUNNING;
    if (is_running && reply->outcome == MASTER_ANSWERED) {
        remember(delayed, request);
    }
}

void delayed_forget(delayed_t *delayed) {
    for (size_t i = 0; i < DELAYED_MAX; i++) {
        delayed->items[i].waiting = false;
    }
}

void delayed_collect(delayed_t *delayed, master_t *master) {
    for (size_t i = 0; i < DELAYED_MAX; i++) {
        master_reply_t reply;
        problem_t ignored; /* restoring reports what this leaves undone */
        if (delayed->items[i].waiting) {
            master_transact(master, &delayed->items[i].request, &reply, &ignored);
        }
    }
    delayed_forget(delayed);
}
