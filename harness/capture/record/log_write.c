#include "record/log_format.h"

#include "support/clock.h"

#include <arpa/inet.h>
#include <time.h>

const char *log_format_kind_name(unsigned kind) {
    static const char *const names[] = {
        [HART_TRAFFIC_FRAME] = "frame",         [HART_TRAFFIC_HARTIP] = "hart-ip",
        [HART_TRAFFIC_NOISE] = "noise",         [HART_TRAFFIC_LOSS] = "loss",
        [HART_TRAFFIC_ENCRYPTED] = "encrypted", [HART_TRAFFIC_CLOSED] = "closed",
    };
    return kind < COUNT_OF(names) ? names[kind] : NULL;
}

static void add_seconds(text_t *line, const char *before, int64_t time_ns) {
    uint64_t size_ns = time_ns < 0 ? -(uint64_t)time_ns : (uint64_t)time_ns;
    text_add(line, before);
    text_add(line, time_ns < 0 ? "-" : "");
    text_add_uint(line, size_ns / NS_PER_SECOND);
    text_add_char(line, '.');
    text_add_digits(line, size_ns % NS_PER_SECOND, 9);
}

static void add_time(text_t *line, const hart_traffic_t *traffic) {
    time_t seconds = (time_t)(traffic->time_ns / NS_PER_SECOND);
    struct tm parts;
    char date[32];
    if (!traffic->has_time) {
        text_add(line, "untimed");
    } else if (traffic->time_is_relative || traffic->time_ns < 0 ||
               gmtime_r(&seconds, &parts) == NULL) {
        add_seconds(line, "", traffic->time_ns);
    } else {
        text_add_span(line, date, strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%S.", &parts));
        text_add_digits(line, (uint64_t)(traffic->time_ns % NS_PER_SECOND), 9);
        text_add_char(line, 'Z');
    }
}

static void add_endpoint(text_t *line, const char *name, const hart_endpoint_t *endpoint) {
    char address[INET6_ADDRSTRLEN] = "";
    inet_ntop(endpoint->ipv6 ? AF_INET6 : AF_INET, endpoint->address, address, sizeof address);
    text_add_format(line, endpoint->ipv6 ? " %s=[%s]:%u" : " %s=%s:%u", name, address,
                    endpoint->port);
}

static void add_peers(text_t *line, const hart_traffic_t *traffic) {
    const hart_session_t *session = traffic->session;
    if (session != NULL) {
        text_add(line, session->tcp ? " tcp=" : " udp=");
        text_add_uint(line, session->id);
        add_endpoint(line, "client", &session->client);
        add_endpoint(line, "server", &session->server);
    }
    if (session != NULL || traffic->from_server) {
        text_add(line, traffic->from_server ? " from=server" : " from=client");
    }
}

static void add_bytes(text_t *line, const hart_traffic_t *traffic) {
    static const char digits[] = "0123456789ABCDEF";
    for (unsigned i = 0; i < traffic->preambles; i++) {
        text_add(line, " FF");
    }
    for (size_t i = 0; i < traffic->bytes.length; i++) {
        uint8_t byte = traffic->bytes.data[i];
        text_add_span(line, (char[]){' ', digits[byte >> 4], digits[byte & 0x0F]}, 3);
        unsigned errors = traffic->character_errors != NULL ? traffic->character_errors[i] : 0;
        text_add(line, errors != 0 ? "!" : "");
        for (const char *letter = LOG_FORMAT_ERROR_LETTERS; *letter != 0; letter++, errors >>= 1) {
            text_add_span(line, letter, errors & 1);
        }
    }
}

void log_format_write(text_t *line, const hart_traffic_t *traffic) {
    add_time(line, traffic);
    text_add_char(line, ' ');
    text_add(line, log_format_kind_name(traffic->kind));
    if (traffic->has_time && traffic->end_ns != 0) {
        add_seconds(line, " lasted=", traffic->end_ns - traffic->time_ns);
    }
    if (traffic->has_time && traffic->time_resolution_ns != 0) {
        add_seconds(line, " within=", traffic->time_resolution_ns);
    }
    add_peers(line, traffic);
    text_add(line, " :");
    add_bytes(line, traffic);
    if (traffic->note != NULL) {
        text_add(line, " # ");
        text_add_for_terminal(line, traffic->note, strlen(traffic->note));
    }
    text_add_char(line, '\n');
}
