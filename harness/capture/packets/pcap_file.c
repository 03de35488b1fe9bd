/* The classic pcap format: a file header, then a header and bytes for each packet. */
#include "packets/packet_file.h"
#include "support/clock.h"

#include <inttypes.h>

#define MAGIC_MICROSECONDS 0xA1B2C3D4U
#define MAGIC_NANOSECONDS 0xA1B23C4DU
#define MAGIC_LONG_RECORDS 0xA1B2CD34U /* written by some routers */
#define FILE_HEADER_LENGTH 24
#define RECORD_HEADER_LENGTH 16
#define LONG_RECORD_HEADER_LENGTH 24
/* After damage, a record is believed if its time is this close to the last good one. */
#define NEARBY_SECONDS (30U * 24 * 3600)

typedef struct {
    uint32_t seconds;
    uint32_t ticks;
    uint32_t captured;
    uint32_t original;
} record_t;

static bool is_magic(uint32_t magic) {
    return magic == MAGIC_MICROSECONDS || magic == MAGIC_NANOSECONDS || magic == MAGIC_LONG_RECORDS;
}

bool pcap_file_starts(hart_bytes_t content) {
    uint32_t magic = hart_get_u32(content, 0);
    return is_magic(magic) || is_magic(__builtin_bswap32(magic));
}

static bool read_file_header(packet_file_t *file) {
    hart_bytes_t header = source_look(file->source, FILE_HEADER_LENGTH);
    if (header.length < FILE_HEADER_LENGTH) {
        source_damaged(file->source, "it is cut short inside its pcap header");
        return false;
    }
    file->big_endian = is_magic(hart_get_u32(header, 0));
    uint32_t magic = packet_file_u32(file, header, 0);
    file->record_header_length =
        magic == MAGIC_LONG_RECORDS ? LONG_RECORD_HEADER_LENGTH : RECORD_HEADER_LENGTH;
    file->interfaces[0] = (packet_interface_t){
        .link_type = (uint16_t)packet_file_u32(file, header, 20),
        .ticks_per_second = magic == MAGIC_NANOSECONDS ? 1000000000 : 1000000,
    };
    source_take(file->source, FILE_HEADER_LENGTH);
    return true;
}

static inline record_t record_at(const packet_file_t *file, hart_bytes_t bytes) {
    return (record_t){packet_file_u32(file, bytes, 0), packet_file_u32(file, bytes, 4),
                      packet_file_u32(file, bytes, 8), packet_file_u32(file, bytes, 12)};
}

static bool is_believable(const packet_file_t *file, record_t record) {
    bool nearby = record.seconds - file->last_seconds + NEARBY_SECONDS < 2 * NEARBY_SECONDS;
    return record.captured > 0 && record.captured <= record.original &&
           record.original <= PACKET_MAX_LENGTH &&
           record.ticks < file->interfaces[0].ticks_per_second && (nearby || file->packets == 0);
}

/* Whether a record starts here, with another one or the end of the file behind it. */
static bool record_starts(packet_file_t *file) {
    size_t header_length = file->record_header_length;
    record_t record = record_at(file, source_look(file->source, header_length));
    if (!is_believable(file, record)) {
        return false;
    }
    size_t length = header_length + record.captured;
    hart_bytes_t view = source_look(file->source, length + header_length);
    return view.length == length ||
           is_believable(file, record_at(file, hart_bytes_from(view, length)));
}

static packet_result_t skip_damage(packet_file_t *file) {
    source_damaged(file->source, "packet %" PRIu64 " at byte %" PRIu64 " has a corrupt header",
                   file->packets + 1, file->source->offset);
    while (source_skip(file->source, 1) && !record_starts(file)) {
    }
    file->packets++;
    return PACKET_SKIPPED_DAMAGE;
}

static void note_cut(packet_file_t *file) {
    source_damaged(file->source,
                   "it is cut short inside packet %" PRIu64 ", which starts at byte %" PRIu64,
                   file->packets + 1, file->source->offset);
}

packet_result_t pcap_file_next(packet_file_t *file, packet_t *packet) {
    hart_bytes_t view = source_look(file->source, LONG_RECORD_HEADER_LENGTH);
    /* Files that were joined with cat have a header each. Every magic number has 0xA1 at one end.
     */
    while ((hart_get_u8(view, 0) == 0xA1 || hart_get_u8(view, 3) == 0xA1) &&
           pcap_file_starts(view)) {
        if (!read_file_header(file)) {
            return PACKET_END;
        }
        view = source_look(file->source, LONG_RECORD_HEADER_LENGTH);
    }
    size_t header_length = file->record_header_length;
    if (view.length < header_length) {
        if (view.length > 0) {
            note_cut(file);
        }
        return PACKET_END;
    }
    record_t record = record_at(file, view);
    if (record.captured > PACKET_MAX_LENGTH ||
        (record.captured > record.original && record.original > 0) ||
        (record.captured == 0 && record.seconds == 0)) {
        return skip_damage(file);
    }
    view = source_look(file->source, header_length + record.captured);
    const packet_interface_t *interface = &file->interfaces[0];
    int64_t tick_ns = interface->ticks_per_second == NS_PER_SECOND ? 1 : NS_PER_US;
    packet->bytes = hart_bytes_slice(view, header_length, record.captured);
    if (packet->bytes.length < record.captured) {
        note_cut(file);
    }
    packet->link_type = interface->link_type;
    packet->stamp = (packet_stamp_t){++file->packets,
                                     record.seconds * NS_PER_SECOND + record.ticks * tick_ns, true};
    file->last_seconds = record.seconds;
    source_take(file->source, header_length + packet->bytes.length);
    return PACKET_READ;
}
