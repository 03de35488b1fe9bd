/* Link layers, IP fragments, UDP and TCP. The input describes packets of a few flows, with sequence
 * numbers near each other, or gives whole packets. */
#include "fuzz.h"
#include "hartcheck/hartip.h"
#include "network/dissector.h"

static void put_packet(hart_bytes_t *input, hart_writer_t *packet, uint8_t form, uint32_t next[2]) {
    bool from_server = (form & 0x02) != 0;
    bool tcp = (form & 0x04) != 0;
    uint16_t ports[] = {40000, form & 0x08 ? HARTIP_PORT : form & 0x10 ? 5095 : 6000};
    uint8_t buffer[2 * HART_MAX_FRAME];
    hart_writer_t whole = hart_writer_on(buffer, sizeof buffer);
    if (form & 0x20) {
        hart_put_bytes(&whole, fuzz_take(input, fuzz_take_byte(input)));
    } else {
        fuzz_put_message(input, &whole, 1);
    }
    size_t missing = form & 0x40 ? fuzz_take_byte(input) : 0;
    hart_put_uint(packet, 0x4500, 2);
    hart_put_uint(packet, (tcp ? 40 : 28) + whole.length + missing, 2);
    hart_put_uint(packet, form & 0x80 ? hart_get_u16(fuzz_take(input, 2), 0) & 0x2007 : 0, 4);
    hart_put_uint(packet, (uint32_t)(tcp ? PROTOCOL_TCP : PROTOCOL_UDP) << 16, 4);
    hart_put_uint(packet, 0, 8);
    hart_put_uint(packet, ports[from_server], 2);
    hart_put_uint(packet, ports[!from_server], 2);
    if (tcp) {
        next[from_server] += (uint32_t)(int8_t)fuzz_take_byte(input);
        hart_put_uint(packet, next[from_server], 4);
        hart_put_uint(packet, next[!from_server], 4);
        hart_put_uint(packet, 0x5000U | fuzz_take_byte(input), 2);
        hart_put_uint(packet, 0, 2);
        next[from_server] += (uint32_t)(whole.length + missing);
    }
    hart_put_uint(packet, 0, 4);
    hart_put_bytes(packet, hart_writer_bytes(&whole));
}

static void check_items(backlog_t *backlog) {
    for (const hart_traffic_t *traffic; (traffic = backlog_take(backlog)) != NULL;) {
        FUZZ_REQUIRE(traffic->session != NULL && traffic->session->id > 0 && traffic->packet > 0);
        FUZZ_REQUIRE(traffic->kind != HART_TRAFFIC_HARTIP ||
                     (traffic->bytes.length >= HARTIP_HEADER_LENGTH &&
                      traffic->bytes.length <= hart_get_u16(traffic->bytes, 6)));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const uint16_t link_types[] = {LINKTYPE_ETHERNET, LINKTYPE_RAW, LINKTYPE_LINUX_SLL2,
                                          LINKTYPE_NULL};
    hart_bytes_t input = {data, size};
    backlog_t backlog = {0};
    dissector_t *dissector = dissector_new(&backlog);
    FUZZ_REQUIRE(dissector != NULL);
    uint32_t next[2] = {UINT32_MAX - 20, 1000};
    packet_t packet = {.stamp.has_time = true};
    while (input.length > 0) {
        uint8_t buffer[1024];
        hart_writer_t writer = hart_writer_on(buffer, sizeof buffer);
        uint8_t form = fuzz_take_byte(&input);
        packet.stamp.number++;
        packet.stamp.time_ns += INT64_C(1) << fuzz_take_byte(&input) % 36;
        if (form % 2 == 0) {
            put_packet(&input, &writer, form, next);
            packet.link_type = LINKTYPE_RAW;
            packet.bytes = hart_writer_bytes(&writer);
        } else {
            packet.link_type = link_types[form / 2 % 4];
            packet.bytes = fuzz_take(&input, fuzz_take_byte(&input));
        }
        dissector_add(dissector, &packet);
        check_items(&backlog);
    }
    while (dissector_finish_one(dissector)) {
        check_items(&backlog);
    }
    FUZZ_REQUIRE(dissector->flows.buffered == 0 && dissector->flows.waiting == NULL);
    dissector_free(dissector);
    backlog_free(&backlog);
    return 0;
}
