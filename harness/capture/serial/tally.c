#include "serial/tally.h"

#include "network/evidence.h"

#include <inttypes.h>
#include <stdio.h>

static void drop_kept_back(tally_t *tally) {
    char note[80];
    snprintf(note, sizeof note, "the first %" PRIu64 " bytes hold no sound frame, and are left out",
             tally->bytes);
    backlog_clear(tally->backlog);
    backlog_add(tally->backlog,
                &(hart_traffic_t){.kind = HART_TRAFFIC_LOSS, .packet = 1, .note = note});
    tally->frames = 0;
}

void tally_add(tally_t *tally, hart_traffic_t *traffic) {
    if (!tally->proven && tally->backlog->count >= TALLY_MAX_KEPT_BACK) {
        drop_kept_back(tally);
    }
    size_t length = traffic->preambles + traffic->bytes.length;
    traffic->packet = tally->frames + 1;
    tally->bytes += length;
    if (traffic->kind == HART_TRAFFIC_FRAME || traffic->kind == HART_TRAFFIC_HARTIP) {
        tally->frames++;
        tally->bytes_in_frames += length;
        bool is_telling = traffic->kind == HART_TRAFFIC_FRAME
                              ? traffic->preambles >= 2
                              : evidence_is_one_message(traffic->bytes);
        tally->telling_bytes += is_telling ? length : 0;
    }
    backlog_add(tally->backlog, traffic);
}

void tally_finish(tally_t *tally, uint64_t lines) {
    /* A long text with one hash or table that reads as a frame is still prose. */
    bool is_mostly_frames = tally->bytes_in_frames * 2 >= tally->bytes &&
                            lines <= 2 * (tally->frames + tally->telling_bytes);
    tally->proven |= tally->frames > 0 && is_mostly_frames;
}
