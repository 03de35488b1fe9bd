/* A row a field, safe to open in a spreadsheet. An item with no fields still has one row. */
#include "formats.h"
#include "words.h"

void format_csv_head(text_t *out, bool with_file) {
    text_add(out, with_file ? "file," : "");
    text_add(out, "packet,time,direction,master,address,tag,command,name,response_code,"
                  "communication_error,device_status,damage,field,value,units,text\r\n");
}

static void add_cell(text_t *out, const char *string) {
    if (string) {
        text_add_csv_cell(out, string, strlen(string));
    }
    text_add_char(out, ',');
}

static void add_number_cell(text_t *out, bool present, uint64_t number) {
    if (present) {
        text_add_uint(out, number);
    }
    text_add_char(out, ',');
}

static void add_node_cells(text_t *out, const node_t *node, const hart_command_t *command) {
    const hart_frame_t *frame = &node->frame;
    bool is_comm_error = node->addressed && hart_frame_is_comm_error(frame);
    add_cell(out, node->addressed ? words_master(frame) : NULL);
    if (node->addressed || frame->long_address) {
        /* Without the prefix, a spreadsheet takes 264e000001 for a number with an exponent. */
        text_add(out, "0x");
        words_add_address(out, frame);
    }
    text_add_char(out, ',');
    add_cell(out, words_tag(node->device));
    add_number_cell(out, true, frame->command);
    add_cell(out, words_command(node, command));
    add_number_cell(out, frame->has_status && !is_comm_error, frame->code);
    add_number_cell(out, is_comm_error, frame->code);
    add_number_cell(out, frame->has_status && node->addressed, frame->device_status);
}

/* The cells before the field's own. `node` is NULL for a row about the item itself. */
static void begin_row(text_t *out, const item_t *item, const node_t *node) {
    const char *direction = node ? words_frame_direction(&node->frame) : words_direction(item);
    if (item->file) {
        add_cell(out, item->file);
    }
    add_number_cell(out, true, item->traffic->packet);
    if (item->traffic->has_time) {
        words_add_seconds(out, item->traffic->time_ns);
    }
    text_add_char(out, ',');
    add_cell(out, direction ? direction : words_kind(item));
    if (node) {
        add_node_cells(out, node, item->decoded.command);
    } else {
        text_add(out, ",,,,");
        add_cell(out, item->has_message ? words_message(&item->message) : item->traffic->note);
        text_add(out, ",,,");
    }
    if (item->missing > 0 || item_is_damaged(item)) {
        text_add_char(out, '"');
        words_add_damage(out, item);
        text_add_char(out, '"');
    }
    text_add_char(out, ',');
}

static void add_bytes_cells(text_t *out, const item_t *item, hart_bytes_t bytes) {
    text_add(out, bytes.length > 0 ? "0x" : "");
    item_add_hex(item, out, bytes, 0);
    text_add(out, ",,\r\n");
}

static void add_value_cells(text_t *out, const item_t *item, const hart_value_t *value) {
    if (item_hides(item, value->bytes)) {
        text_add(out, ",," MASKED "\r\n");
        return;
    }
    if (value->field->type == HART_TYPE_BYTES) {
        add_bytes_cells(out, item, value->bytes);
        return;
    }
    char text[HART_TEXT_CAPACITY];
    if (words_is_string(value)) {
        text_add_csv_cell(out, text, hart_value_string(value, text, sizeof text));
    } else {
        words_add_number(out, value);
    }
    text_add_char(out, ',');
    add_cell(out, value->units);
    size_t length = hart_value_words(value, text, sizeof text);
    if (length > 0) {
        text_add_csv_cell(out, text, length);
    }
    text_add(out, "\r\n");
}

static void add_rows(text_t *out, const item_t *item, const node_t *node,
                     const hart_decoded_t *decoded, hart_bytes_t rest) {
    size_t count = decoded ? decoded->count : 0;
    for (size_t i = 0; i < count; i++) {
        begin_row(out, item, node);
        add_cell(out, decoded->values[i].field->name);
        add_value_cells(out, item, &decoded->values[i]);
    }
    if (count == 0 || rest.length > 0) {
        begin_row(out, item, node);
        add_cell(out, rest.length > 0 ? "data" : NULL);
        add_bytes_cells(out, item, rest);
    }
}

void format_csv(text_t *out, item_t *item) {
    if (item->frame && !item->frame->has_header) {
        add_rows(out, item, NULL, NULL, item->frame->bytes);
        return;
    }
    const hart_decoded_t *decoded = NULL;
    if (!item->frame) {
        add_rows(out, item, NULL, item_decode_message(item), item->stray);
    }
    for (size_t i = 0; (decoded = item_decode_record(item, i)); i++) {
        add_rows(out, item, NULL, decoded, (hart_bytes_t){0});
    }
    for (size_t i = 0; i < item->node_count; i++) {
        decoded = item_decode(item, &item->nodes[i]);
        add_rows(out, item, &item->nodes[i], decoded, decoded->rest);
    }
}
