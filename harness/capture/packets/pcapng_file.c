/* The pcapng format: blocks that state their length at both ends, in sections that each have their
 * own byte order and interfaces. */
#include "packets/packet_file.h"
#include "support/clock.h"

#include <inttypes.h>

enum {
    BLOCK_INTERFACE = 1,
    BLOCK_OLD_PACKET = 2,
    BLOCK_SIMPLE_PACKET = 3,
    BLOCK_PACKET = 6,
    BLOCK_JOURNAL = 9,
    BLOCK_SECRETS = 10,
    BLOCK_CUSTOM = 0xBAD,
    BLOCK_CUSTOM_LOCAL = 0x40000BAD,
    BLOCK_SECTION = 0x0A0D0D0A,
};

enum {
    OPTION_TIME_RESOLUTION = 9,
    OPTION_TIME_OFFSET = 14
};

#define BYTE_ORDER_MAGIC 0x1A2B3C4DU
#define EMPTY_BLOCK_LENGTH 12U
#define MAX_BLOCK_IN_VIEW (PACKET_MAX_LENGTH + 65536U)
#define MAX_SKIPPED_BLOCK (64U * 1024 * 1024)
#define PACKET_BYTES_AT 20
#define MAX_SECONDS INT64_C(4500000000) /* two of them still fit a time in nanoseconds */

bool pcapng_file_starts(hart_bytes_t content) {
    uint32_t magic = hart_get_u32(content, 8);
    return hart_get_u32(content, 0) == BLOCK_SECTION &&
           (magic == BYTE_ORDER_MAGIC || __builtin_bswap32(magic) == BYTE_ORDER_MAGIC);
}

static bool holds_packet(uint32_t type) {
    return type == BLOCK_PACKET || type == BLOCK_OLD_PACKET || type == BLOCK_SIMPLE_PACKET;
}

/* 0 for a resolution too fine to count in 64 bits. */
static uint64_t ticks_per_second(uint8_t resolution) {
    uint64_t base = resolution & 0x80 ? 2 : 10;
    uint64_t ticks = 1;
    for (int power = resolution & 0x7F; power > 0; power--) {
        ticks = ticks <= UINT64_MAX / base ? ticks * base : 0;
    }
    return ticks;
}

static void read_interface(packet_file_t *file, hart_bytes_t body) {
    if (file->interface_count == PCAPNG_MAX_INTERFACES) {
        source_damaged(file->source, "it has more than the limit of %d interfaces",
                       PCAPNG_MAX_INTERFACES);
        return;
    }
    packet_interface_t interface = {packet_file_u16(file, body, 0), 1000000, 0};
    for (size_t at = 8; hart_bytes_has(body, at, 4);) {
        uint16_t code = packet_file_u16(file, body, at);
        hart_bytes_t value = hart_bytes_slice(body, at + 4, packet_file_u16(file, body, at + 2));
        if (code == OPTION_TIME_RESOLUTION && value.length == 1) {
            interface.ticks_per_second = ticks_per_second(value.data[0]);
        } else if (code == OPTION_TIME_OFFSET && value.length == 8) {
            uint64_t offset = hart_get_uint(value, 0, 8);
            interface.offset_seconds =
                (int64_t)(file->big_endian ? offset : __builtin_bswap64(offset));
        }
        at += 4 + (value.length + 3) / 4 * 4;
    }
    file->interfaces[file->interface_count++] = interface;
}

/* False for a time that no clock would give. */
static bool time_of(const packet_interface_t *interface, uint64_t ticks, int64_t *time_ns) {
    uint64_t rate = interface->ticks_per_second;
    if (rate == 0 || ticks / rate > MAX_SECONDS || interface->offset_seconds > MAX_SECONDS ||
        interface->offset_seconds < -MAX_SECONDS) {
        return false;
    }
    uint64_t fraction = ticks % rate;
    int64_t fraction_ns = rate <= NS_PER_SECOND ? (int64_t)(fraction * NS_PER_SECOND / rate)
                                                : (int64_t)((double)fraction * 1e9 / (double)rate);
    *time_ns = ((int64_t)(ticks / rate) + interface->offset_seconds) * NS_PER_SECOND + fraction_ns;
    return true;
}

