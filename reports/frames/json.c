/* A JSON object an item, written directly: building a tree for each frame is far too slow. */
#include "formats.h"
#include "words.h"

/* Adds `,"name":`. Every object starts with a member of its own. */
#define ADD_KEY(out, name) text_add(out, ",\"" name "\":")
#define ADD_UINT(out, name, value) (ADD_KEY(out, name), text_add_uint(out, value))
#define ADD_STRING(out, name, value) (ADD_KEY(out, name), add_string(out, value))
#define ADD_NAME(out, name, item, value) (ADD_KEY(out, name), add_name(out, item, value))
#define ADD_HEX(out, name, item, bytes) (ADD_KEY(out, name), add_hex(out, item, bytes))

static void add_string(text_t *out, const char *string) {
    text_add_json_string(out, string, strlen(string));
}

static void add_name(text_t *out, const item_t *item, const char *name) {
    if (item_has_foreign_names(item)) {
        add_string(out, name);
        return;
    }
    text_add_char(out, '"');
    text_add(out, name);
    text_add_char(out, '"');
}

static void add_hex(text_t *out, const item_t *item, hart_bytes_t bytes) {
    text_add_char(out, '"');
    item_add_hex(item, out, bytes, 0);
    text_add_char(out, '"');
}

static void add_value(text_t *out, const item_t *item, const hart_value_t *value) {
    char text[HART_TEXT_CAPACITY];
    if (words_is_string(value)) {
        size_t length = hart_value_string(value, text, sizeof text);
        if (length > 0 || value->field->type != HART_TYPE_DATE) {
            text_add_json_string(out, text, length);
            return;
        }
    }
    if (!words_add_number(out, value)) {
        text_add(out, "null");
    }
    size_t length = hart_value_words(value, text, sizeof text);
    if (length > 0) {
        ADD_NAME(out, "text", item, text);
    }
    if (value->units) {
        ADD_NAME(out, "units", item, value->units);
    }
}

static void add_fields(text_t *out, const item_t *item, const hart_decoded_t *decoded) {
    text_add_char(out, '{');
    for (size_t i = 0; i < decoded->count; i++) {
        const hart_value_t *value = &decoded->values[i];
        if (i > 0) {
            text_add_char(out, ',');
        }
        add_name(out, item, value->field->name);
        text_add(out, ":{\"offset\":");
        text_add_uint(out, value->offset);
        ADD_UINT(out, "length", value->bytes.length);
        ADD_KEY(out, "value");
        if (item_hides(item, value->bytes)) {
            text_add(out, "null,\"text\":\"" MASKED "\"");
        } else {
            add_value(out, item, value);
        }
        text_add_char(out, '}');
    }
    text_add_char(out, '}');
}

static void add_bits(text_t *out, const hart_table_t *table, uint8_t bits) {
    char words[HART_TEXT_CAPACITY];
    text_add_json_string(out, words, hart_table_bits(table, bits, words, sizeof words));
}

static void add_status(text_t *out, const node_t *node, const hart_command_t *command) {
    const hart_frame_t *frame = &node->frame;
    if (node->addressed && hart_frame_is_comm_error(frame)) {
        ADD_UINT(out, "communication_error", frame->code);
        ADD_KEY(out, "communication_error_text");
        add_bits(out, &hart_table_communication_status, frame->code & 0x7F);
    } else {
        ADD_UINT(out, "response_code", frame->code);
        const char *meaning = frame->code ? hart_code_meaning(command, frame->code) : NULL;
        if (frame->code != HART_CODE_SUCCESS) {
            ADD_STRING(out, "response_class", hart_code_class_name(hart_code_class(frame->code)));
        }
        if (meaning) {
            ADD_STRING(out, "response_text", meaning);
        }
    }
    if (node->addressed) {
        ADD_UINT(out, "device_status", frame->device_status);
    }
    if (node->addressed && frame->device_status != 0) {
        ADD_KEY(out, "device_status_text");
        add_bits(out, &hart_table_device_status, frame->device_status);
    }
}

static void add_addressing(text_t *out, const node_t *node) {
    const hart_frame_t *frame = &node->frame;
    text_add(out, frame->primary ? ",\"master\":\"primary\"" : ",\"master\":\"secondary\"");
    text_add(out, ",\"address\":\"");
    words_add_address(out, frame);
    text_add_char(out, '"');
    if (frame->burst_mode) {
        text_add(out, ",\"burst_mode\":true");
    }
}

