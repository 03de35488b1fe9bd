#include "packets.h"

static uint8_t built[2][70000];

static hart_writer_t next_buffer(void) {
    static size_t turn;
    return hart_writer_on(built[turn++ % 2], sizeof built[0]);
}

static void put_address(hart_writer_t *packet, route_t route, bool of_server) {
    if (route.ipv6) {
        hart_put_uint(packet, 0x20010DB800000000, 8);
    }
    hart_put_uint(packet, 0x0A000001U + of_server, route.ipv6 ? 8 : 4);
}

hart_bytes_t ip_packet(route_t route, hart_bytes_t payload) {
    hart_writer_t packet = next_buffer();
    size_t length = (route.tcp ? 20 : 8) + payload.length;
    unsigned protocol = route.tcp ? 6 : 17;
    if (route.ipv6) {
        hart_put_uint(&packet, UINT64_C(6) << 60 | length << 16 | protocol << 8 | 64, 8);
    } else {
        hart_put_uint(&packet,
                      UINT64_C(0x45) << 56 | (20 + length) << 32 | (uint64_t)route.id << 16, 8);
        hart_put_uint(&packet, 64U << 24 | protocol << 16, 4);
    }
    put_address(&packet, route, route.from_server);
    put_address(&packet, route, !route.from_server);
    uint16_t ports[] = {route.client_port != 0 ? route.client_port : 40000,
                        route.server_port != 0 ? route.server_port : 5094};
    hart_put_uint(&packet, ports[route.from_server], 2);
    hart_put_uint(&packet, ports[!route.from_server], 2);
    if (route.tcp) {
        hart_put_uint(&packet, (uint64_t)route.sequence << 32 | route.acknowledged, 8);
        hart_put_uint(&packet, (uint64_t)(0x5000 | route.flags) << 48, 8);
    } else {
        hart_put_uint(&packet, length << 16, 4);
    }
    hart_put_bytes(&packet, payload);
    return hart_writer_bytes(&packet);
}

hart_bytes_t with_prefix(const char *hex, hart_bytes_t bytes) {
    hart_writer_t packet = next_buffer();
    hart_put_hex(&packet, hex);
    hart_put_bytes(&packet, bytes);
    return hart_writer_bytes(&packet);
}

void add_number(text_t *file, uint64_t value, size_t size, bool big_endian) {
    for (size_t i = 0; i < size; i++) {
        text_add_char(file, (char)(value >> 8 * (big_endian ? size - 1 - i : i)));
    }
}

pcap_builder_t pcap_begin(uint32_t link_type) {
    pcap_builder_t pcap = {0};
    add_number(&pcap.file, 0x00040002A1B2C3D4, 8, false);
    add_number(&pcap.file, 0, 8, false);
    add_number(&pcap.file, (uint64_t)link_type << 32 | 65535, 8, false);
    return pcap;
}

void pcap_add(pcap_builder_t *pcap, hart_bytes_t packet) {
    hart_bytes_t kept =
        hart_bytes_slice(packet, 0, pcap->snap_length != 0 ? pcap->snap_length : SIZE_MAX);
    pcap->microseconds += 1000;
    add_number(&pcap->file, START_SECONDS + pcap->microseconds / 1000000, 4, false);
    add_number(&pcap->file, pcap->microseconds % 1000000, 4, false);
    add_number(&pcap->file, kept.length, 4, false);
    add_number(&pcap->file, packet.length, 4, false);
    text_add_span(&pcap->file, (const char *)kept.data, kept.length);
}

void pcap_add_hex(pcap_builder_t *pcap, route_t route, const char *payload) {
    uint8_t bytes[512];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    REQUIRE(hart_put_hex(&writer, payload));
    pcap_add(pcap, ip_packet(route, hart_writer_bytes(&writer)));
}

const reading_t *pcap_read(pcap_builder_t *pcap) {
    const reading_t *reading = read_buffer(&pcap->file);
    text_free(&pcap->file);
    return reading;
}
