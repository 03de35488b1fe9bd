#include "words.h"

#include "support/clock.h"

#include <arpa/inet.h>
#include <math.h>
#include <time.h>

const char *words_frame_direction(const hart_frame_t *frame) {
    if (frame->type == HART_FRAME_REQUEST) {
        return "request";
    }
    return frame->type == HART_FRAME_BURST ? "burst" : "response";
}

const char *words_direction(const item_t *item) {
    if (item->frame) {
        return words_frame_direction(item->frame);
    }
    if (!item->has_message) {
        return NULL;
    }
    if (item->message.type == HARTIP_REQUEST) {
        return "request";
    }
    return item->message.type == HARTIP_PUBLISH ? "burst" : "response";
}

const char *words_master(const hart_frame_t *frame) {
    return frame->primary ? "primary" : "secondary";
}

const char *words_kind(const item_t *item) {
    if (item->traffic->kind == HART_TRAFFIC_LOSS) {
        return "loss";
    }
    return item->traffic->kind == HART_TRAFFIC_ENCRYPTED ? "encrypted" : "noise";
}

/* A tag that was never written is all question marks (HCF_SPEC-99 5.1), or all zero bits. */
bool words_tag_is_set(const char *tag) {
    while (*tag == '?' || *tag == '@' || *tag == ' ') {
        tag++;
    }
    return *tag != '\0';
}

const char *words_tag(const hart_device_t *device) {
    if (device && words_tag_is_set(device->long_tag)) {
        return device->long_tag;
    }
    return device && words_tag_is_set(device->tag) ? device->tag : NULL;
}

const char *words_command(const node_t *node, const hart_command_t *command) {
    static const char *const unknown[] = {
        [HART_NUMBER_UNIVERSAL] = "Unknown Universal Command",
        [HART_NUMBER_EXPANSION] = "Extended Command",
        [HART_NUMBER_COMMON_PRACTICE] = "Unknown Common Practice Command",
        [HART_NUMBER_NON_PUBLIC] = "Factory Command",
        [HART_NUMBER_DEVICE_SPECIFIC] = "Device-Specific Command",
        [HART_NUMBER_WIRELESS] = "WirelessHART Command",
        [HART_NUMBER_DEVICE_FAMILY] = "Device Family Command",
        [HART_NUMBER_DISCRETE] = "Discrete Command",
        [HART_NUMBER_RESERVED] = "Reserved Command",
    };
    unsigned revision = node->device ? node->device->revision : 0;
    return command ? command->name : unknown[hart_number_class(node->frame.command, revision)];
}

const char *words_message(const hartip_message_t *message) {
    const char *name = hartip_id_name(message->id);
    return name ? name : "Unknown Message";
}

void words_add_address(text_t *out, const hart_frame_t *frame) {
    uint64_t address = frame->address;
    const uint8_t bytes[] = {(uint8_t)(address >> 32), (uint8_t)(address >> 24),
                             (uint8_t)(address >> 16), (uint8_t)(address >> 8), (uint8_t)address};
    size_t length = frame->long_address ? sizeof bytes : 1;
    text_add_hex(out, bytes + sizeof bytes - length, length, 0);
}

void words_add_endpoint(text_t *out, const hart_endpoint_t *endpoint) {
    if (endpoint->ipv6) {
        char address[INET6_ADDRSTRLEN] = "";
        inet_ntop(AF_INET6, endpoint->address, address, sizeof address);
        text_add_char(out, '[');
        text_add(out, address);
        text_add(out, "]:");
    }
    for (size_t i = 0; !endpoint->ipv6 && i < 4; i++) {
        text_add_uint(out, endpoint->address[i]);
        text_add_char(out, i < 3 ? '.' : ':');
    }
    text_add_uint(out, endpoint->port);
}

static void add_decimal_seconds(text_t *out, int64_t time_ns, bool milliseconds) {
    uint64_t magnitude = time_ns < 0 ? 0 - (uint64_t)time_ns : (uint64_t)time_ns;
    if (time_ns < 0) {
        text_add_char(out, '-');
    }
    text_add_uint(out, magnitude / NS_PER_SECOND);
    text_add_char(out, '.');
    uint64_t fraction = magnitude % NS_PER_SECOND / (milliseconds ? NS_PER_MS : 1);
    unsigned digits = milliseconds ? 3 : 9;
    for (; !milliseconds && digits > 1 && fraction % 10 == 0; digits--) {
        fraction /= 10;
    }
    text_add_digits(out, fraction, digits);
}

