/* The packets of a pcap or pcapng file.
 *
 * libpcap does not read them: it refuses a pcapng whose interfaces differ in link type, stops at
 * the first damaged record, and its loop alone takes longer than all our work on a packet. */
#ifndef CAPTURE_PACKET_FILE_H
#define CAPTURE_PACKET_FILE_H

#include "input/source.h"
#include "network/packet.h"

#define PACKET_MAX_LENGTH 262144U
#define PCAPNG_MAX_INTERFACES 1024

typedef struct {
    uint16_t link_type;
    uint64_t ticks_per_second;
    int64_t offset_seconds;
} packet_interface_t;

typedef enum {
    PACKET_READ,
    PACKET_SKIPPED_DAMAGE,
    PACKET_END,
} packet_result_t;

typedef struct {
    source_t *source;
    bool is_pcapng;
    bool big_endian;
    size_t record_header_length; /* pcap */
    uint32_t last_seconds;       /* pcap */
    uint64_t packets;
    size_t interface_count;
    packet_interface_t interfaces[PCAPNG_MAX_INTERFACES];
} packet_file_t;

bool pcap_file_starts(hart_bytes_t content);
bool pcapng_file_starts(hart_bytes_t content);

/* The packet's bytes hold until the next call. Damage is noted in the source. */
packet_result_t pcap_file_next(packet_file_t *file, packet_t *packet);
packet_result_t pcapng_file_next(packet_file_t *file, packet_t *packet);

static inline packet_result_t packet_file_next(packet_file_t *file, packet_t *packet) {
    return file->is_pcapng ? pcapng_file_next(file, packet) : pcap_file_next(file, packet);
}

static inline uint32_t packet_file_u32(const packet_file_t *file, hart_bytes_t bytes, size_t at) {
    uint32_t value = hart_get_u32(bytes, at);
    return file->big_endian ? value : __builtin_bswap32(value);
}

static inline uint16_t packet_file_u16(const packet_file_t *file, hart_bytes_t bytes, size_t at) {
    uint16_t value = hart_get_u16(bytes, at);
    return file->big_endian ? value : __builtin_bswap16(value);
}

#endif
