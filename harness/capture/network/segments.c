#include "network/segments.h"

#include "network/stream.h"
#include "support/clock.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <utlist.h>

/* Bytes that the other end has acknowledged can only have been overtaken inside the capture. Others
 * may yet be sent again. */
#define PATIENCE_IF_ACKNOWLEDGED_NS NS_PER_SECOND
#define PATIENCE_NS (30 * NS_PER_SECOND)
/* Sequence numbers wrap, so one is before another if it is at most this far behind. */
#define SEQUENCE_REACH (UINT32_C(1) << 24)

struct held_segment {
    held_segment_t *prev, *next;
    int sender;
    segment_t segment;
    uint8_t bytes[];
};

static inline bool is_at_or_before(uint32_t sequence, uint32_t other) {
    return other - sequence < SEQUENCE_REACH;
}

static inline bool is_before(uint32_t sequence, uint32_t other) {
    return sequence != other && is_at_or_before(sequence, other);
}

static inline uint32_t end_of(const segment_t *segment) {
    return segment->sequence + (uint32_t)(segment->payload.length + segment->missing) +
           (segment->flags & TCP_FIN ? 1 : 0);
}

static inline bool is_due(const flow_t *flow, int sender, const segment_t *segment) {
    return is_at_or_before(segment->sequence, flow->sides[sender].next_sequence);
}

/* Whether its sender had received bytes that we have not seen yet. */
static inline bool answers_unseen(const flow_t *flow, int sender, const segment_t *segment) {
    const flow_side_t *peer = &flow->sides[!sender];
    return flow->sides[sender].acknowledges && (segment->flags & TCP_ACK) != 0 &&
           is_before(peer->next_sequence, segment->acknowledged) &&
           !is_at_or_before(segment->acknowledged, peer->reported_until);
}

static inline bool is_ready(const flow_t *flow, int sender, const segment_t *segment) {
    return is_due(flow, sender, segment) && !answers_unseen(flow, sender, segment);
}

/* Whose missing bytes a segment waits for. */
static int lacking_side(const flow_t *flow, const held_segment_t *held) {
    return is_due(flow, held->sender, &held->segment) ? !held->sender : held->sender;
}

static void deliver(flows_t *flows, flow_t *flow, int sender, const segment_t *segment) {
    flow_side_t *side = &flow->sides[sender];
    if (is_at_or_before(end_of(segment), side->next_sequence)) {
        return;
    }
    size_t repeated = side->next_sequence - segment->sequence;
    side->next_sequence = end_of(segment);
    side->stamp = segment->stamp;
    stream_add(flows, flow, sender, hart_bytes_from(segment->payload, repeated));
    if (segment->missing > 0 && !flow->encrypted) {
        const char *snapped = "the capture kept only the start of this packet";
        bool shows_in_message = side->partial_length > 0;
        stream_break(flows, flow, sender, snapped);
        if (!shows_in_message) {
            flows_emit(flows, flow, sender, HART_TRAFFIC_LOSS, (hart_bytes_t){0}, snapped);
        }
    }
    if (segment->flags & TCP_FIN) {
        stream_break(flows, flow, sender, NULL);
        side->finished = true;
        if (flow->sides[!sender].finished) {
            flows_end_session(flows, flow, sender, "the connection was closed");
        }
    }
}

static void report_loss(flows_t *flows, flow_t *flow, int side_index, uint32_t until,
                        packet_stamp_t stamp) {
    flow_side_t *side = &flow->sides[side_index];
    stream_break(flows, flow, side_index, "the capture lacks the rest of this message");
    if (!is_at_or_before(until, side->reported_until) && !flow->encrypted) {
        char note[80];
        snprintf(note, sizeof note, "the capture lacks %" PRIu32 " bytes that the %s sent",
                 until - side->next_sequence, side_index == flow->client ? "client" : "server");
        side->stamp = stamp;
        flows_emit(flows, flow, side_index, HART_TRAFFIC_LOSS, (hart_bytes_t){0}, note);
        side->reported_until = until;
    }
}

/* The held segment of a side that comes first in its stream. NULL if it has none. */
static held_segment_t *nearest_held(const flow_t *flow, int sender) {
    uint32_t origin = flow->sides[sender].next_sequence - (SEQUENCE_REACH - 1);
    held_segment_t *nearest = NULL;
    for (held_segment_t *held = flow->held; held != NULL; held = held->next) {
        if (held->sender == sender && (nearest == NULL || held->segment.sequence - origin <
                                                              nearest->segment.sequence - origin)) {
            nearest = held;
        }
    }
    return nearest;
}

