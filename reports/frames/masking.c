/* Which bytes of an item are hidden because they are, or may be, a password or a key. */
#include "hartcheck/embedded.h"
#include "item.h"

/* Damage can cut a frame in two just at the number of its command. */
static bool completes_secret_command(const item_t *item) {
    const uint8_t joint[] = {(uint8_t)(item->unsound_tail >> 8), (uint8_t)item->unsound_tail,
                             hart_get_u8(item->traffic->bytes, 0), 0};
    bool hidden[sizeof joint];
    return hart_secrets_in_noise((hart_bytes_t){joint, sizeof joint}, hidden);
}

/* Stray bytes do not say what they were part of, so what came before them has to. */
static bool may_be_rest_of_secret(const item_t *item) {
    const hart_traffic_t *traffic = item->traffic;
    if (item->frame && (item->frame->checksum_ok || traffic->preambles >= 2)) {
        return false;
    }
    bool lacks_start = traffic->session && traffic->session->tcp;
    return item->follows_secret || lacks_start || completes_secret_command(item);
}

static bool mark_secrets(item_t *item, hart_bytes_t bytes) {
    if (item->has_message) {
        return hart_secrets_in_hartip(bytes, item->hidden);
    }
    if (may_be_rest_of_secret(item)) {
        memset(item->hidden, true, bytes.length * sizeof *item->hidden);
        return bytes.length > 0;
    }
    return item->frame ? hart_secrets_in_frame(bytes, item->hidden)
                       : hart_secrets_in_noise(bytes, item->hidden);
}

void item_find_secrets(item_t *item) {
    hart_bytes_t bytes = hart_bytes_slice(item->traffic->bytes, 0, MAX_ITEM_BYTES);
    item->has_secret = !item->options->show_secrets && mark_secrets(item, bytes);
    item->follows_secret = item->has_secret || (item->follows_secret && bytes.length == 0);
    if (item->frame && item->frame->checksum_ok) {
        item->unsound_tail = 0;
        return;
    }
    for (size_t at = bytes.length > 2 ? bytes.length - 2 : 0; at < bytes.length; at++) {
        item->unsound_tail = (uint16_t)(item->unsound_tail << 8 | bytes.data[at]);
    }
}

static bool hides_byte(const item_t *item, const uint8_t *byte) {
    size_t offset = (size_t)(byte - item->traffic->bytes.data);
    return offset >= MAX_ITEM_BYTES || item->hidden[offset];
}

bool item_hides(const item_t *item, hart_bytes_t bytes) {
    for (size_t i = 0; item->has_secret && i < bytes.length; i++) {
        if (hides_byte(item, bytes.data + i)) {
            return true;
        }
    }
    return false;
}

void item_add_hex(const item_t *item, text_t *out, hart_bytes_t bytes, char separator) {
    size_t start = out->length;
    text_add_hex(out, bytes.data, bytes.length, separator);
    for (size_t i = 0; item->has_secret && !out->failed && i < bytes.length; i++) {
        if (hides_byte(item, bytes.data + i)) {
            memset(out->data + start + i * (separator ? 3 : 2), '*', 2);
        }
    }
}
