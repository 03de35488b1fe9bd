#include "network/stream.h"

#include "network/evidence.h"

#include <stdlib.h>

/* A connection that was joined late is another protocol's if this much shows no message. */
#define MAX_SKIPPED_OF_STRANGER 4096

typedef struct {
    flows_t *flows;
    flow_t *flow;
    int sender;
    flow_side_t *side;
    bool no_more; /* nothing will complete a half message */
    const char *loss;
} cut_t;

static void emit(const cut_t *cut, hart_traffic_kind_t kind, hart_bytes_t bytes, const char *note) {
    flows_emit(cut->flows, cut->flow, cut->sender, kind, bytes, note);
}

/* Where a message is due, an odd header is still one if its length agrees with what was sent. */
static inline bool is_header(hart_bytes_t bytes) {
    size_t stated = evidence_stated_length(bytes);
    hartip_message_t message;
    if (stated == bytes.length) {
        return true;
    }
    return hartip_parse(bytes, &message) != HART_PARSE_INVALID && hartip_is_plausible(&message);
}

/* Other protocols hold bytes with the shape of a short message, so for a stranger shape counts
 * only at the start of a segment, with nothing foreign behind it. */
static bool convinces(const cut_t *cut, hart_bytes_t bytes, size_t at, evidence_t evidence) {
    if (evidence == EVIDENCE_SO_FAR) {
        return !cut->no_more;
    }
    if (evidence != EVIDENCE_SHAPE || flow_is_expected(cut->flow)) {
        return evidence != EVIDENCE_NONE;
    }
    hart_bytes_t behind = hart_bytes_from(bytes, evidence_stated_length(bytes));
    return at == 0 && evidence_of_message(behind) != EVIDENCE_NONE;
}

/* Skips to where a message starts, or may once more bytes have come. */
static hart_bytes_t align(const cut_t *cut, hart_bytes_t bytes) {
    size_t at = 0;
    evidence_t evidence = EVIDENCE_NONE;
    for (; at < bytes.length; at++) {
        evidence = evidence_of_message(hart_bytes_from(bytes, at));
        if (convinces(cut, bytes, at, evidence)) {
            break;
        }
    }
    flow_side_t *side = cut->side;
    if (at > 0) {
        emit(cut, HART_TRAFFIC_NOISE, hart_bytes_slice(bytes, 0, at),
             side->after_loss ? "part of a message whose start the capture lacks" : cut->loss);
        side->skipped += at;
        bool from_start = side->saw_start && !side->after_loss;
        cut->flow->foreign =
            !flow_is_expected(cut->flow) && (from_start || side->skipped > MAX_SKIPPED_OF_STRANGER);
    }
    side->aligned = at < bytes.length && evidence != EVIDENCE_SO_FAR;
    side->after_loss &= !side->aligned;
    return hart_bytes_from(bytes, at);
}

/* Returns what has to wait for more bytes. */
static hart_bytes_t cut_messages(const cut_t *cut, hart_bytes_t bytes) {
    flow_t *flow = cut->flow;
    while (bytes.length > 0 && !flow->foreign) {
        if (evidence_of_encryption(bytes) && flow_is_expected(flow)) {
            flow->encrypted = true;
            emit(cut, HART_TRAFFIC_ENCRYPTED, (hart_bytes_t){0}, "TLS");
            break;
        }
        if (cut->side->aligned && bytes.length < HARTIP_HEADER_LENGTH) {
            return bytes;
        }
        if (!cut->side->aligned || !is_header(bytes)) {
            bytes = align(cut, bytes);
        }
        size_t stated = evidence_stated_length(bytes);
        if (flow->foreign) {
            break;
        }
        if (!cut->side->aligned || stated > bytes.length) {
            return bytes;
        }
        emit(cut, HART_TRAFFIC_HARTIP, hart_bytes_slice(bytes, 0, stated), NULL);
        bytes = hart_bytes_from(bytes, stated);
    }
    return (hart_bytes_t){0};
}

static hart_bytes_t partial_of(const flow_side_t *side) {
    return (hart_bytes_t){side->partial, side->partial_length};
}

/* Keeps the last `length` bytes of the half message. */
static void trim_partial(flows_t *flows, flow_side_t *side, size_t length) {
    if (length == side->partial_length) {
        return;
    }
    flows->buffered -= side->partial_length - length;
    memmove(side->partial, side->partial + side->partial_length - length, length);
    side->partial_length = length;
    uint8_t *smaller = length > 0 ? realloc(side->partial, length) : NULL;
    if (length == 0) {
        free(side->partial);
        side->partial = NULL;
    } else if (smaller != NULL) {
        side->partial = smaller;
    }
}

static void extend_partial(flows_t *flows, flow_side_t *side, hart_bytes_t bytes) {
    uint8_t *larger = realloc(side->partial, side->partial_length + bytes.length);
    if (larger == NULL) {
        flows->backlog->out_of_memory = true;
        return;
    }
    memcpy(larger + side->partial_length, bytes.data, bytes.length);
    side->partial = larger;
    side->partial_length += bytes.length;
    flows->buffered += bytes.length;
}

void stream_break(flows_t *flows, flow_t *flow, int sender, const char *loss) {
    flow_side_t *side = &flow->sides[sender];
    cut_t cut = {flows, flow, sender, side, true, loss};
    hart_bytes_t rest = flow->encrypted ? (hart_bytes_t){0} : partial_of(side);
    /* A snapped packet may be all that a capture has of any message. */
    side->aligned |= loss != NULL && rest.length >= HARTIP_HEADER_LENGTH &&
                     (flow_is_expected(flow) || side->saw_start) &&
                     evidence_of_message(rest) == EVIDENCE_SO_FAR;
    rest = cut_messages(&cut, rest);
    if (rest.length > 0) {
        bool has_header = rest.length >= HARTIP_HEADER_LENGTH;
        emit(&cut, has_header ? HART_TRAFFIC_HARTIP : HART_TRAFFIC_NOISE, rest, loss);
    }
    trim_partial(flows, side, 0);
    side->aligned = false;
    side->after_loss = loss != NULL;
}

void stream_add(flows_t *flows, flow_t *flow, int sender, hart_bytes_t bytes) {
    flow_side_t *side = &flow->sides[sender];
    /* A length that is too large must not swallow the messages behind it. */
    if (side->partial_length > 0 && evidence_is_one_message(bytes)) {
        stream_break(flows, flow, sender, NULL);
    }
    if (flow->foreign || flow->encrypted || bytes.length == 0) {
        return;
    }
    cut_t cut = {flows, flow, sender, side, false, NULL};
    if (side->partial_length > 0) {
        extend_partial(flows, side, bytes);
        trim_partial(flows, side, cut_messages(&cut, partial_of(side)).length);
    } else {
        hart_bytes_t rest = cut_messages(&cut, bytes);
        if (rest.length > 0) {
            extend_partial(flows, side, rest);
        }
    }
    if (side->partial_length > 0 && flows->buffered > FLOWS_MAX_BUFFERED) {
        stream_break(flows, flow, sender, "the limit of 4 MiB of unfinished messages was reached");
    }
}

void stream_add_late(flows_t *flows, flow_t *flow, int sender, hart_bytes_t bytes) {
    while (flow_is_session(flow) && !flow->encrypted &&
           evidence_of_message(bytes) >= EVIDENCE_SHAPE) {
        size_t stated = evidence_stated_length(bytes);
        flows_emit(flows, flow, sender, HART_TRAFFIC_HARTIP, hart_bytes_slice(bytes, 0, stated),
                   NULL);
        bytes = hart_bytes_from(bytes, stated);
    }
}