static void release(flows_t *flows, flow_t *flow, held_segment_t *held) {
    DL_DELETE(flow->held, held);
    flow->held_count--;
    flow->held_bytes -= held->segment.payload.length;
    flows->buffered -= sizeof *held + held->segment.payload.length;
    if (flow->held == NULL) {
        DL_DELETE2(flows->waiting, flow, prev_waiting, next_waiting);
    }
    deliver(flows, flow, held->sender, &held->segment);
    free(held);
}

static bool is_overdue(const flows_t *flows, const flow_t *flow, int lacking, int64_t now_ns) {
    const flow_side_t *side = &flow->sides[lacking];
    bool acknowledged =
        flow->sides[!lacking].acknowledges && is_before(side->next_sequence, side->acknowledged);
    int64_t patience_ns = acknowledged ? PATIENCE_IF_ACKNOWLEDGED_NS : PATIENCE_NS;
    return flow->held_count > SEGMENTS_MAX_HELD || flow->held_bytes > SEGMENTS_MAX_HELD_BYTES ||
           flows->buffered > FLOWS_MAX_BUFFERED ||
           flow->held->segment.stamp.time_ns + patience_ns < now_ns;
}

/* The segment to hand on next: the oldest, or one that it has to wait for. */
static held_segment_t *next_in_order(const flow_t *flow) {
    held_segment_t *held = flow->held;
    /* Two that wait for each other, which takes wrong numbers, end the search. */
    for (int step = 0; step < 3 && !is_ready(flow, held->sender, &held->segment); step++) {
        held_segment_t *needed = nearest_held(flow, lacking_side(flow, held));
        if (needed == NULL || !is_due(flow, needed->sender, &needed->segment)) {
            break;
        }
        held = needed;
    }
    return held;
}

/* Stops waiting for the bytes that keep this segment back. */
static void give_up(flows_t *flows, flow_t *flow, const held_segment_t *held) {
    int lacking = lacking_side(flow, held);
    flow_side_t *side = &flow->sides[lacking];
    const held_segment_t *nearest = nearest_held(flow, lacking);
    bool has_gap = nearest != NULL && !is_due(flow, lacking, &nearest->segment) &&
                   (lacking == held->sender ||
                    is_before(nearest->segment.sequence, held->segment.acknowledged));
    if (has_gap) {
        report_loss(flows, flow, lacking, nearest->segment.sequence, nearest->segment.stamp);
        side->hole_start = side->next_sequence;
        side->hole_end = side->next_sequence = nearest->segment.sequence;
    } else {
        report_loss(flows, flow, lacking, held->segment.acknowledged, held->segment.stamp);
        side->reported_until = held->segment.acknowledged;
    }
}

void segments_expire(flows_t *flows, flow_t *flow, int64_t now_ns) {
    while (flow->held != NULL) {
        held_segment_t *held = next_in_order(flow);
        if (!is_ready(flow, held->sender, &held->segment)) {
            if (!is_overdue(flows, flow, lacking_side(flow, held), now_ns)) {
                return;
            }
            give_up(flows, flow, held);
        }
        if (is_ready(flow, held->sender, &held->segment)) {
            release(flows, flow, held);
        }
    }
}

void segments_flush(flows_t *flows, flow_t *flow, const char *loss) {
    segments_expire(flows, flow, INT64_MAX);
    stream_break(flows, flow, 0, loss);
    stream_break(flows, flow, 1, loss);
}

static void hold(flows_t *flows, flow_t *flow, int sender, const segment_t *segment) {
    held_segment_t *held = malloc(sizeof *held + segment->payload.length);
    if (held == NULL) {
        flows->backlog->out_of_memory = true;
        return;
    }
    *held = (held_segment_t){.sender = sender, .segment = *segment};
    memcpy(held->bytes, segment->payload.data, segment->payload.length);
    held->segment.payload.data = held->bytes;
    if (flow->held == NULL) {
        DL_APPEND2(flows->waiting, flow, prev_waiting, next_waiting);
    }
    DL_APPEND(flow->held, held);
    flow->held_count++;
    flow->held_bytes += segment->payload.length;
    flows->buffered += sizeof *held + segment->payload.length;
}

