/* A line a frame, for a technician to read. */
#include "colours.h"
#include "formats.h"
#include "words.h"

#define PACKET_COLUMNS 6
#define DIRECTION_COLUMNS 9
#define SENDER_COLUMNS 10

static void add_safely(text_t *out, const char *words) {
    text_add_for_terminal(out, words, strlen(words));
}

static void add_name(text_t *out, const item_t *item, const char *name) {
    if (item_has_foreign_names(item)) {
        add_safely(out, name);
    } else {
        text_add(out, name);
    }
}

static void add_padded(text_t *out, const char *word, size_t columns) {
    size_t length = strlen(word);
    text_add_span(out, word, length);
    text_add_span(out, "           ", length < columns ? columns - length : 1);
}

static void add_hex_number(text_t *out, const hart_value_t *value) {
    if (value->field->mask) {
        text_add_uint(out, value->number);
    } else {
        text_add(out, "0x");
        text_add_hex(out, value->bytes.data, value->bytes.length, 0);
    }
}

static void add_string_value(text_t *out, const hart_value_t *value) {
    char text[HART_TEXT_CAPACITY];
    hart_type_t type = value->field->type;
    size_t length = hart_value_string(value, text, sizeof text);
    if (type == HART_TYPE_PACKED || type == HART_TYPE_LATIN1) {
        text_add_char(out, '"');
        text_add_for_terminal(out, text, length);
        text_add_char(out, '"');
    } else {
        text_add_span(out, text, length > 0 ? length : hart_value_words(value, text, sizeof text));
    }
}

void format_value(text_t *out, const item_t *item, const hart_value_t *value) {
    const hart_field_t *field = value->field;
    if (item_hides(item, value->bytes)) {
        text_add(out, "(" MASKED ")");
        return;
    }
    if (words_is_string(value)) {
        add_string_value(out, value);
        return;
    }
    char words[HART_TEXT_CAPACITY];
    size_t length = hart_value_words(value, words, sizeof words);
    bool is_list = length > 0 && field->type == HART_TYPE_BITS && memchr(words, ',', length);
    if (length > 0) {
        text_add_span(out, "(", is_list);
        add_name(out, item, words);
        text_add_span(out, ")", is_list);
    } else if (field->type == HART_TYPE_BITS || field->flags & HART_FIELD_HEX) {
        add_hex_number(out, value);
    } else {
        words_add_number(out, value);
    }
    if (value->units) {
        text_add_char(out, ' ');
        add_name(out, item, value->units);
    }
}

/* Units that have a symbol are shown after the quantities that they belong to. */
static bool units_are_implied(const hart_decoded_t *decoded, size_t index) {
    const uint8_t none = 251;
    uint64_t code = decoded->values[index].number;
    for (size_t i = index + 1; i < decoded->count; i++) {
        if (decoded->values[i].field->role == HART_ROLE_QUANTITY) {
            return decoded->values[i].units || code == HART_NOT_USED || code == none;
        }
    }
    return false;
}

static bool is_left_out(const hart_decoded_t *decoded, size_t index) {
    const hart_value_t *value = &decoded->values[index];
    const hart_field_t *field = value->field;
    if (field->role == HART_ROLE_UNITS) {
        return units_are_implied(decoded, index);
    }
    bool no_flags_set = field->type == HART_TYPE_BITS && value->number == 0 &&
                        field->table != &hart_table_variable_status;
    return field->flags & HART_FIELD_MINOR || (no_flags_set && decoded->count > 2);
}

/* "Slot 2 Status" after "Slot 2 Value" is just "Status". */
static const char *without_repeated_slot(const char *label, const char *previous) {
    static const char pattern[] = "Slot # ";
    size_t i = 0;
    while (pattern[i] && label[i] && label[i] == previous[i] &&
           (pattern[i] == '#' || pattern[i] == label[i])) {
        i++;
    }
    return pattern[i] ? label : label + i;
}

