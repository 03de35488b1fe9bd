#include "echo.h"

static bool starts_frame(const medium_char_t *received, size_t at) {
    return at >= 2 && received[at - 2].value == HART_PREAMBLE &&
           received[at - 1].value == HART_PREAMBLE && hart_is_delimiter(received[at].value);
}

echo_match_t echo_match(hart_bytes_t sent, const medium_char_t *received, size_t count,
                        size_t *length) {
    for (size_t start = 0; start < count; start++) {
        size_t same = 0;
        while (same < sent.length && start + same < count &&
               received[start + same].value == sent.data[same]) {
            same++;
        }
        if (same == sent.length) {
            *length = start + same;
            return ECHO_FOUND;
        }
        if (start + same == count) {
            return ECHO_POSSIBLE;
        }
        if (starts_frame(received, start)) {
            return ECHO_ABSENT;
        }
    }
    return ECHO_POSSIBLE;
}
