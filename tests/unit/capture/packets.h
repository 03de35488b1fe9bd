/* Builds packets and capture files byte by byte, apart from the code that records them. */
#ifndef TESTS_PACKETS_H
#define TESTS_PACKETS_H

#include "reading.h"

enum {
    FIN = 0x01,
    SYN = 0x02,
    RST = 0x04,
    ACK = 0x10
};

#define START_SECONDS 1700000000

/* Hex for the messages of a session. */
#define INITIATE "010000000001000d0100007530"
#define INITIATED "010100000001000d0100007530"
#define REQUEST "010003000002000d0280000082"
#define ANSWER "010103000002000f068000024000c4"
#define KEEP_ALIVE "0100020000030008"
#define KEPT_ALIVE "0101020000030008"

typedef struct {
    bool tcp;
    bool ipv6;
    bool from_server;
    uint16_t client_port; /* 0 for 40000 */
    uint16_t server_port; /* 0 for 5094 */
    uint16_t id;
    uint8_t flags;
    uint32_t sequence;
    uint32_t acknowledged;
} route_t;

/* These hold until the next call of any of them. */
hart_bytes_t ip_packet(route_t route, hart_bytes_t payload);
hart_bytes_t with_prefix(const char *hex, hart_bytes_t bytes);

void add_number(text_t *file, uint64_t value, size_t size, bool big_endian);

/* A little-endian pcap with microseconds. Each packet is a millisecond after the one before. */
typedef struct {
    text_t file;
    uint64_t microseconds;
    size_t snap_length; /* 0 for none */
} pcap_builder_t;

pcap_builder_t pcap_begin(uint32_t link_type);
void pcap_add(pcap_builder_t *pcap, hart_bytes_t packet);
/* To a file of raw IP. */
void pcap_add_hex(pcap_builder_t *pcap, route_t route, const char *payload);
/* Frees the file. */
const reading_t *pcap_read(pcap_builder_t *pcap);

#define RAW_IP 101

#endif
