#include "network/packet.h"

enum {
    ETHERTYPE_VLAN = 0x8100,
    ETHERTYPE_OUTER_VLAN = 0x88A8,
    ETHERTYPE_OLD_OUTER_VLAN = 0x9100,
};

enum {
    PROTOCOL_HOP_OPTIONS = 0,
    PROTOCOL_ROUTING = 43,
    PROTOCOL_FRAGMENT = 44,
    PROTOCOL_AUTHENTICATION = 51,
    PROTOCOL_DESTINATION_OPTIONS = 60,
};

#define IPV4_HEADER_LENGTH 20
#define IPV6_HEADER_LENGTH 40
#define UDP_HEADER_LENGTH 8
#define TCP_HEADER_LENGTH 20

typedef struct {
    size_t length;
    bool has_ethertype; /* if not, the IP version tells */
    size_t ethertype_at;
} link_header_t;

static inline bool link_header_of(uint16_t link_type, link_header_t *header) {
    switch (link_type) {
    case LINKTYPE_ETHERNET:
        *header = (link_header_t){14, true, 12};
        return true;
    case LINKTYPE_LINUX_SLL:
        *header = (link_header_t){16, true, 14};
        return true;
    case LINKTYPE_LINUX_SLL2:
        *header = (link_header_t){20, true, 0};
        return true;
    case LINKTYPE_NULL:
    case LINKTYPE_LOOP:
        *header = (link_header_t){.length = 4};
        return true;
    case LINKTYPE_RAW:
    case LINKTYPE_RAW_BSD:
    case LINKTYPE_RAW_OPENBSD:
    case LINKTYPE_IPV4:
    case LINKTYPE_IPV6:
        *header = (link_header_t){0};
        return true;
    default:
        return false;
    }
}

bool packet_knows_link_type(uint16_t link_type) {
    link_header_t header;
    return link_header_of(link_type, &header);
}

bool packet_find_ip(const packet_t *packet, hart_bytes_t *ip_bytes) {
    link_header_t header;
    if (!link_header_of(packet->link_type, &header)) {
        return false;
    }
    if (header.has_ethertype) {
        uint16_t type = hart_get_u16(packet->bytes, header.ethertype_at);
        while (type == ETHERTYPE_VLAN || type == ETHERTYPE_OUTER_VLAN ||
               type == ETHERTYPE_OLD_OUTER_VLAN) {
            type = hart_get_u16(packet->bytes, header.length + 2);
            header.length += 4;
        }
        if (type != ETHERTYPE_IPV4 && type != ETHERTYPE_IPV6) {
            return false;
        }
    }
    *ip_bytes = hart_bytes_from(packet->bytes, header.length);
    return true;
}

/* The stated length cuts off Ethernet padding. It is 0 where the network card segments. */
static void set_payload(ip_packet_t *ip, hart_bytes_t bytes, size_t header_length, size_t total) {
    total = total == 0 ? bytes.length : total;
    ip->payload = hart_bytes_slice(bytes, header_length, total - header_length);
    ip->missing = total - header_length - ip->payload.length;
}

static bool parse_ipv4(hart_bytes_t bytes, ip_packet_t *ip) {
    size_t header_length = (size_t)(hart_get_u8(bytes, 0) & 0x0F) * 4;
    size_t total = hart_get_u16(bytes, 2);
    if (header_length < IPV4_HEADER_LENGTH || bytes.length < header_length ||
        (total != 0 && total < header_length)) {
        return false;
    }
    uint16_t fragment = hart_get_u16(bytes, 6);
    ip->ipv6 = false;
    ip->source = ip->destination = (ip_address_t){0};
    memcpy(&ip->source, bytes.data + 12, 4);
    memcpy(&ip->destination, bytes.data + 16, 4);
    ip->protocol = hart_get_u8(bytes, 9);
    ip->id = hart_get_u16(bytes, 4);
    ip->fragment_offset = (size_t)(fragment & 0x1FFF) * 8;
    ip->more_fragments = (fragment & 0x2000) != 0;
    set_payload(ip, bytes, header_length, total);
    return true;
}

static bool parse_ipv6(hart_bytes_t bytes, ip_packet_t *ip) {
    if (bytes.length < IPV6_HEADER_LENGTH) {
        return false;
    }
    *ip = (ip_packet_t){
        .ipv6 = true, .protocol = hart_get_u8(bytes, 6), .id = hart_get_u32(bytes, 0) & 0xFFFFF};
    memcpy(&ip->source, bytes.data + 8, 16);
    memcpy(&ip->destination, bytes.data + 24, 16);
    size_t stated = hart_get_u16(bytes, 4);
    set_payload(ip, bytes, IPV6_HEADER_LENGTH, stated == 0 ? 0 : IPV6_HEADER_LENGTH + stated);
    return packet_skip_extensions(ip);
}

bool packet_parse_ip(hart_bytes_t ip_bytes, ip_packet_t *ip) {
    unsigned version = hart_get_u8(ip_bytes, 0) >> 4;
    return version == 4 ? parse_ipv4(ip_bytes, ip) : version == 6 && parse_ipv6(ip_bytes, ip);
}

bool packet_skip_extensions(ip_packet_t *ip) {
    while (ip->ipv6 && !packet_is_fragment(ip)) {
        size_t units = hart_get_u8(ip->payload, 1);
        size_t length = 8;
        switch (ip->protocol) {
        case PROTOCOL_HOP_OPTIONS:
        case PROTOCOL_ROUTING:
        case PROTOCOL_DESTINATION_OPTIONS:
            length += units * 8;
            break;
        case PROTOCOL_AUTHENTICATION:
            length += units * 4;
            break;
        case PROTOCOL_FRAGMENT:
            ip->fragment_offset = hart_get_u16(ip->payload, 2) & 0xFFF8U;
            ip->more_fragments = (hart_get_u8(ip->payload, 3) & 1) != 0;
            ip->id = hart_get_u32(ip->payload, 4);
            break;
        default:
            return true;
        }
        if (ip->payload.length < length) {
            return false;
        }
        ip->protocol = hart_get_u8(ip->payload, 0);
        ip->payload = hart_bytes_from(ip->payload, length);
    }
    return true;
}

bool packet_parse_segment(const ip_packet_t *ip, segment_t *segment) {
    hart_bytes_t bytes = ip->payload;
    size_t total = bytes.length + ip->missing;
    size_t header_length = UDP_HEADER_LENGTH;
    if (ip->protocol == PROTOCOL_UDP && bytes.length >= UDP_HEADER_LENGTH) {
        size_t stated = hart_get_u16(bytes, 4);
        total = stated >= UDP_HEADER_LENGTH && stated < total ? stated : total;
        segment->flags = 0;
        segment->sequence = segment->acknowledged = 0;
    } else if (ip->protocol == PROTOCOL_TCP && bytes.length >= TCP_HEADER_LENGTH) {
        header_length = (size_t)(hart_get_u8(bytes, 12) >> 4) * 4;
        if (header_length < TCP_HEADER_LENGTH || header_length > total) {
            return false;
        }
        segment->flags = hart_get_u8(bytes, 13);
        segment->sequence = hart_get_u32(bytes, 4);
        segment->acknowledged = hart_get_u32(bytes, 8);
    } else {
        return false;
    }
    segment->source_port = hart_get_u16(bytes, 0);
    segment->destination_port = hart_get_u16(bytes, 2);
    segment->payload = hart_bytes_slice(bytes, header_length, total - header_length);
    segment->missing = total - header_length - segment->payload.length;
    return true;
}