void words_add_seconds(text_t *out, int64_t time_ns) {
    add_decimal_seconds(out, time_ns, false);
}

static void set_clock(words_clock_t *clock, uint64_t second) {
    if (clock->text[0] == '\0' || second / 60 != clock->second / 60) {
        time_t time = (time_t)second;
        struct tm utc;
        strftime(clock->text, sizeof clock->text, "%Y-%m-%d %H:%M:", gmtime_r(&time, &utc));
    }
    char *seconds = clock->text + sizeof clock->text - strlen("20.");
    seconds[0] = (char)('0' + second % 60 / 10);
    seconds[1] = (char)('0' + second % 10);
    seconds[2] = '.';
    clock->second = second;
}

void words_add_time(text_t *out, const hart_traffic_t *traffic, words_clock_t *clock) {
    if (traffic->time_is_relative || traffic->time_ns < 0) {
        add_decimal_seconds(out, traffic->time_ns, true);
        return;
    }
    uint64_t milliseconds = (uint64_t)traffic->time_ns / NS_PER_MS;
    set_clock(clock, milliseconds / 1000);
    text_add_span(out, clock->text, sizeof clock->text);
    text_add_digits(out, milliseconds % 1000, 3);
}

static void add_character_errors(text_t *out, const item_t *item) {
    static const struct {
        uint8_t bit;
        const char *phrase;
    } kinds[] = {{HART_CHAR_PARITY, "parity error in"},
                 {HART_CHAR_FRAMING, "framing error in"},
                 {HART_CHAR_OVERRUN, "overrun at"},
                 {HART_CHAR_GAP, "gap before"}};
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        if (item->character_errors & kinds[kind].bit) {
            size_t first = 0;
            while (!(item->traffic->character_errors[first] & kinds[kind].bit)) {
                first++;
            }
            text_add_format(out, "%s byte %zu, ", kinds[kind].phrase, first);
        }
    }
}

void words_add_damage(text_t *out, const item_t *item) {
    const hart_frame_t *frame = item->frame;
    size_t start = out->length;
    add_character_errors(out, item);
    if (item->missing > 0) {
        text_add_format(out, "truncated: %s%zu byte%s missing, ",
                        frame && !frame->has_header ? "at least " : "", item->missing,
                        item->missing == 1 ? "" : "s");
    } else if (frame && !frame->checksum_ok && item->has_secret) {
        text_add(out, "wrong check byte, ");
    } else if (frame && !frame->checksum_ok) {
        uint8_t seen = hart_get_u8(frame->bytes, frame->bytes.length - 1);
        text_add_format(out, "wrong check byte 0x%02x (should be 0x%02x), ", seen,
                        seen ^ hart_checksum(frame->bytes));
    }
    out->length -= out->length > start ? strlen(", ") : 0;
}

bool words_is_string(const hart_value_t *value) {
    hart_type_t type = value->field->type;
    return type == HART_TYPE_PACKED || type == HART_TYPE_LATIN1 || type == HART_TYPE_DATE ||
           type == HART_TYPE_BYTES || type == HART_TYPE_IP_ADDRESS;
}

bool words_add_number(text_t *out, const hart_value_t *value) {
    hart_type_t type = value->field->type;
    bool is_real = type == HART_TYPE_FLOAT || type == HART_TYPE_DOUBLE;
    if (is_real ? !isfinite(value->real) : words_is_string(value)) {
        return false;
    }
    if (type == HART_TYPE_FLOAT) {
        text_add_float(out, (float)value->real);
    } else if (type == HART_TYPE_DOUBLE) {
        text_add_format(out, "%.17g", value->real);
    } else if (type == HART_TYPE_SIGNED) {
        text_add_int(out, value->integer);
    } else {
        text_add_uint(out, value->number);
    }
    return true;
}
