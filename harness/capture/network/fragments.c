#include "network/fragments.h"

#include <stdlib.h>

#define MAX_DATAGRAM 65536
#define UNIT 8 /* fragment offsets count in these */

struct fragments_datagram {
    ip_packet_t first_seen;
    packet_stamp_t stamp;
    size_t length;      /* 0 until the last fragment has come */
    size_t whole_units; /* from the start, with no hole */
    bool has_unit[MAX_DATAGRAM / UNIT + 1];
    uint8_t bytes[];
};

static bool belongs_to(const fragments_datagram_t *datagram, const ip_packet_t *ip) {
    const ip_packet_t *known = &datagram->first_seen;
    return known->id == ip->id && known->ipv6 == ip->ipv6 && known->protocol == ip->protocol &&
           ip_address_equal(known->source, ip->source) &&
           ip_address_equal(known->destination, ip->destination);
}

static bool is_whole(const fragments_datagram_t *datagram) {
    return datagram->length != 0 && datagram->whole_units * UNIT >= datagram->length;
}

static void release(fragments_t *fragments, size_t index) {
    fragments_datagram_t *datagram = fragments->datagrams[index];
    fragments->count--;
    for (size_t i = index; i < fragments->count; i++) {
        fragments->datagrams[i] = fragments->datagrams[i + 1];
    }
    ip_packet_t ip = datagram->first_seen;
    ip.fragment_offset = 0;
    ip.more_fragments = false;
    size_t present = is_whole(datagram) ? datagram->length : datagram->whole_units * UNIT;
    ip.payload = (hart_bytes_t){datagram->bytes, present};
    /* Only UDP states its own length; of TCP the sequence numbers will show the rest. */
    ip.missing = datagram->length != 0         ? datagram->length - present
                 : ip.protocol == PROTOCOL_UDP ? MAX_DATAGRAM - present
                                               : 0;
    if (packet_skip_extensions(&ip) && !packet_is_fragment(&ip)) {
        fragments->receive(fragments->context, &ip, datagram->stamp);
    }
    free(datagram);
}

static void store(fragments_datagram_t *datagram, const ip_packet_t *ip) {
    size_t end = ip->fragment_offset + ip->payload.length;
    bool is_last = !ip->more_fragments && ip->missing == 0;
    memcpy(datagram->bytes + ip->fragment_offset, ip->payload.data, ip->payload.length);
    if (is_last) {
        datagram->length = end;
        memset(datagram->bytes + end, 0, UNIT);
    }
    size_t end_unit = (is_last ? end + UNIT - 1 : end) / UNIT;
    for (size_t unit = ip->fragment_offset / UNIT; unit < end_unit; unit++) {
        datagram->has_unit[unit] = true;
    }
    while (datagram->has_unit[datagram->whole_units]) {
        datagram->whole_units++;
    }
}

bool fragments_add(fragments_t *fragments, const ip_packet_t *ip, packet_stamp_t stamp) {
    if (ip->fragment_offset + ip->payload.length > MAX_DATAGRAM) {
        return true;
    }
    size_t index = 0;
    while (index < fragments->count && !belongs_to(fragments->datagrams[index], ip)) {
        index++;
    }
    if (index == FRAGMENTS_MAX_DATAGRAMS) {
        release(fragments, 0);
        index--;
    }
    if (index == fragments->count) {
        fragments_datagram_t *added = malloc(sizeof *added + MAX_DATAGRAM + UNIT);
        if (added == NULL) {
            return false;
        }
        *added = (fragments_datagram_t){.first_seen = *ip, .stamp = stamp};
        fragments->datagrams[fragments->count++] = added;
    }
    fragments_datagram_t *datagram = fragments->datagrams[index];
    store(datagram, ip);
    if (is_whole(datagram)) {
        datagram->stamp = stamp;
        release(fragments, index);
    }
    return true;
}

void fragments_expire(fragments_t *fragments, int64_t before_ns) {
    while (fragments->count > 0 && fragments->datagrams[0]->stamp.time_ns < before_ns) {
        release(fragments, 0);
    }
}

void fragments_free(fragments_t *fragments) {
    while (fragments->count > 0) {
        free(fragments->datagrams[--fragments->count]);
    }
}
