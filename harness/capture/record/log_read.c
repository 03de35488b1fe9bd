#include "record/log_format.h"

#include "hartcheck/frame.h"
#include "support/clock.h"
#include "text/stamp.h"

#include <arpa/inet.h>

static span_t take_word(span_t *rest) {
    size_t start = span_skip(*rest, 0, " \t");
    size_t end = start;
    while (end < rest->length && !char_is_blank(rest->text[end])) {
        end++;
    }
    span_t word = span_between(*rest, start, end);
    *rest = span_from(*rest, end);
    return word;
}

bool log_format_read_title(span_t line, uint64_t *version) {
    line = span_from(line, span_skip(line, 0, " \t\""));
    size_t start = strlen(LOG_FORMAT_TITLE);
    return span_starts(line, LOG_FORMAT_TITLE) &&
           span_to_number(span_between(line, start, span_skip_digits(line, start)), 10, version);
}

static bool read_time(span_t word, hart_traffic_t *traffic) {
    if (span_is(word, "untimed")) {
        return true;
    }
    stamp_t stamp;
    traffic->time_is_relative = stamp_read_number(word, NS_PER_SECOND, &stamp);
    traffic->has_time = traffic->time_is_relative ||
                        (stamp_find(&(stamp_memory_t){0}, word, &stamp) && !stamp.is_relative);
    traffic->time_ns = traffic->has_time ? stamp.time_ns : 0;
    return traffic->has_time;
}

static bool read_kind(span_t word, hart_traffic_t *traffic) {
    for (unsigned kind = 0; log_format_kind_name(kind) != NULL; kind++) {
        if (span_is(word, log_format_kind_name(kind))) {
            traffic->kind = (hart_traffic_kind_t)kind;
            return true;
        }
    }
    return false;
}

static bool read_duration(span_t value, int64_t *duration_ns) {
    stamp_t stamp;
    if (!stamp_read_number(value, NS_PER_SECOND, &stamp) || !stamp.is_relative) {
        return false;
    }
    *duration_ns = stamp.time_ns;
    return true;
}

static bool read_endpoint(span_t value, hart_endpoint_t *endpoint) {
    endpoint->ipv6 = span_at(value, 0) == '[';
    size_t port_at = span_find(value, endpoint->ipv6 ? "]:" : ":");
    span_t host = span_between(value, endpoint->ipv6, port_at - 1 - endpoint->ipv6);
    char address[INET6_ADDRSTRLEN] = "";
    uint64_t port = 0;
    if (port_at == 0 || host.length >= sizeof address ||
        !span_to_number(span_from(value, port_at), 10, &port) || port > UINT16_MAX) {
        return false;
    }
    memcpy(address, host.text, host.length);
    endpoint->port = (uint16_t)port;
    return inet_pton(endpoint->ipv6 ? AF_INET6 : AF_INET, address, endpoint->address) == 1;
}

static bool read_property(span_t word, log_item_t *item) {
    hart_traffic_t *traffic = &item->traffic;
    size_t value_at = span_find(word, "=");
    span_t name = span_between(word, 0, value_at);
    span_t value = span_from(word, value_at);
    if (span_is(name, "lasted=") && read_duration(value, &traffic->end_ns)) {
        traffic->end_ns += traffic->time_ns;
        return true;
    }
    if (span_is(name, "within=")) {
        return read_duration(value, &traffic->time_resolution_ns) &&
               traffic->time_resolution_ns >= 0;
    }
    if (span_is(name, "tcp=") || span_is(name, "udp=")) {
        traffic->session = &item->session;
        item->session.tcp = span_is(name, "tcp=");
        return span_to_number(value, 10, &item->session.id) && item->session.id > 0;
    }
    if (span_is(name, "client=") || span_is(name, "server=")) {
        return read_endpoint(value, span_is(name, "client=") ? &item->session.client
                                                             : &item->session.server);
    }
    traffic->from_server = span_is(value, "server");
    return span_is(name, "from=");
}

static bool read_character(span_t word, uint8_t *value, uint8_t *errors) {
    uint64_t number = 0;
    if (word.length < 2 || !span_to_number(span_between(word, 0, 2), 16, &number) ||
        (word.length > 2 && word.text[2] != '!')) {
        return false;
    }
    *value = (uint8_t)number;
    *errors = 0;
    for (unsigned bit = 0; LOG_FORMAT_ERROR_LETTERS[bit] != 0; bit++) {
        if (memchr(word.text + 2, LOG_FORMAT_ERROR_LETTERS[bit], word.length - 2) != NULL) {
            *errors |= (uint8_t)(1U << bit);
        }
    }
    return true;
}

static bool read_bytes(span_t rest, uint8_t *room, size_t room_size, log_item_t *item) {
    hart_traffic_t *traffic = &item->traffic;
    uint8_t *errors = room + room_size / 2;
    size_t count = 0;
    span_t word = take_word(&rest);
    for (; word.length > 0 && !span_is(word, "#"); word = take_word(&rest)) {
        if (count == UINT16_MAX || count == room_size / 2 ||
            !read_character(word, &room[count], &errors[count])) {
            return false;
        }
        traffic->character_errors = errors[count] != 0 ? errors : traffic->character_errors;
        bool is_preamble = traffic->kind == HART_TRAFFIC_FRAME && count == 0 &&
                           room[0] == HART_PREAMBLE && errors[0] == 0;
        traffic->preambles += is_preamble;
        count += !is_preamble;
    }
    traffic->bytes = (hart_bytes_t){room, count};
    if (word.length > 0) {
        span_t note = span_between(span_trim(rest), 0, LOG_FORMAT_MAX_NOTE);
        memcpy(item->note, note.text, note.length);
        item->note[note.length] = 0;
        traffic->note = item->note;
    }
    return count > 0 || traffic->kind >= HART_TRAFFIC_LOSS;
}

bool log_format_read(span_t line, uint8_t *room, size_t room_size, log_item_t *item) {
    item->traffic = (hart_traffic_t){0};
    item->session = (hart_session_t){0};
    if (!read_time(take_word(&line), &item->traffic) ||
        !read_kind(take_word(&line), &item->traffic)) {
        return false;
    }
    for (span_t word = take_word(&line); !span_is(word, ":"); word = take_word(&line)) {
        if (!read_property(word, item)) {
            return false;
        }
    }
    return read_bytes(line, room, room_size, item);
}
