/* Keeps text from a device or a file from becoming markup, a formula or a terminal command. */
#include "support/text.h"

#define REPLACEMENT "\xEF\xBF\xBD"
#define NOT_UTF8 UINT32_MAX

/* Adds a stand-in and returns true, or returns false for a character that can stay. */
typedef bool escape_t(text_t *text, uint32_t character);

static uint32_t next_character(const uint8_t *at, size_t available, size_t *length) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    *length = 1;
    if (at[0] < 0x80) {
        return at[0];
    }
    size_t needed = at[0] >= 0xF0 ? 4 : at[0] >= 0xE0 ? 3 : 2;
    if (at[0] < 0xC0 || at[0] > 0xF4 || needed > available) {
        return NOT_UTF8;
    }
    uint32_t character = at[0] & (0x7FU >> needed);
    for (size_t i = 1; i < needed; i++) {
        if ((at[i] & 0xC0) != 0x80) {
            return NOT_UTF8;
        }
        character = character << 6 | (at[i] & 0x3FU);
    }
    bool surrogate = character >= 0xD800 && character <= 0xDFFF;
    if (character < smallest[needed] || character > 0x10FFFF || surrogate) {
        return NOT_UTF8;
    }
    *length = needed;
    return character;
}

static bool is_special(uint8_t byte) {
    static const bool marks[UINT8_MAX + 1] = {
        ['"'] = true, ['\\'] = true, ['\''] = true, ['<'] = true, ['>'] = true, ['&'] = true};
    return byte < ' ' || byte > '~' || marks[byte];
}

static void add_escaped(text_t *text, const char *span, size_t length, escape_t *escape) {
    const uint8_t *bytes = (const uint8_t *)span;
    for (size_t at = 0, size = 0; at < length; at += size) {
        for (size = 0; at + size < length && !is_special(bytes[at + size]);) {
            size++;
        }
        if (size == 0) {
            uint32_t character = next_character(bytes + at, length - at, &size);
            if (character == NOT_UTF8) {
                text_add(text, REPLACEMENT);
                continue;
            }
            if (escape(text, character)) {
                continue;
            }
        }
        text_add_span(text, span + at, size);
    }
}

/* C0 and C1 controls, line separators, marks that reorder text, and the two non-characters. */
static bool is_control(uint32_t character) {
    return character < ' ' || (character >= 0x7F && character <= 0x9F) ||
           (character >= 0x2028 && character <= 0x202E) ||
           (character >= 0x2066 && character <= 0x2069) || character == 0xFFFE ||
           character == 0xFFFF;
}

static bool escape_control(text_t *text, uint32_t character) {
    if (!is_control(character)) {
        return false;
    }
    text_add_format(text, character <= UINT8_MAX ? "\\x%02x" : "\\u%04x", (unsigned)character);
    return true;
}

static bool escape_xml(text_t *text, uint32_t character) {
    static const char *const entities[] = {['"'] = "&quot;", ['&'] = "&amp;", ['\''] = "&#39;",
                                           ['<'] = "&lt;",   ['>'] = "&gt;",  ['\n'] = "&#10;"};
    if (character < COUNT_OF(entities) && entities[character]) {
        text_add(text, entities[character]);
        return true;
    }
    return escape_control(text, character);
}

static bool escape_json(text_t *text, uint32_t character) {
    if (character == '"' || character == '\\') {
        text_add_char(text, '\\');
    } else if (is_control(character)) {
        text_add_format(text, "\\u%04x", (unsigned)character);
        return true;
    }
    return false;
}

static bool escape_csv(text_t *text, uint32_t character) {
    if (character == '"') {
        text_add_char(text, '"');
    }
    return escape_control(text, character);
}

void text_add_for_terminal(text_t *text, const char *span, size_t length) {
    add_escaped(text, span, length, escape_control);
}

void text_add_for_xml(text_t *text, const char *span, size_t length) {
    add_escaped(text, span, length, escape_xml);
}

void text_add_json_string(text_t *text, const char *span, size_t length) {
    text_add_char(text, '"');
    add_escaped(text, span, length, escape_json);
    text_add_char(text, '"');
}

void text_add_csv_cell(text_t *text, const char *span, size_t length) {
    size_t first = 0;
    while (first < length && span[first] == ' ') {
        first++;
    }
    text_add_char(text, '"');
    /* A spreadsheet would run such a cell as a formula; the apostrophe makes it text. */
    if (first < length && span[first] != '\0' && strchr("=+-@", span[first])) {
        text_add_char(text, '\'');
    }
    add_escaped(text, span, length, escape_csv);
    text_add_char(text, '"');
}
