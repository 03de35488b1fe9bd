/* Writes the benchmark's input: a host polling devices with commands 1, 2, 3, 9, 13 and 48.
 *
 *   generate_traffic udp|tcp|serial MESSAGES DEVICES SESSIONS > FILE
 */
#include "hartcheck/hartip.h"
#include "support/text.h"

#include <math.h>
#include <pcap/pcap.h>
#include <stdlib.h>

#define DEVICE_TYPE 0xE0F1U
#define START_SECONDS 1700000000
#define MICROSECONDS_PER_MESSAGE 25000
#define MAX_SESSIONS 50000

enum {
    BAR = 7,
    CELSIUS = 32,
    PERCENT = 57,
    VOLTS = 58
};

typedef struct {
    uint16_t sequence;
    uint32_t tcp_sequence[2]; /* by whether the server sends */
} session_t;

typedef struct {
    pcap_dumper_t *dumper; /* NULL for a serial log */
    bool tcp;
    uint64_t written;
    session_t sessions[MAX_SESSIONS];
} output_t;

static void put_transport(hart_writer_t *packet, output_t *output, unsigned session,
                          bool from_server, size_t length) {
    unsigned ports[] = {10000 + session, HARTIP_PORT};
    hart_put_uint(packet, ports[from_server], 2);
    hart_put_uint(packet, ports[!from_server], 2);
    if (output->tcp) {
        uint32_t *sequence = output->sessions[session].tcp_sequence;
        hart_put_uint(packet, sequence[from_server], 4);
        hart_put_uint(packet, sequence[!from_server], 4);
        hart_put_hex(packet, "50 18 ff ff 00 00 00 00");
        sequence[from_server] += (uint32_t)length;
    } else {
        hart_put_uint(packet, 8 + length, 2);
        hart_put_uint(packet, 0, 2);
    }
}

static void write_message(output_t *output, unsigned session, uint8_t id, bool from_server,
                          hart_bytes_t body) {
    uint32_t hosts[] = {0xC0000201, 0xC6120001 + session};
    size_t length = HARTIP_HEADER_LENGTH + body.length;
    uint8_t buffer[512];
    hart_writer_t packet = hart_writer_on(buffer, sizeof buffer);
    hart_put_hex(&packet, "02 00 00 00 00 01  02 00 00 00 00 02  08 00  45 00");
    hart_put_uint(&packet, 20 + (output->tcp ? 20 : 8) + length, 2);
    hart_put_uint(&packet, output->written, 2);
    hart_put_hex(&packet, output->tcp ? "40 00 40 06 00 00" : "40 00 40 11 00 00");
    hart_put_uint(&packet, hosts[from_server], 4);
    hart_put_uint(&packet, hosts[!from_server], 4);
    put_transport(&packet, output, session, from_server, length);
    output->sessions[session].sequence += !from_server;
    hartip_build(&packet, &(hartip_message_t){.version = 1,
                                              .type = from_server,
                                              .id = id,
                                              .sequence = output->sessions[session].sequence,
                                              .body = body});

    long microseconds = (long)output->written++ * MICROSECONDS_PER_MESSAGE;
    struct pcap_pkthdr header = {{START_SECONDS + microseconds / 1000000, microseconds % 1000000},
                                 packet.length,
                                 packet.length};
    pcap_dump((u_char *)output->dumper, &header, buffer);
}

static void write_frame(output_t *output, unsigned session, const hart_frame_t *frame) {
    uint8_t buffer[HART_MAX_FRAME];
    hart_writer_t bytes = hart_writer_on(buffer, sizeof buffer);
    hart_frame_build(&bytes, frame);
    bool is_answer = frame->type == HART_FRAME_RESPONSE;
    if (output->dumper) {
        write_message(output, session, HARTIP_TOKEN_PASSING, is_answer, hart_writer_bytes(&bytes));
        return;
    }
    text_t line = {0};
    text_add(&line, is_answer ? "RX ff ff ff ff ff " : "TX ff ff ff ff ff ");
    text_add_hex(&line, buffer, bytes.length, ' ');
    puts(text_string(&line));
    text_free(&line);
    output->written++;
}

