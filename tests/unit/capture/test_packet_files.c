#include "packets.h"
#include "support/clock.h"

#include <pcap/pcap.h>
#include <zlib.h>

#define MACS "020000000002020000000001"

static hart_bytes_t request_packet(uint16_t id) {
    return ip_packet((route_t){.id = id}, unit_hex(REQUEST));
}

static pcap_builder_t three_requests(void) {
    pcap_builder_t pcap = pcap_begin(RAW_IP);
    for (uint16_t id = 1; id <= 3; id++) {
        pcap_add(&pcap, request_packet(id));
    }
    return pcap;
}

TEST(every_link_type_carries_both_ip_versions) {
    static const struct {
        uint32_t link_type;
        const char *headers[2];
    } links[] = {
        {1, {MACS "0800", MACS "86dd"}},
        {1, {MACS "810000070800", MACS "88a800058100000786dd"}},
        {113, {"00000001000602000000000100000800", "000000010006020000000001000081000007 86dd"}},
        {276,
         {"0800000000000001000100060200000000010000", "86dd000000000001000100060200000000010000"}},
        {0, {"02000000", "0000001e"}},
        {108, {"00000002", "00000018"}},
        {101, {"", ""}},
        {12, {"", ""}},
    };
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        pcap_builder_t pcap = pcap_begin(links[i].link_type);
        pcap_add(&pcap, with_prefix(links[i].headers[0], request_packet(1)));
        pcap_add(&pcap, with_prefix(links[i].headers[1],
                                    ip_packet((route_t){.ipv6 = true}, unit_hex(REQUEST))));
        const reading_t *reading = pcap_read(&pcap);
        CHECK_TEXT(reading->summary, ">" REQUEST " >" REQUEST);
        REQUIRE(reading->count == 2);
        CU_ASSERT(!reading->items[0].session->client.ipv6 &&
                  reading->items[1].session->server.ipv6);
    }
}

TEST(a_capture_without_hart_says_what_it_holds) {
    pcap_builder_t pcap = pcap_begin(105);
    pcap_add(&pcap, request_packet(1));
    const reading_t *reading = pcap_read(&pcap);
    CHECK_INT(reading->outcome, CAPTURE_NO_HART);
    CHECK_CONTAINS(reading->problem.message, "pcap capture of 1 packet ");
    CHECK_CONTAINS(reading->problem.message, "link type 105");
}

TEST(both_byte_orders_and_precisions_read_as_libpcap_reads_them) {
    for (unsigned form = 0; form < 4; form++) {
        bool big = (form & 1) != 0;
        hart_bytes_t packet = request_packet(1);
        const uint64_t words[] = {
            0, 0, 65535, RAW_IP, START_SECONDS, 123456, packet.length, packet.length};
        text_t file = {0};
        add_number(&file, form & 2 ? 0xA1B23C4D : 0xA1B2C3D4, 4, big);
        add_number(&file, 2, 2, big);
        add_number(&file, 4, 2, big);
        for (size_t i = 0; i < COUNT_OF(words); i++) {
            add_number(&file, words[i], 4, big);
        }
        text_add_span(&file, (const char *)packet.data, packet.length);

        char error[PCAP_ERRBUF_SIZE];
        pcap_t *peer = pcap_fopen_offline_with_tstamp_precision(
            fmemopen(file.data, file.length, "r"), PCAP_TSTAMP_PRECISION_NANO, error);
        struct pcap_pkthdr header;
        REQUIRE(peer != NULL && pcap_next(peer, &header) != NULL);
        const reading_t *reading = read_buffer(&file);
        CHECK_TEXT(reading->summary, ">" REQUEST);
        CHECK_INT(reading->items[0].time_ns, header.ts.tv_sec * NS_PER_SECOND + header.ts.tv_usec);
        pcap_close(peer);
        text_free(&file);
    }
}

TEST(a_pcap_cut_anywhere_gives_what_it_has) {
    pcap_builder_t pcap = three_requests();
    size_t record = (pcap.file.length - 24) / 3;
    for (size_t length = 24 + record + 1; length < 24 + 2 * record; length++) {
        const reading_t *reading =
            read_content((hart_bytes_t){(uint8_t *)pcap.file.data, length}, NULL);
        CHECK_INT(reading->outcome, CAPTURE_DAMAGED);
        CHECK_CONTAINS(reading->summary, ">" REQUEST);
        CHECK_CONTAINS(reading->problem.message,
                       "cut short inside packet 2, which starts at byte 81");
    }
    pcap.file.length -= 2;
    CHECK_CONTAINS(pcap_read(&pcap)->summary, REQUEST " >010003000002000d028000");
}

TEST(a_corrupt_record_costs_only_itself) {
    static const size_t length_bytes[] = {9, 11};
    for (size_t i = 0; i < COUNT_OF(length_bytes); i++) {
        pcap_builder_t pcap = three_requests();
        pcap.file.data[81 + length_bytes[i]] = 0x55;
        const reading_t *reading = pcap_read(&pcap);
        CHECK_TEXT(reading->summary, ">" REQUEST " loss >" REQUEST);
        CHECK_INT(reading->items[2].packet, 3);
        CHECK_CONTAINS(reading->problem.message, "packet 2 at byte 81");
    }
}

