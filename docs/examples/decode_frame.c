/* Prints the fields of one frame, given in hex:
 *
 *   cc decode_frame.c $(pkg-config --cflags --libs hartcheck) -o decode_frame
 *   ./decode_frame '86 a6 4e 00 00 01 01 07 00 00 07 41 48 00 00 67'
 */
#include <hartcheck/decode.h>
#include <stdio.h>

static void print_value(const hart_value_t *value) {
    char text[HART_TEXT_CAPACITY];
    printf("%s: ", value->field->label);
    hart_type_t type = value->field->type;
    if (hart_value_words(value, text, sizeof text) > 0) {
        printf("%s\n", text);
    } else if (type == HART_TYPE_FLOAT) {
        printf("%g %s\n", value->real, value->units ? value->units : "");
    } else if (type == HART_TYPE_UNSIGNED || type == HART_TYPE_ENUM) {
        printf("%llu\n", (unsigned long long)value->number);
    } else {
        hart_value_string(value, text, sizeof text);
        printf("%s\n", text);
    }
}

int main(int argc, char **argv) {
    uint8_t bytes[HART_MAX_FRAME];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    hart_frame_t frame;
    if (argc != 2 || !hart_put_hex(&writer, argv[1]) ||
        hart_frame_parse(hart_writer_bytes(&writer), &frame) != HART_PARSE_OK ||
        !frame.checksum_ok) {
        fprintf(stderr, "give one sound frame in hex, without its preambles\n");
        return 2;
    }
    hart_decoded_t decoded;
    hart_decode(NULL, NULL, &frame, &decoded);
    printf("%s\n", decoded.command ? decoded.command->name : "Unknown command");
    for (size_t i = 0; i < decoded.count; i++) {
        print_value(&decoded.values[i]);
    }
    return 0;
}