static void add_values(text_t *out, const item_t *item, const hart_decoded_t *decoded,
                       hart_bytes_t rest) {
    const char *separator = ": ";
    const char *previous = "";
    for (size_t i = 0; i < decoded->count; i++) {
        const char *label = decoded->values[i].field->label;
        if (!is_left_out(decoded, i)) {
            text_add_span(out, separator, 2);
            add_name(out, item, without_repeated_slot(label, previous));
            text_add_char(out, '=');
            format_value(out, item, &decoded->values[i]);
            separator = ", ";
            previous = label;
        }
    }
    if (rest.length > 0) {
        text_add(out, separator);
        text_add(out, decoded->count > 0 ? "more data " : "data ");
        item_add_hex(item, out, rest, ' ');
    }
}

static void add_bits(text_t *out, const hart_table_t *table, uint8_t bits) {
    char words[HART_TEXT_CAPACITY];
    text_add_span(out, words, hart_table_bits(table, bits, words, sizeof words));
}

static void add_code(text_t *out, uint8_t code, const hart_command_t *command, bool colour) {
    const char *meaning = hart_code_meaning(command, code);
    bool is_warning = hart_code_class(code) == HART_CLASS_WARNING;
    colour_add(out, colour, is_warning ? COLOUR_YELLOW : COLOUR_RED);
    text_add(out, is_warning ? "warning " : "error ");
    text_add_uint(out, code);
    if (meaning) {
        text_add(out, ": ");
        add_safely(out, meaning);
    }
    colour_add(out, colour, COLOUR_RESET);
}

static void add_status(text_t *out, const node_t *node, const hart_command_t *command,
                       bool colour) {
    const hart_frame_t *frame = &node->frame;
    text_add(out, " [");
    if (node->addressed && hart_frame_is_comm_error(frame)) {
        colour_add(out, colour, COLOUR_RED);
        text_add_format(out, "communication error 0x%02x", frame->code);
        if (frame->code != HART_COMM_ERROR) {
            text_add(out, ": ");
            add_bits(out, &hart_table_communication_status, frame->code & 0x7F);
        }
        colour_add(out, colour, COLOUR_RESET);
    } else if (frame->code == HART_CODE_SUCCESS) {
        text_add(out, "Success");
    } else {
        add_code(out, frame->code, command, colour);
    }
    if (node->addressed && frame->device_status != 0) {
        text_add(out, "; ");
        add_bits(out, &hart_table_device_status, frame->device_status);
    }
    text_add_char(out, ']');
}

static void add_device(text_t *out, const node_t *node) {
    const hart_frame_t *frame = &node->frame;
    if (!frame->long_address) {
        text_add(out, "poll ");
        text_add_uint(out, frame->address);
        text_add(out, frame->address < 10 ? "    " : "   ");
    } else if (frame->address == HART_BROADCAST_ADDRESS) {
        text_add(out, "broadcast ");
    } else {
        words_add_address(out, frame);
    }
    const char *tag = words_tag(node->device);
    if (tag) {
        text_add_char(out, ' ');
        add_safely(out, tag);
    }
    text_add(out, "  ");
}

static void add_node(text_t *out, item_t *item, const node_t *node, bool colour) {
    if (node->addressed) {
        add_device(out, node);
    }
    const hart_decoded_t *decoded = item_decode(item, node);
    colour_add(out, colour, COLOUR_BOLD);
    text_add_uint(out, node->frame.command);
    text_add_char(out, ' ');
    add_name(out, item, words_command(node, decoded->command));
    colour_add(out, colour, COLOUR_RESET);
    add_values(out, item, decoded, decoded->rest);
    if (node->frame.has_status) {
        add_status(out, node, decoded->command, colour);
    } else if (node->frame.type != HART_FRAME_REQUEST && node->frame.missing == 0) {
        text_add(out, " [no status bytes]");
    }
    if (node->depth > 0 && node->frame.missing > 0) {
        text_add_format(out, " [truncated by %zu]", node->frame.missing);
    }
}

