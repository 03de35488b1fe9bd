#include "text/words.h"

void words_learn_radix(radix_t *radix, span_t word) {
    if (!radix->forced && (span_is(word, "255") || span_is(word, "ff"))) {
        radix->decimal = word.length == 3;
    }
}

void words_learn_radix_of_line(radix_t *radix, span_t line) {
    /* One 255 in a sentence tells nothing, but two in a row do, and so does one on its own. */
    span_t previous = {"", 0};
    span_t first = previous;
    size_t words = 0;
    for (size_t at = 0; at < line.length; at++) {
        size_t start = at;
        at = span_skip_word(line, at);
        span_t word = span_between(line, start, at);
        /* 255.255.255.0 is a network mask. */
        if (word.length == 0 || (word.length == 3 && span_at(line, start - 1) == '.')) {
            continue;
        }
        if ((span_is(word, "255") || span_is(word, "ff")) && word.length == previous.length &&
            memcmp(word.text, previous.text, word.length) == 0) {
            words_learn_radix(radix, word);
            return;
        }
        first = words++ == 0 ? word : first;
        previous = word;
    }
    if (words == 1 || (words == 2 && words_label(first) == LABEL_DIRECTION)) {
        words_learn_radix(radix, previous);
    }
}

static word_kind_t read_hex(span_t digits, bool is_marked, hart_writer_t *bytes) {
    if (digits.length == 0 || span_skip_hex(digits, 0) != digits.length) {
        return WORD_PROSE;
    }
    if (digits.length == 1) {
        hart_put_u8(bytes, (uint8_t)char_hex_value(digits.text[0]));
        return is_marked ? WORD_BYTES : WORD_LONE_DIGIT;
    }
    /* A log that was cut off may end in half a byte. */
    if (digits.length % 2 != 0 && !span_starts(digits, "ffff")) {
        return WORD_PROSE;
    }
    for (size_t at = 0; at + 1 < digits.length; at += 2) {
        hart_put_u8(bytes, (uint8_t)(char_hex_value(digits.text[at]) * 16 +
                                     char_hex_value(digits.text[at + 1])));
    }
    return WORD_BYTES;
}

word_kind_t words_read(span_t word, bool decimal, hart_writer_t *bytes) {
    char last = (char)(span_at(word, word.length - 1) | 0x20);
    if (word.length > 2 && span_starts(word, "0x")) {
        /* 0xFF0xFF0x02 */
        for (; word.length > 6 && span_starts(span_from(word, 4), "0x");
             word = span_from(word, 4)) {
            read_hex(span_between(word, 2, 4), true, bytes);
        }
        return read_hex(span_between(word, 2, word.length - (last == 'u')), true, bytes);
    }
    if (last == 'h' && (word.length == 3 || (word.length == 4 && word.text[0] == '0'))) {
        return read_hex(span_between(word, word.length - 3, word.length - 1), true, bytes);
    }
    uint64_t value = 0;
    if (decimal && word.length <= 3 && span_to_number(word, 10, &value)) {
        if (value > UINT8_MAX) {
            return WORD_PROSE;
        }
        hart_put_u8(bytes, (uint8_t)value);
        return WORD_BYTES;
    }
    return decimal && !span_starts(word, "ff") ? WORD_PROSE : read_hex(word, false, bytes);
}

label_t words_label(span_t word) {
    static const char *const directions[] = {
        "tx",    "rx",     "txd", "rxd",     "write",    "read", "written", "send",
        "sent",  "in",     "out", "receive", "received", "recv", "request", "response",
        "reply", "answer", "req", "rsp",     "resp",     NULL};
    static const char *const quantities[] = {
        "len",   "length",   "size", "baud",  "rate",    "baudrate", "timeout",
        "time",  "port",     "from", "to",    "line",    "page",     "wordlength",
        "bits",  "stopbits", "mask", "retry", "retries", "elapsed",  "queue",
        "total", "id",       "pid",  NULL};
    /* IRP_MJ_READ */
    size_t start = word.length;
    while (start > 0 && word.text[start - 1] != '_') {
        start--;
    }
    word = span_from(word, start);
    if (span_is_any(word, directions)) {
        return LABEL_DIRECTION;
    }
    return span_is_any(word, quantities) ? LABEL_QUANTITY : LABEL_OTHER;
}

size_t words_skip_figure(span_t line, size_t at) {
    size_t first = span_skip_digits(line, at);
    size_t second = span_skip_digits(line, first + 1);
    if (first == at || second == first + 1 || span_at(line, at - 1) == span_at(line, first)) {
        return at;
    }
    char mark = span_at(line, first);
    bool is_date = first - at == 4 && second - first == 3 && char_is_one_of(mark, "-./") &&
                   span_at(line, second) == mark &&
                   span_skip_digits(line, second + 1) == second + 3;
    size_t end = is_date ? second + 3 : second;
    bool goes_on = span_at(line, end) == mark || char_hex_value(span_at(line, end)) >= 0;
    return (is_date || mark == '.') && !goes_on ? end : at;
}

uint8_t words_unescape(span_t text, size_t *at) {
    static const char letters[] = "abfnrtv";
    static const char controls[] = "\a\b\f\n\r\t\v";
    char first = span_at(text, (*at)++);
    if (first != '\\') {
        return (uint8_t)first;
    }
    char escaped = span_at(text, *at);
    uint64_t value = 0;
    if (escaped == 'x' && span_to_number(span_between(text, *at + 1, *at + 3), 16, &value)) {
        *at += 3;
        return (uint8_t)value;
    }
    for (size_t digits = 3; digits > 0; digits--) {
        if (*at + digits <= text.length &&
            span_to_number(span_between(text, *at, *at + digits), 8, &value)) {
            *at += digits;
            return (uint8_t)value;
        }
    }
    ++*at;
    const char *letter = escaped != 0 ? strchr(letters, escaped) : NULL;
    return (uint8_t)(letter != NULL ? controls[letter - letters] : escaped);
}

bool words_show_bytes(span_t text, hart_bytes_t bytes) {
    size_t shown = 0;
    while (hart_get_u8(bytes, shown) == ' ') {
        shown++;
    }
    size_t at = 0;
    for (; shown < bytes.length; shown++, at++) {
        uint8_t byte = bytes.data[shown];
        char c = span_at(text, at);
        bool is_printable = byte >= ' ' && byte < 0x7F;
        bool stands_in = c != 0 && (!char_is_word(c) || (c & 0x80) != 0);
        if (byte == ' ' ? c != 0 && !stands_in : is_printable ? c != (char)byte : !stands_in) {
            return false;
        }
    }
    return span_skip(text, at, " \t") >= text.length;
}
