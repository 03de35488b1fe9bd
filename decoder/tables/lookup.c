/* Looking up names and codes in a table. */
#include "tables/common.h"

#include "codec/phrase.h"

#include <ctype.h>

const char *hart_table_name(const hart_table_t *table, uint32_t code) {
    /* The usual case for a variable code, whose table has only the highest few. */
    if (table->count == 0 || code < table->names[0].code) {
        return NULL;
    }
    size_t low = 0;
    size_t high = table->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (table->names[middle].code == code) {
            return table->names[middle].name;
        }
        if (table->names[middle].code < code) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return NULL;
}

static const char *skip_punctuation(const char *text) {
    while (*text != '\0' && (unsigned char)*text < 0x80 && !isalnum((unsigned char)*text)) {
        text++;
    }
    return text;
}

bool hart_names_match(const char *a, const char *b) {
    for (;; a++, b++) {
        a = skip_punctuation(a);
        b = skip_punctuation(b);
        if (tolower((unsigned char)*a) != tolower((unsigned char)*b)) {
            return false;
        }
        if (*a == '\0') {
            return true;
        }
    }
}

bool hart_table_code(const hart_table_t *table, const char *name, uint32_t *code) {
    for (size_t i = 0; i < table->count; i++) {
        if (hart_names_match(table->names[i].name, name)) {
            *code = table->names[i].code;
            return true;
        }
    }
    return false;
}

size_t hart_table_bits(const hart_table_t *table, uint64_t bits, char *text, size_t capacity) {
    phrase_t phrase = phrase_on(text, capacity);
    uint64_t unnamed = bits;
    if (table == &hart_table_communication_status) {
        unnamed &= 0x7F;
    }
    for (size_t i = 0; i < table->count; i++) {
        const hart_name_t *entry = &table->names[i];
        uint64_t mask = entry->mask ? entry->mask : entry->code;
        if ((bits & mask) == entry->code) {
            hart_phrase_add_item(&phrase, entry->name);
            unnamed &= ~mask;
        }
    }
    if (unnamed != 0) {
        hart_phrase_add_item(&phrase, "0x");
        hart_phrase_add_format(&phrase, "%02llx", (unsigned long long)unnamed);
    }
    return phrase.length;
}