/* Each embedded command stands in braces after its carrier. */
static void add_nodes(text_t *out, item_t *item, bool colour) {
    for (size_t i = 0; i < item->node_count; i++) {
        const node_t *node = &item->nodes[i];
        if (node->depth > 0) {
            text_add(out, " {");
        }
        add_node(out, item, node, colour);
        unsigned next_depth = i + 1 < item->node_count ? node[1].depth : 1;
        for (unsigned depth = node->depth; depth >= next_depth; depth--) {
            text_add_char(out, '}');
        }
    }
}

static void add_header_status(text_t *out, const hartip_message_t *message) {
    if (message->type > HARTIP_PUBLISH) {
        const char *type = hartip_type_name(message->type);
        text_add_format(out, " [HART-IP message type %u: %s]", message->type,
                        type ? type : "unknown");
    }
    if (message->status != HARTIP_STATUS_SUCCESS) {
        const char *status = hartip_status_name(message->status);
        text_add_format(out, " [HART-IP status %u: %s]", message->status,
                        status ? status : "unknown");
    }
}

static void add_peer(text_t *out, const hart_traffic_t *traffic) {
    if (traffic->session) {
        text_add(out, traffic->session->tcp ? "tcp://" : "udp://");
        words_add_endpoint(out, &traffic->session->server);
        text_add(out, "  ");
    }
}

static void add_message(text_t *out, item_t *item, bool colour) {
    add_padded(out, "HART-IP", SENDER_COLUMNS);
    add_peer(out, item->traffic);
    text_add(out, words_message(&item->message));
    if (!hartip_id_name(item->message.id)) {
        text_add_format(out, " %u", item->message.id);
    }
    add_values(out, item, item_decode_message(item), item->stray);
    add_nodes(out, item, colour);
}

static void add_frame(text_t *out, item_t *item, bool colour) {
    if (!item->frame->has_header) {
        item_add_hex(item, out, item->frame->bytes, ' ');
        return;
    }
    add_padded(out, words_master(item->frame), SENDER_COLUMNS);
    add_nodes(out, item, colour);
    if (item->stray.length > 0) {
        text_add(out, " [followed by ");
        item_add_hex(item, out, item->stray, ' ');
        text_add_char(out, ']');
    }
}

void format_summary(text_t *out, item_t *item, bool colour) {
    const char *direction = words_direction(item);
    add_padded(out, direction ? direction : words_kind(item), DIRECTION_COLUMNS);
    if (item->frame) {
        add_frame(out, item, colour);
    } else if (item->has_message) {
        add_message(out, item, colour);
    } else {
        add_peer(out, item->traffic);
        item_add_hex(item, out, item->stray, ' ');
        text_add(out, item->has_secret ? " [masked: may hold a password or key]" : "");
    }
    if (item->has_message) {
        add_header_status(out, &item->message);
    }
    if (item_is_damaged(item) || item->missing > 0) {
        colour_add(out, colour, COLOUR_RED);
        text_add(out, " [DAMAGED: ");
        words_add_damage(out, item);
        text_add(out, "]");
        colour_add(out, colour, COLOUR_RESET);
    }
    if (item->traffic->note) {
        bool stands_alone = item->traffic->bytes.length == 0;
        text_add(out, stands_alone ? "" : " (");
        add_safely(out, item->traffic->note);
        text_add(out, stands_alone ? "" : ")");
    }
}

void format_text(text_t *out, item_t *item) {
    const hart_traffic_t *traffic = item->traffic;
    uint64_t limit = 10;
    for (unsigned column = 1; column < PACKET_COLUMNS; column++, limit *= 10) {
        if (traffic->packet < limit) {
            text_add_char(out, ' ');
        }
    }
    text_add_uint(out, traffic->packet);
    text_add_char(out, ' ');
    if (traffic->has_time) {
        words_add_time(out, traffic, &item->clock);
        text_add_char(out, ' ');
    }
    format_summary(out, item, item->options->colour);
    if (traffic->line > 0 && (item_is_damaged(item) || !words_direction(item))) {
        text_add(out, " at line ");
        text_add_uint(out, traffic->line);
    }
    text_add_char(out, '\n');
}