static void add_block(text_t *file, bool big, uint32_t type, text_t *body) {
    add_number(body, 0, (4 - body->length % 4) % 4, big);
    add_number(file, type, 4, big);
    add_number(file, body->length + 12, 4, big);
    text_add_span(file, body->data, body->length);
    add_number(file, body->length + 12, 4, big);
    text_free(body);
}

static void add_section(text_t *file, bool big) {
    text_t body = {0};
    add_number(&body, 0x1A2B3C4D, 4, big);
    add_number(&body, 1, 2, big);
    add_number(&body, 0, 2, big);
    add_number(&body, UINT64_MAX, 8, big);
    add_block(file, big, 0x0A0D0D0A, &body);
}

static void add_interface(text_t *file, bool big, uint16_t link_type, uint8_t resolution) {
    text_t body = {0};
    const uint64_t halves[] = {link_type, 0, 0, 0, 9, 1};
    for (size_t i = 0; i < COUNT_OF(halves); i++) {
        add_number(&body, halves[i], 2, big);
    }
    add_number(&body, resolution, 4, false);
    add_number(&body, 14, 2, big);
    add_number(&body, 8, 2, big);
    add_number(&body, START_SECONDS, 8, big);
    add_block(file, big, 1, &body);
}

static void add_packet_block(text_t *file, bool big, uint32_t interface, uint64_t ticks,
                             hart_bytes_t packet) {
    text_t body = {0};
    const uint64_t words[] = {interface, ticks >> 32, ticks, packet.length, packet.length};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        add_number(&body, words[i], 4, big);
    }
    text_add_span(&body, (const char *)packet.data, packet.length);
    add_block(file, big, 6, &body);
}

TEST(pcapng_mixes_link_types_resolutions_and_sections) {
    text_t file = {0};
    add_section(&file, false);
    add_interface(&file, false, 1, 9);
    add_interface(&file, false, RAW_IP, 0x80 | 10);
    add_packet_block(&file, false, 0, 5 * NS_PER_SECOND + 7,
                     with_prefix(MACS "0800", request_packet(1)));
    add_packet_block(&file, false, 1, 6 * 1024 + 512, request_packet(2));
    text_t secrets = {0};
    while (secrets.length < 2000000) {
        add_number(&secrets, 0, 8, false);
    }
    add_block(&file, false, 10, &secrets);
    add_section(&file, true);
    add_interface(&file, true, 0, 3);
    add_packet_block(&file, true, 0, 7250, with_prefix("00000002", request_packet(3)));
    const reading_t *reading = read_buffer(&file);
    CHECK_TEXT(reading->summary, ">" REQUEST " >" REQUEST " >" REQUEST);
    CHECK_INT(reading->outcome, CAPTURE_COMPLETE);
    CHECK_INT(reading->items[0].time_ns, (START_SECONDS + 5) * NS_PER_SECOND + 7);
    CHECK_INT(reading->items[1].time_ns, (START_SECONDS + 6) * NS_PER_SECOND + 500 * NS_PER_MS);
    CHECK_INT(reading->items[2].time_ns, (START_SECONDS + 7) * NS_PER_SECOND + 250 * NS_PER_MS);
    text_free(&file);
}

TEST(a_corrupt_block_costs_only_itself) {
    for (size_t length_byte = 4; length_byte < 8; length_byte++) {
        text_t file = {0};
        add_section(&file, false);
        add_interface(&file, false, RAW_IP, 3);
        add_packet_block(&file, false, 0, 1, request_packet(1));
        size_t second = file.length;
        add_packet_block(&file, false, 0, 2, request_packet(2));
        add_packet_block(&file, false, 0, 3, request_packet(3));
        file.data[second + length_byte] = 0x10;
        const reading_t *reading = read_buffer(&file);
        CHECK_TEXT(reading->summary, ">" REQUEST " loss >" REQUEST);
        CHECK_CONTAINS(reading->problem.message, "after packet 1, has a corrupt length");
        text_free(&file);
    }
}

TEST(joined_gzip_files_read_as_one_and_a_cut_is_told) {
    pcap_builder_t pcap = three_requests();
    const char *path = scratch_file(".gz");
    for (int member = 0; member < 2; member++) {
        gzFile file = gzopen(path, "ab");
        REQUIRE(file != NULL);
        gzwrite(file, pcap.file.data, (unsigned)pcap.file.length);
        gzclose(file);
    }
    text_free(&pcap.file);
    CHECK_INT(read_path(path, NULL)->count, 6);
    CHECK_INT(read_path(path, NULL)->outcome, CAPTURE_COMPLETE);

    uint8_t zipped[1024];
    FILE *file = fopen(path, "rb");
    REQUIRE(file != NULL);
    size_t length = fread(zipped, 1, sizeof zipped, file);
    fclose(file);
    const reading_t *reading = read_content((hart_bytes_t){zipped, length - 4}, NULL);
    CHECK_INT(reading->count, 6);
    CHECK_CONTAINS(reading->problem.message, "gzip data is cut short");
}
