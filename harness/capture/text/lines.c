#include "text/lines.h"

#define BYTE_ORDER_MARK 0xFEFF
#define NO_BREAK_SPACE 0xA0
#define ESCAPE 0x1B
#define SOME_LETTER 0xAA
#define SAMPLE_UNITS 256

static uint32_t unit_at(hart_bytes_t bytes, size_t at, encoding_t encoding) {
    uint32_t value = (uint32_t)hart_get_uint(bytes, at, encoding.unit);
    return encoding.big_endian ? value : __builtin_bswap32(value) >> (32 - 8 * encoding.unit);
}

static bool reads_as(hart_bytes_t start, encoding_t encoding) {
    size_t units = 0;
    size_t ascii = 0;
    bool has_mark = unit_at(start, 0, encoding) == BYTE_ORDER_MARK;
    for (size_t at = has_mark ? encoding.unit : 0;
         hart_bytes_has(start, at, encoding.unit) && units < SAMPLE_UNITS; at += encoding.unit) {
        uint32_t unit = unit_at(start, at, encoding);
        if (unit >= 0xFFFF) {
            return false;
        }
        units++;
        ascii += (unit >= ' ' && unit < 0x7F) || unit == '\t' || unit == '\n' || unit == '\r';
    }
    /* Noise on a serial line may start like a mark. */
    return has_mark ? ascii * 8 >= units : units > 0 && ascii * 2 > units;
}

encoding_t lines_encoding_of(hart_bytes_t start) {
    static const encoding_t wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < sizeof wide / sizeof wide[0]; i++) {
        if (reads_as(start, wide[i])) {
            return wide[i];
        }
    }
    return (encoding_t){1, false};
}

/* What word processors and web pages put in place of ASCII. */
static char nearest_ascii(uint32_t character) {
    if (character == NO_BREAK_SPACE || (character >= 0x2000 && character <= 0x200B) ||
        character == 0x202F || character == 0x3000) {
        return ' ';
    }
    if ((character >= 0x2010 && character <= 0x2015) || character == 0x2212) {
        return '-';
    }
    if (character >= 0x2018 && character <= 0x201F) {
        return character < 0x201C ? '\'' : '"';
    }
    if (character >= 0xFF01 && character <= 0xFF5E) {
        return (char)(character - 0xFF01 + '!');
    }
    return (char)(character < 0x80 ? character : SOME_LETTER);
}

/* One character and its size. A byte that is not UTF-8 is taken for one of a code page. */
static uint32_t decode(lines_t *lines, hart_bytes_t view, size_t *size) {
    *size = lines->encoding.unit;
    uint8_t first = view.data[0];
    if (*size > 1 || first < 0xC2 || first > 0xEF) {
        return *size > 1 ? unit_at(view, 0, lines->encoding) : first;
    }
    size_t length = first < 0xE0 ? 2 : 3;
    view = source_look(lines->source, length);
    uint32_t character = first & (length == 2 ? 0x1FU : 0x0FU);
    for (size_t at = 1; at < length; at++) {
        if ((hart_get_u8(view, at) & 0xC0) != 0x80) {
            return first;
        }
        character = character << 6 | (hart_get_u8(view, at) & 0x3FU);
    }
    *size = length;
    return character;
}

/* Most text is printable ASCII, which is copied in bulk. */
static void copy_plain(lines_t *lines) {
    hart_bytes_t view =
        hart_bytes_slice(source_look(lines->source, 1), 0, LINE_MAX_LENGTH - 1 - lines->length);
    size_t count = 0;
    while (count < view.length && view.data[count] >= ' ' && view.data[count] < 0x80) {
        count++;
    }
    memcpy(lines->text + lines->length, view.data, count);
    lines->length += count;
    lines->after_return &= count == 0;
    source_take(lines->source, count);
}

/* Removes sequences such as ESC [ 31 m. */
static size_t remove_colours(char *text, size_t length) {
    span_t line = {text, length};
    size_t kept = 0;
    for (size_t at = 0; at < length; at++) {
        if (text[at] == ESCAPE && span_at(line, at + 1) == '[') {
            at = span_skip(line, at + 2, "0123456789;?");
        } else {
            text[kept++] = text[at];
        }
    }
    return kept;
}

static size_t end_of_part(const lines_t *lines) {
    for (size_t end = lines->length; end > LINE_MAX_LENGTH / 2; end--) {
        if (!char_is_word(lines->text[end - 1]) && lines->text[end - 1] != '\\') {
            return end;
        }
    }
    /* Unbroken hex: keep the digits in pairs. */
    size_t digits = 0;
    while (digits < lines->length && char_is_word(lines->text[lines->length - 1 - digits])) {
        digits++;
    }
    return lines->length - digits % 2;
}

/* False at the end of the content. */
static bool read_character(lines_t *lines) {
    hart_bytes_t view = source_look(lines->source, lines->encoding.unit);
    if (view.length < lines->encoding.unit) {
        return false;
    }
    size_t size = 0;
    uint32_t character = decode(lines, view, &size);
    source_take(lines->source, size);
    if (character == '\r' || character == '\n') {
        lines->ended_properly = character == '\r' || !lines->after_return;
    } else if (character != BYTE_ORDER_MARK && character != 0) {
        lines->text[lines->length++] = nearest_ascii(character);
    }
    lines->after_return = character == '\r';
    return true;
}

bool lines_next(lines_t *lines, span_t *line) {
    lines->length -= lines->given;
    memmove(lines->text, lines->text + lines->given, lines->length);
    bool starts_line = lines->ended_properly || lines->number == 0;
    lines->ended_properly = false;
    bool more = true;
    while (more && !lines->ended_properly && lines->length < LINE_MAX_LENGTH) {
        if (lines->encoding.unit == 1) {
            copy_plain(lines);
        }
        more = read_character(lines);
    }
    lines->given = lines->length == LINE_MAX_LENGTH ? end_of_part(lines) : lines->length;
    bool has_colours = memchr(lines->text, ESCAPE, lines->given) != NULL;
    *line = (span_t){lines->text,
                     has_colours ? remove_colours(lines->text, lines->given) : lines->given};
    bool has_line = more || lines->length > 0;
    lines->number += has_line && starts_line;
    return has_line;
}
