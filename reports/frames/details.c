/* Every field with its bytes, a row each. */
#include "formats.h"
#include "words.h"

#define INDENT 9
#define INDENT_PER_LEVEL 4
#define BYTES_PER_ROW 6
#define NO_OFFSET (-1)

typedef struct {
    text_t *out;
    item_t *item;
    unsigned depth;
} rows_t;

static void add_bytes_column(const rows_t *rows, int offset, hart_bytes_t bytes) {
    text_add_format(rows->out, "%*s", INDENT + INDENT_PER_LEVEL * (int)rows->depth, "");
    text_add_format(rows->out, offset == NO_OFFSET ? "     " : "%3d  ", offset);
    item_add_hex(rows->item, rows->out, hart_bytes_slice(bytes, 0, BYTES_PER_ROW), ' ');
}

static void begin_row(const rows_t *rows, int offset, hart_bytes_t bytes, const char *label) {
    add_bytes_column(rows, offset, bytes);
    size_t shown = bytes.length < BYTES_PER_ROW ? bytes.length : BYTES_PER_ROW;
    text_add_format(rows->out, "%*s", (int)(3 * (BYTES_PER_ROW - shown) + (shown ? 2 : 1)), "");
    text_add_for_terminal(rows->out, label, strlen(label));
}

/* The bytes that did not fit go on the lines below. */
static void end_row(const rows_t *rows, hart_bytes_t bytes) {
    text_add_char(rows->out, '\n');
    for (size_t at = BYTES_PER_ROW; at < bytes.length; at += BYTES_PER_ROW) {
        add_bytes_column(rows, NO_OFFSET, hart_bytes_from(bytes, at));
        text_add_char(rows->out, '\n');
    }
}

static void add_row(const rows_t *rows, hart_bytes_t bytes, const char *label) {
    if (bytes.length > 0) {
        begin_row(rows, NO_OFFSET, bytes, label);
        end_row(rows, bytes);
    }
}

static void add_fields(const rows_t *rows, const hart_decoded_t *decoded) {
    for (size_t i = 0; i < decoded->count; i++) {
        const hart_value_t *value = &decoded->values[i];
        begin_row(rows, value->offset, value->bytes, value->field->label);
        text_add(rows->out, ": ");
        format_value(rows->out, rows->item, value);
        if (value->name && !item_hides(rows->item, value->bytes)) {
            text_add(rows->out, " (");
            words_add_number(rows->out, value);
            text_add_char(rows->out, ')');
        }
        end_row(rows, value->bytes);
    }
}

static void add_message_header(const rows_t *rows) {
    const hartip_message_t *message = &rows->item->message;
    const hart_session_t *session = rows->item->traffic->session;
    const char *type = hartip_type_name(message->type);
    hart_bytes_t header = hart_bytes_slice(rows->item->traffic->bytes, 0, HARTIP_HEADER_LENGTH);
    begin_row(rows, NO_OFFSET, header, "HART-IP: ");
    text_add_format(rows->out, "version %u, %s, %s, status %u, sequence %u, length %u",
                    message->version, type ? type : "unknown type", words_message(message),
                    message->status, message->sequence, message->length);
    if (session) {
        text_add(rows->out, session->tcp ? ", TCP client " : ", UDP client ");
        words_add_endpoint(rows->out, &session->client);
        text_add(rows->out, ", server ");
        words_add_endpoint(rows->out, &session->server);
    }
    end_row(rows, header);
}

static void add_frame_header(const rows_t *rows, const hart_frame_t *frame) {
    text_t *out = rows->out;
    size_t header_length = hart_header_length(hart_get_u8(frame->bytes, 0));
    begin_row(rows, NO_OFFSET, hart_bytes_slice(frame->bytes, 0, 1), "delimiter: ");
    text_add_format(out, "%s, %s address", words_frame_direction(frame),
                    frame->long_address ? "long" : "short");
    if (!rows->item->has_message) {
        text_add_format(out, ", after %u preambles", rows->item->traffic->preambles);
    }
    text_add_char(out, '\n');
    begin_row(rows, NO_OFFSET, hart_bytes_slice(frame->bytes, 1, frame->long_address ? 5 : 1),
              "address: ");
    words_add_address(out, frame);
    text_add_format(out, ", %s master%s\n", words_master(frame),
                    frame->burst_mode ? ", device in burst mode" : "");
    add_row(rows, frame->expansion, "expansion");
    add_row(rows, hart_bytes_slice(frame->bytes, header_length - 2, 1), "command");
    begin_row(rows, NO_OFFSET, hart_bytes_slice(frame->bytes, header_length - 1, 1),
              "byte count: ");
    text_add_format(out, "%u\n", frame->byte_count);
    if (frame->has_status) {
        add_row(rows, hart_bytes_slice(frame->bytes, header_length, 1),
                hart_frame_is_comm_error(frame) ? "communication status" : "response code");
        add_row(rows, hart_bytes_slice(frame->bytes, header_length + 1, 1), "device status");
    }
    if (frame->extended) {
        add_row(rows, (hart_bytes_t){frame->data.data - 2, 2}, "extended command number");
    }
}

static void add_embedded_header(const rows_t *rows, const hart_frame_t *frame) {
    hart_bytes_t header =
        hart_bytes_slice(frame->bytes, 0, frame->bytes.length - frame->data.length);
    begin_row(rows, NO_OFFSET, header, "embedded ");
    text_add_format(rows->out, "%s: command %u, byte count %u", words_frame_direction(frame),
                    frame->command, frame->byte_count);
    end_row(rows, header);
}

static void add_node(rows_t rows, const node_t *node) {
    rows.depth = node->depth;
    if (node->depth > 0) {
        add_embedded_header(&rows, &node->frame);
    } else {
        add_frame_header(&rows, &node->frame);
    }
    const hart_decoded_t *decoded = item_decode(rows.item, node);
    add_fields(&rows, decoded);
    add_row(&rows, decoded->rest, "data");
}

static void add_message_body(rows_t rows) {
    const hart_decoded_t *decoded = item_decode_message(rows.item);
    if (decoded) {
        add_fields(&rows, decoded);
    }
    rows.depth = 1;
    for (size_t i = 0; (decoded = item_decode_record(rows.item, i)); i++) {
        text_add_format(rows.out, "%*srecord %zu\n", INDENT + INDENT_PER_LEVEL, "", i);
        add_fields(&rows, decoded);
    }
}

void format_details(text_t *out, item_t *item) {
    rows_t rows = {out, item, 0};
    const hart_frame_t *frame = item->frame;
    if (item->has_message) {
        add_message_header(&rows);
        add_message_body(rows);
    }
    if (frame && !frame->has_header) {
        return;
    }
    for (size_t i = 0; i < item->node_count; i++) {
        add_node(rows, &item->nodes[i]);
    }
    if (frame && frame->missing == 0) {
        add_row(&rows, hart_bytes_from(frame->bytes, frame->bytes.length - 1),
                frame->checksum_ok ? "check byte: right" : "check byte: WRONG");
    }
}
