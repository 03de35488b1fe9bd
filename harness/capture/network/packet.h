/* One captured packet, and its layers up to UDP or TCP. Checksums are not looked at: network cards
 * fill them in after the point of capture. */
#ifndef CAPTURE_PACKET_H
#define CAPTURE_PACKET_H

#include "hartcheck/traffic.h"

/* The link types of tcpdump.org, as files hold them. */
enum {
    LINKTYPE_NULL = 0,
    LINKTYPE_ETHERNET = 1,
    LINKTYPE_RAW_BSD = 12,
    LINKTYPE_RAW_OPENBSD = 14,
    LINKTYPE_RAW = 101,
    LINKTYPE_LOOP = 108,
    LINKTYPE_LINUX_SLL = 113,
    LINKTYPE_IPV4 = 228,
    LINKTYPE_IPV6 = 229,
    LINKTYPE_LINUX_SLL2 = 276,
};

enum {
    ETHERTYPE_IPV4 = 0x0800,
    ETHERTYPE_IPV6 = 0x86DD
};
enum {
    PROTOCOL_TCP = 6,
    PROTOCOL_UDP = 17
};
enum {
    TCP_FIN = 0x01,
    TCP_SYN = 0x02,
    TCP_RST = 0x04,
    TCP_PSH = 0x08,
    TCP_ACK = 0x10
};

typedef struct {
    uint64_t number;
    int64_t time_ns;
    bool has_time;
} packet_stamp_t;

typedef struct {
    packet_stamp_t stamp;
    uint16_t link_type;
    hart_bytes_t bytes;
} packet_t;

/* An IPv4 address fills the first four bytes, and the rest are zero. */
typedef struct {
    uint64_t words[2];
} ip_address_t;

typedef struct {
    bool ipv6;
    ip_address_t source;
    ip_address_t destination;
    uint8_t protocol;
    uint32_t id; /* the identification, or else the flow label */
    size_t fragment_offset;
    bool more_fragments;
    hart_bytes_t payload;
    size_t missing; /* bytes of payload that were not captured */
} ip_packet_t;

/* A UDP datagram or a TCP segment. */
typedef struct {
    packet_stamp_t stamp;
    uint16_t source_port;
    uint16_t destination_port;
    uint8_t flags;
    uint32_t sequence;
    uint32_t acknowledged;
    hart_bytes_t payload;
    size_t missing;
} segment_t;

bool packet_knows_link_type(uint16_t link_type);

/* What follows the link layer, if that is IP. */
bool packet_find_ip(const packet_t *packet, hart_bytes_t *ip_bytes);
bool packet_parse_ip(hart_bytes_t ip_bytes, ip_packet_t *ip);
/* Moves the payload past IPv6 extension headers, as far as the first fragment header. */
bool packet_skip_extensions(ip_packet_t *ip);
/* False for other protocols, among them ICMP, which may quote a message. Leaves `stamp` alone. */
bool packet_parse_segment(const ip_packet_t *ip, segment_t *segment);

static inline bool packet_is_fragment(const ip_packet_t *ip) {
    return ip->more_fragments || ip->fragment_offset != 0;
}

static inline bool ip_address_equal(ip_address_t a, ip_address_t b) {
    return a.words[0] == b.words[0] && a.words[1] == b.words[1];
}

#endif
