#include "network/dissector.h"

#include "network/datagrams.h"
#include "network/segments.h"
#include "support/clock.h"

#include <stdlib.h>

#define FRAGMENT_PATIENCE_NS (5 * NS_PER_SECOND)
#define EXPIRY_INTERVAL_NS (NS_PER_SECOND / 4)
/* A time this far back is a clock that was set, and not a packet out of order. */
#define CLOCK_STEP_NS (60 * NS_PER_SECOND)

static void forget(flows_t *flows, flow_t *flow) {
    segments_flush(flows, flow, "its session was forgotten before it was complete");
    int latest = flow->sides[1].stamp.number > flow->sides[0].stamp.number;
    flows_end_session(flows, flow, latest,
                      "forgotten, as the quietest of more sessions than can be followed at once");
    flows_remove(flows, flow);
}

static void add_datagram(void *context, const ip_packet_t *ip, packet_stamp_t stamp) {
    dissector_t *dissector = context;
    flows_t *flows = &dissector->flows;
    segment_t segment;
    if (!packet_parse_segment(ip, &segment)) {
        return;
    }
    segment.stamp = stamp;
    dissector->counts.snapped += segment.missing > 0;
    if (ip->protocol == PROTOCOL_TCP) {
        dissector->counts.tcp++;
        segments_add(flows, ip, &segment);
    } else {
        dissector->counts.udp++;
        datagrams_add(flows, ip, &segment);
    }
    while (flows->sessions.count > FLOWS_MAX_SESSIONS) {
        forget(flows, flows->sessions.quietest);
    }
    while (flows->strangers.count > FLOWS_MAX_STRANGERS) {
        forget(flows, flows->strangers.quietest);
    }
}

dissector_t *dissector_new(backlog_t *backlog) {
    dissector_t *dissector = calloc(1, sizeof *dissector);
    if (dissector != NULL) {
        dissector->flows.backlog = backlog;
        dissector->fragments = (fragments_t){.receive = add_datagram, .context = dissector};
    }
    return dissector;
}

void dissector_expire(dissector_t *dissector, int64_t now_ns) {
    if (now_ns < dissector->expired_at_ns + EXPIRY_INTERVAL_NS &&
        now_ns > dissector->expired_at_ns - CLOCK_STEP_NS) {
        return;
    }
    fragments_expire(&dissector->fragments, now_ns - FRAGMENT_PATIENCE_NS);
    flows_t *flows = &dissector->flows;
    for (flow_t *flow = flows->waiting, *next; flow != NULL; flow = next) {
        /* The rest wait for the next packet, so that few items are kept at a time. */
        if (!backlog_is_empty(flows->backlog)) {
            return;
        }
        next = flow->next_waiting;
        segments_expire(flows, flow, now_ns);
    }
    dissector->expired_at_ns = now_ns;
}

void dissector_add(dissector_t *dissector, const packet_t *packet) {
    dissector->counts.packets++;
    if (dissector->flows.waiting != NULL || dissector->fragments.count > 0) {
        dissector_expire(dissector, packet->stamp.time_ns);
    }
    hart_bytes_t ip_bytes;
    ip_packet_t ip;
    if (!packet_find_ip(packet, &ip_bytes) || !packet_parse_ip(ip_bytes, &ip)) {
        if (!packet_knows_link_type(packet->link_type)) {
            dissector->counts.of_unknown_link++;
            dissector->counts.unknown_link_type = packet->link_type;
        }
    } else if (!packet_is_fragment(&ip)) {
        add_datagram(dissector, &ip, packet->stamp);
    } else if (!fragments_add(&dissector->fragments, &ip, packet->stamp)) {
        dissector->flows.backlog->out_of_memory = true;
    }
}

bool dissector_finish_one(dissector_t *dissector) {
    fragments_expire(&dissector->fragments, INT64_MAX);
    flows_t *flows = &dissector->flows;
    flow_t *flow = flows->sessions.count > 0 ? flows->sessions.quietest : flows->strangers.quietest;
    if (flow == NULL) {
        return false;
    }
    segments_flush(flows, flow, "the capture ends inside this message");
    flows_remove(flows, flow);
    return true;
}

void dissector_free(dissector_t *dissector) {
    if (dissector != NULL) {
        fragments_free(&dissector->fragments);
        while (dissector_finish_one(dissector)) {
            backlog_clear(dissector->flows.backlog);
        }
        free(dissector);
    }
}