static packet_result_t read_packet(packet_file_t *file, uint32_t type, hart_bytes_t body,
                                   packet_t *packet) {
    uint32_t index = type == BLOCK_PACKET       ? packet_file_u32(file, body, 0)
                     : type == BLOCK_OLD_PACKET ? packet_file_u16(file, body, 0)
                                                : 0;
    packet->stamp = (packet_stamp_t){.number = ++file->packets};
    if (index >= file->interface_count) {
        source_damaged(file->source,
                       "packet %" PRIu64 " names interface %" PRIu32 ", which is not described",
                       file->packets, index);
        return PACKET_SKIPPED_DAMAGE;
    }
    const packet_interface_t *interface = &file->interfaces[index];
    packet->link_type = interface->link_type;
    if (type == BLOCK_SIMPLE_PACKET) {
        packet->bytes = hart_bytes_slice(body, 4, packet_file_u32(file, body, 0));
        return PACKET_READ;
    }
    uint64_t ticks =
        (uint64_t)packet_file_u32(file, body, 4) << 32 | packet_file_u32(file, body, 8);
    packet->stamp.has_time = time_of(interface, ticks, &packet->stamp.time_ns);
    packet->bytes = hart_bytes_slice(body, PACKET_BYTES_AT, packet_file_u32(file, body, 12));
    return PACKET_READ;
}

static bool is_block_length(uint32_t length, uint32_t limit) {
    return length >= EMPTY_BLOCK_LENGTH && length % 4 == 0 && length <= limit;
}

static bool block_starts(packet_file_t *file) {
    hart_bytes_t view = source_look(file->source, EMPTY_BLOCK_LENGTH);
    uint32_t type = packet_file_u32(file, view, 0);
    uint32_t length = packet_file_u32(file, view, 4);
    return pcapng_file_starts(view) ||
           (type >= BLOCK_INTERFACE && type <= BLOCK_SECRETS &&
            is_block_length(length, MAX_BLOCK_IN_VIEW) &&
            packet_file_u32(file, source_look(file->source, length), length - 4) == length);
}

static packet_result_t skip_damage(packet_file_t *file, uint32_t type) {
    source_damaged(file->source,
                   "the block at byte %" PRIu64 ", after packet %" PRIu64 ", has a corrupt length",
                   file->source->offset, file->packets);
    while (source_skip(file->source, 1) && !block_starts(file)) {
    }
    file->packets += holds_packet(type);
    return PACKET_SKIPPED_DAMAGE;
}

static void note_cut(packet_file_t *file, uint64_t block_offset) {
    source_damaged(file->source,
                   "it is cut short inside the block at byte %" PRIu64 ", after packet %" PRIu64,
                   block_offset, file->packets);
}

/* A block that runs past the end is the last one, unless its length is what is wrong. */
static packet_result_t read_cut_block(packet_file_t *file, uint32_t type, hart_bytes_t block,
                                      packet_t *packet) {
    for (size_t length = EMPTY_BLOCK_LENGTH; length + EMPTY_BLOCK_LENGTH <= block.length;
         length += 4) {
        if (packet_file_u32(file, block, length - 4) == length &&
            holds_packet(packet_file_u32(file, block, length))) {
            return skip_damage(file, type);
        }
    }
    note_cut(file, file->source->offset);
    source_take(file->source, block.length);
    return holds_packet(type) ? read_packet(file, type, hart_bytes_from(block, 8), packet)
                              : PACKET_END;
}

packet_result_t pcapng_file_next(packet_file_t *file, packet_t *packet) {
    for (;;) {
        uint64_t offset = file->source->offset;
        hart_bytes_t view = source_look(file->source, EMPTY_BLOCK_LENGTH);
        if (view.length < EMPTY_BLOCK_LENGTH) {
            if (view.length > 0) {
                note_cut(file, offset);
            }
            return PACKET_END;
        }
        if (pcapng_file_starts(view)) {
            file->big_endian = hart_get_u32(view, 8) == BYTE_ORDER_MAGIC;
            file->interface_count = 0;
        }
        uint32_t type = packet_file_u32(file, view, 0);
        uint32_t length = packet_file_u32(file, view, 4);
        if (!is_block_length(length, holds_packet(type) ? MAX_BLOCK_IN_VIEW : MAX_SKIPPED_BLOCK)) {
            return skip_damage(file, type);
        }
        if (length > MAX_BLOCK_IN_VIEW) {
            if (!source_skip(file->source, length)) {
                note_cut(file, offset);
            }
            continue;
        }
        view = source_look(file->source, length);
        if (view.length < length) {
            return read_cut_block(file, type, view, packet);
        }
        if (packet_file_u32(file, view, length - 4) != length) {
            return skip_damage(file, type);
        }
        source_take(file->source, length);
        hart_bytes_t body = hart_bytes_slice(view, 8, length - EMPTY_BLOCK_LENGTH);
        if (holds_packet(type)) {
            return read_packet(file, type, body, packet);
        }
        if (type == BLOCK_INTERFACE) {
            read_interface(file, body);
        }
        /* Wireshark numbers these as well, and our numbers have to find the same packet there. */
        file->packets +=
            type == BLOCK_JOURNAL || type == BLOCK_CUSTOM || type == BLOCK_CUSTOM_LOCAL;
    }
}