static void put_variables(hart_writer_t *data, float percent, bool with_status) {
    static const struct {
        uint8_t classification, units;
        float offset, gain;
    } variables[] = {
        {65, BAR, 0, 0.1F}, {64, CELSIUS, 20, 0.03F}, {0, PERCENT, 0, 1}, {83, VOLTS, 24, -0.01F}};
    for (size_t code = 0; code < COUNT_OF(variables); code++) {
        if (with_status) {
            hart_put_u8(data, (uint8_t)code);
            hart_put_u8(data, variables[code].classification);
        }
        hart_put_u8(data, variables[code].units);
        hart_put_float(data, variables[code].offset + variables[code].gain * percent);
        hart_put_uint(data, 0xC0, with_status);
    }
}

static void put_answer(hart_writer_t *data, uint16_t command, unsigned device, uint64_t moment) {
    float percent = (float)(50 + 30 * sin((double)moment / 9000 + device) + sin((double)moment));
    char tag[16];
    switch (command) {
    case 0:
        hart_put_hex(data, "fe e0 f1 05 07 01 01 08 00");
        hart_put_uint(data, device + 1, 3);
        hart_put_hex(data, "05 03 00 01 00 00 f9 00 f9 01");
        break;
    case 1:
        hart_put_u8(data, BAR);
        hart_put_float(data, percent / 10);
        break;
    case 2:
        hart_put_float(data, 4 + 0.16F * percent);
        hart_put_float(data, percent);
        break;
    case 3:
        hart_put_float(data, 4 + 0.16F * percent);
        put_variables(data, percent, false);
        break;
    case 9:
        hart_put_u8(data, 0);
        put_variables(data, percent, true);
        hart_put_uint(data, moment * 800 % HART_TIME_TICKS_PER_DAY, 4);
        break;
    case 13:
        snprintf(tag, sizeof tag, "PT-%u", device % 100000);
        hart_put_packed(data, tag, 6);
        hart_put_packed(data, "FEED PRESSURE", 12);
        hart_put_date(data, (hart_date_t){14, 11, 2023});
        break;
    default:
        hart_put_hex(data, "00 00 00 00 00 00 00 00 00");
    }
}

static void write_exchange(output_t *output, unsigned session, unsigned device, uint16_t command) {
    uint8_t buffer[HART_MAX_DATA] = {0, 1, 2, 3};
    hart_frame_t frame = {.type = HART_FRAME_REQUEST,
                          .long_address = true,
                          .primary = true,
                          .address = (uint64_t)DEVICE_TYPE << 24 | (device + 1),
                          .command = command,
                          .data = {buffer, command == 9 ? 4 : 0}};
    write_frame(output, session, &frame);
    hart_writer_t data = hart_writer_on(buffer, sizeof buffer);
    put_answer(&data, command, device, output->written);
    frame.type = HART_FRAME_RESPONSE;
    frame.data = hart_writer_bytes(&data);
    write_frame(output, session, &frame);
}

static void write_traffic(output_t *output, uint64_t messages, unsigned devices,
                          unsigned sessions) {
    static const uint16_t polled[] = {1, 2, 3, 9, 13, 48};
    static const uint8_t initiate[] = {1, 0x7F, 0xFF, 0xFF, 0xFF};
    for (unsigned i = 0; output->dumper && i < 2 * sessions; i++) {
        write_message(output, i / 2, HARTIP_SESSION_INITIATE, i % 2,
                      (hart_bytes_t){initiate, sizeof initiate});
    }
    for (uint64_t turn = 0; output->written < messages; turn++) {
        unsigned device = turn % devices;
        uint64_t round = turn / devices;
        write_exchange(output, device % sessions, device,
                       round ? polled[round % COUNT_OF(polled)] : 0);
    }
}

int main(int argc, char **argv) {
    static output_t output;
    long devices = argc == 5 ? strtol(argv[3], NULL, 10) : 0;
    long sessions = argc == 5 ? strtol(argv[4], NULL, 10) : 0;
    if (devices < 1 || sessions < 1 || sessions > MAX_SESSIONS) {
        fputs("usage: generate_traffic udp|tcp|serial MESSAGES DEVICES SESSIONS > FILE\n", stderr);
        return 2;
    }
    pcap_t *pcap = pcap_open_dead(DLT_EN10MB, UINT16_MAX);
    output.tcp = strcmp(argv[1], "tcp") == 0;
    output.dumper = strcmp(argv[1], "serial") == 0 ? NULL : pcap_dump_fopen(pcap, stdout);
    write_traffic(&output, strtoull(argv[2], NULL, 10), (unsigned)devices, (unsigned)sessions);
    pcap_close(pcap);
    return fflush(stdout) == 0 && !ferror(stdout) ? 0 : 1;
}
