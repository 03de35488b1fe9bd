#include "helpers.h"

#include <stdio.h>
#include <stdlib.h>

static hart_bytes_t keep(hart_bytes_t bytes) {
    text_t hex = {0};
    text_add_hex(&hex, bytes.data, bytes.length, 0);
    hart_bytes_t kept = unit_hex(text_string(&hex));
    text_free(&hex);
    return kept;
}

hart_bytes_t bytes_of(const char *hex) {
    text_t plain = {0};
    while (*(hex += strspn(hex, " ")) != '\0') {
        const char *word = hex;
        size_t length = strcspn(word, " *");
        char *end = NULL;
        long count = word[length] == '*' ? strtol(word + length + 1, &end, 10) : 1;
        hex = end ? end : word + length;
        for (; count > 0; count--) {
            text_add_span(&plain, word, length);
        }
    }
    hart_bytes_t bytes = unit_hex(text_string(&plain));
    text_free(&plain);
    return bytes;
}

static hart_frame_t parse_kept(const hart_writer_t *writer) {
    hart_frame_t frame;
    REQUIRE(hart_frame_parse(keep(hart_writer_bytes(writer)), &frame) == HART_PARSE_OK);
    return frame;
}

static hart_frame_t build(hart_frame_type_t type, uint16_t command, uint8_t code,
                          const char *data) {
    uint8_t buffer[HART_MAX_FRAME];
    hart_writer_t writer = hart_writer_on(buffer, sizeof buffer);
    hart_frame_t frame = {.type = type,
                          .long_address = true,
                          .primary = true,
                          .address = TEST_ADDRESS,
                          .command = command,
                          .code = code,
                          .data = bytes_of(data)};
    REQUIRE(hart_frame_build(&writer, &frame));
    return parse_kept(&writer);
}

hart_frame_t request_of(uint16_t command, const char *data) {
    return build(HART_FRAME_REQUEST, command, 0, data);
}

hart_frame_t answer_of(uint16_t command, uint8_t code, const char *data) {
    return build(HART_FRAME_RESPONSE, command, code, data);
}

hart_frame_t frame_of(const char *hex) {
    uint8_t buffer[HART_MAX_FRAME];
    hart_writer_t writer = hart_writer_on(buffer, sizeof buffer);
    hart_put_bytes(&writer, bytes_of(hex));
    hart_put_u8(&writer, hart_checksum(hart_writer_bytes(&writer)));
    return parse_kept(&writer);
}

static void render_value(text_t *line, const hart_value_t *value) {
    char text[HART_TEXT_CAPACITY];
    switch (value->field->type) {
    case HART_TYPE_FLOAT:
    case HART_TYPE_DOUBLE:
        text_add_format(line, "%g", value->real);
        break;
    case HART_TYPE_PACKED:
    case HART_TYPE_LATIN1:
    case HART_TYPE_DATE:
    case HART_TYPE_BYTES:
    case HART_TYPE_IP_ADDRESS:
        text_add_span(line, text, hart_value_string(value, text, sizeof text));
        break;
    case HART_TYPE_DURATION:
    case HART_TYPE_TIME_OF_DAY:
    case HART_TYPE_UNIX_TIME:
        text_add_span(line, text, hart_value_words(value, text, sizeof text));
        break;
    default:
        text_add_int(line, value->integer);
    }
    if (value->units) {
        text_add_format(line, "[%s]", value->units);
    }
}

const char *render(const hart_decoded_t *decoded) {
    static char rendered[4096];
    text_t line = {0};
    for (size_t i = 0; i < decoded->count; i++) {
        text_add_format(&line, "%s%s=", i > 0 ? " " : "", decoded->values[i].field->name);
        render_value(&line, &decoded->values[i]);
    }
    if (decoded->rest.length > 0) {
        text_add(&line, decoded->count > 0 ? " rest=" : "rest=");
        text_add_hex(&line, decoded->rest.data, decoded->rest.length, 0);
    }
    snprintf(rendered, sizeof rendered, "%s", text_string(&line));
    text_free(&line);
    return rendered;
}

const char *render_frame(const hart_device_t *device, const hart_frame_t *frame) {
    hart_decoded_t decoded;
    hart_decode(NULL, device, frame, &decoded);
    return render(&decoded);
}