/* A segment from before the next byte is a repeat, unless it falls where the capture had a hole. */
static void take_late(flows_t *flows, flow_t *flow, int sender, const segment_t *segment) {
    flow_side_t *side = &flow->sides[sender];
    if (!is_at_or_before(side->hole_start, segment->sequence) ||
        !is_before(segment->sequence, side->hole_end)) {
        return;
    }
    size_t room = side->hole_end - segment->sequence;
    side->stamp = segment->stamp;
    stream_add_late(flows, flow, sender, hart_bytes_slice(segment->payload, 0, room));
    if (segment->payload.length >= room) {
        side->hole_end = segment->sequence;
    } else {
        side->hole_start = end_of(segment);
    }
}

static void start_side(flow_t *flow, int sender, const segment_t *segment) {
    flow_side_t *side = &flow->sides[sender];
    side->started = true;
    side->saw_start = (segment->flags & TCP_SYN) != 0;
    side->first_sequence = side->next_sequence = side->reported_until = segment->sequence;
    side->hole_end = segment->sequence;
    side->hole_start = segment->sequence - (side->saw_start ? 0 : UINT16_MAX);
    side->after_loss = !side->saw_start;
    side->aligned = side->saw_start && flow_is_expected(flow);
    if (side->saw_start) {
        flow->knows_client = true;
        flow->client = segment->flags & TCP_ACK ? !sender : sender;
    }
}

static void note_acknowledgement(flow_t *flow, int sender, const segment_t *segment) {
    flow_side_t *peer = &flow->sides[!sender];
    if (segment->flags & TCP_ACK && peer->started) {
        peer->acknowledged = segment->acknowledged;
        flow->sides[sender].acknowledges |= segment->acknowledged == peer->next_sequence;
    }
}

static void end_connection(flows_t *flows, flow_t *flow, int sender, const segment_t *segment,
                           const char *note) {
    segments_flush(flows, flow, NULL);
    flow->sides[0].finished = flow->sides[1].finished = true;
    flow->sides[sender].stamp = segment->stamp;
    flows_end_session(flows, flow, sender, note);
}

/* A SYN may be repeated, but its ports may also be used again, even with the same numbers. */
static bool is_new_connection(const flow_t *flow, int sender, const segment_t *syn) {
    const flow_side_t *side = &flow->sides[sender];
    return side->started && (syn->sequence != side->first_sequence || side->finished);
}

static flow_t *flow_for(flows_t *flows, const ip_packet_t *ip, const segment_t *segment,
                        int *sender) {
    flow_t *flow = flows_find(flows, ip, segment, sender);
    bool opens = (segment->flags & TCP_SYN) != 0;
    if (flow != NULL && opens && is_new_connection(flow, *sender, segment)) {
        end_connection(flows, flow, *sender, segment, "a new connection took its ports");
        flows_remove(flows, flow);
        flow = NULL;
    }
    if (flow == NULL && (opens || segment->payload.length > 0)) {
        *sender = 0;
        return flows_add(flows, ip, segment);
    }
    return flow;
}

void segments_add(flows_t *flows, const ip_packet_t *ip, const segment_t *captured) {
    segment_t segment = *captured;
    segment.sequence += segment.flags & TCP_SYN ? 1 : 0;
    int sender = 0;
    flow_t *flow = flow_for(flows, ip, &segment, &sender);
    if (flow == NULL || flow->foreign) {
        return;
    }
    if (segment.flags & TCP_RST) {
        end_connection(flows, flow, sender, &segment, "the connection was reset");
        return;
    }
    flow_side_t *side = &flow->sides[sender];
    if (!side->started) {
        start_side(flow, sender, &segment);
    }
    note_acknowledgement(flow, sender, &segment);
    if (end_of(&segment) == segment.sequence) {
        return;
    }
    if (is_before(segment.sequence, side->next_sequence)) {
        take_late(flows, flow, sender, &segment);
    }
    if (flow->held == NULL && is_ready(flow, sender, &segment)) {
        deliver(flows, flow, sender, &segment);
    } else if (!is_at_or_before(end_of(&segment), side->next_sequence)) {
        hold(flows, flow, sender, &segment);
        segments_expire(flows, flow, segment.stamp.time_ns);
    }
}
