/* Packed ASCII, Latin-1 and hex, to and from UTF-8 text. */
#include "hartcheck/types.h"

#include <ctype.h>

#define PACKED_BITS 6U

static int packed_code(char character) {
    if (character >= 'a' && character <= 'z') {
        return character - 'a' + 1;
    }
    return character >= ' ' && character <= '_' ? character & 0x3F : -1;
}

bool hart_put_packed(hart_writer_t *writer, const char *text, size_t size) {
    size_t length = strlen(text);
    if (length > size * 8 / PACKED_BITS) {
        return false;
    }
    for (size_t i = 0; i < length; i++) {
        if (packed_code(text[i]) < 0) {
            return false;
        }
    }
    unsigned pending = 0;
    unsigned pending_bits = 0;
    for (size_t i = 0; size > 0; i++) {
        pending = pending << PACKED_BITS | (unsigned)(i < length ? packed_code(text[i]) : ' ');
        pending_bits += PACKED_BITS;
        if (pending_bits >= 8) {
            pending_bits -= 8;
            hart_put_u8(writer, (uint8_t)(pending >> pending_bits));
            size--;
        }
    }
    return true;
}

size_t hart_unpack_ascii(hart_bytes_t packed, char *text, size_t capacity) {
    size_t length = 0;
    unsigned pending = 0;
    unsigned pending_bits = 0;
    for (size_t i = 0; i < packed.length; i++) {
        pending = pending << 8 | packed.data[i];
        for (pending_bits += 8; pending_bits >= PACKED_BITS; pending_bits -= PACKED_BITS) {
            unsigned code = pending >> (pending_bits - PACKED_BITS) & 0x3FU;
            if (length + 1 < capacity) {
                text[length++] = (char)(code < 0x20 ? code + 0x40 : code);
            }
        }
    }
    while (length > 0 && text[length - 1] == ' ') {
        length--;
    }
    text[length] = '\0';
    return length;
}

/* The next character of UTF-8 text, or -1 if Latin-1 lacks it. */
static int next_latin1(const char **text) {
    const uint8_t *at = (const uint8_t *)*text;
    if (at[0] < 0x80) {
        *text += 1;
        return at[0];
    }
    if ((at[0] & 0xFE) == 0xC2 && (at[1] & 0xC0) == 0x80) {
        *text += 2;
        return (at[0] & 0x03) << 6 | (at[1] & 0x3F);
    }
    return -1;
}

bool hart_put_latin1(hart_writer_t *writer, const char *text, size_t size) {
    size_t length = 0;
    for (const char *rest = text; *rest; length++) {
        if (length == size || next_latin1(&rest) < 0) {
            return false;
        }
    }
    for (size_t i = 0; i < size; i++) {
        hart_put_u8(writer, i < length ? (uint8_t)next_latin1(&text) : 0);
    }
    return true;
}

size_t hart_unpack_latin1(hart_bytes_t latin1, char *text, size_t capacity) {
    while (latin1.length > 0 && latin1.data[latin1.length - 1] == 0) {
        latin1.length--;
    }
    size_t length = 0;
    for (size_t i = 0; i < latin1.length; i++) {
        uint8_t character = latin1.data[i];
        if (length + (character < 0x80 ? 1 : 2) >= capacity) {
            break;
        }
        if (character >= 0x80) {
            text[length++] = (char)(0xC0 | character >> 6);
            character &= 0xBF;
        }
        text[length++] = (char)character;
    }
    text[length] = '\0';
    return length;
}

static int hex_digit(char character) {
    int digit = (unsigned char)character;
    if (!isxdigit(digit)) {
        return -1;
    }
    return isdigit(digit) ? digit - '0' : tolower(digit) - 'a' + 10;
}

bool hart_put_hex(hart_writer_t *writer, const char *text) {
    for (;; text += 2) {
        text += strspn(text, " \t\r\n:,-");
        if (*text == '\0') {
            return !writer->overflowed;
        }
        if (text[0] == '0' && (text[1] == 'x' || text[1] == 'X')) {
            text += 2;
        }
        int high = hex_digit(text[0]);
        int low = high < 0 ? -1 : hex_digit(text[1]);
        if (low < 0) {
            return false;
        }
        hart_put_u8(writer, (uint8_t)(high << 4 | low));
    }
}