static void add_node_members(text_t *out, item_t *item, const node_t *node) {
    const hart_frame_t *frame = &node->frame;
    const hart_decoded_t *decoded = item_decode(item, node);
    const char *tag = words_tag(node->device);
    if (node->addressed) {
        add_addressing(out, node);
    }
    if (tag) {
        ADD_STRING(out, "tag", tag);
    }
    if (frame->expansion.length > 0) {
        ADD_HEX(out, "expansion", item, frame->expansion);
    }
    ADD_UINT(out, "command", frame->command);
    ADD_NAME(out, "name", item, words_command(node, decoded->command));
    ADD_UINT(out, "byte_count", frame->byte_count);
    if (frame->has_status) {
        add_status(out, node, decoded->command);
    }
    if (node->depth == 0) {
        text_add(out, frame->checksum_ok ? ",\"checksum_ok\":true" : ",\"checksum_ok\":false");
    } else if (frame->missing > 0) {
        ADD_UINT(out, "missing", frame->missing);
    }
    ADD_HEX(out, "data", item, frame->data);
    ADD_KEY(out, "fields");
    add_fields(out, item, decoded);
}

/* Adds the nodes at `depth` that start at `next`, and returns the index after them. */
static size_t add_embedded(text_t *out, item_t *item, size_t next, unsigned depth) {
    size_t first = next;
    while (next < item->node_count && item->nodes[next].depth == depth) {
        text_add(out, next == first ? ",\"embedded\":[{\"direction\":" : ",{\"direction\":");
        add_string(out, words_frame_direction(&item->nodes[next].frame));
        add_node_members(out, item, &item->nodes[next]);
        next = add_embedded(out, item, next + 1, depth + 1);
        text_add_char(out, '}');
    }
    if (next > first) {
        text_add_char(out, ']');
    }
    return next;
}

static void add_message_members(text_t *out, item_t *item) {
    ADD_NAME(out, "name", item, words_message(&item->message));
    ADD_HEX(out, "data", item, item->message.body);
    ADD_KEY(out, "fields");
    add_fields(out, item, item_decode_message(item));
    size_t count = 0;
    for (const hart_decoded_t *record; (record = item_decode_record(item, count)); count++) {
        text_add(out, count == 0 ? ",\"records\":[" : ",");
        add_fields(out, item, record);
    }
    text_add(out, count > 0 ? "]" : "");
    add_embedded(out, item, 0, 1);
}

static void add_transport(text_t *out, const item_t *item) {
    const hartip_message_t *message = &item->message;
    const hart_session_t *session = item->traffic->session;
    if (item->has_message) {
        text_add(out, ",\"hartip\":{\"version\":");
        text_add_uint(out, message->version);
        ADD_UINT(out, "type", message->type);
        ADD_UINT(out, "id", message->id);
        ADD_UINT(out, "status", message->status);
        ADD_UINT(out, "sequence", message->sequence);
        ADD_UINT(out, "length", message->length);
        text_add_char(out, '}');
    } else if (item->frame) {
        ADD_UINT(out, "preambles", item->traffic->preambles);
    }
    if (session) {
        text_add(out, session->tcp ? ",\"transport\":\"tcp\"" : ",\"transport\":\"udp\"");
        text_add(out, ",\"client\":\"");
        words_add_endpoint(out, &session->client);
        text_add(out, "\",\"server\":\"");
        words_add_endpoint(out, &session->server);
        text_add_char(out, '"');
    }
}

static void add_damage(text_t *out, const item_t *item) {
    if (item->missing > 0) {
        text_add(out, ",\"truncated\":true");
        ADD_UINT(out, "missing", item->missing);
    }
    if (item->missing > 0 || item_is_damaged(item)) {
        text_add(out, ",\"damage\":\"");
        words_add_damage(out, item);
        text_add_char(out, '"');
    }
    if (item->frame && item->stray.length > 0) {
        ADD_HEX(out, "trailing", item, item->stray);
    }
    if (item->traffic->note) {
        ADD_STRING(out, "note", item->traffic->note);
    }
}

static void add_place(text_t *out, const item_t *item) {
    const hart_traffic_t *traffic = item->traffic;
    text_add(out, "{\"packet\":");
    text_add_uint(out, traffic->packet);
    if (item->file) {
        ADD_STRING(out, "file", item->file);
    }
    if (traffic->line > 0) {
        ADD_UINT(out, "line", traffic->line);
    }
    ADD_KEY(out, "time");
    if (traffic->has_time) {
        words_add_seconds(out, traffic->time_ns);
    } else {
        text_add(out, "null");
    }
}

void format_json(text_t *out, item_t *item) {
    const char *direction = words_direction(item);
    add_place(out, item);
    if (direction) {
        ADD_NAME(out, "direction", item, direction);
    }
    if (item->frame && item->frame->has_header) {
        add_node_members(out, item, item->nodes);
        add_embedded(out, item, 1, 1);
    } else if (item->frame) {
        text_add(out, ",\"checksum_ok\":false");
        ADD_HEX(out, "bytes", item, item->frame->bytes);
    } else if (item->has_message) {
        add_message_members(out, item);
    } else {
        ADD_STRING(out, "kind", words_kind(item));
        ADD_HEX(out, "bytes", item, item->stray);
    }
    add_transport(out, item);
    add_damage(out, item);
    text_add(out, "}\n");
}
