/* Choosing among the forms of a request or a response. */
#include "hartcheck/catalogue.h"

#include "codec/phrase.h"

bool hart_layout_applies(const hart_layout_t *layout, unsigned revision) {
    return revision == 0 ||
           (revision >= layout->since && (layout->until == 0 || revision <= layout->until));
}

bool hart_layout_allows(const hart_layout_t *layout, size_t length) {
    return length >= layout->min_length && length <= layout->max_length &&
           (layout->step <= 1 || (uint8_t)(length - layout->min_length) % layout->step == 0);
}

const hart_layout_t *hart_layout_full(hart_layouts_t layouts, unsigned revision) {
    for (size_t i = 0; i < layouts.count; i++) {
        if (hart_layout_applies(&layouts.items[i], revision)) {
            return &layouts.items[i];
        }
    }
    return NULL;
}

const hart_layout_t *hart_layout_exact(hart_layouts_t layouts, unsigned revision, size_t length) {
    for (size_t i = 0; i < layouts.count; i++) {
        const hart_layout_t *layout = &layouts.items[i];
        if (hart_layout_applies(layout, revision) && hart_layout_allows(layout, length)) {
            return layout;
        }
    }
    return NULL;
}

const hart_layout_t *hart_layout_nearest(hart_layouts_t layouts, unsigned revision, size_t length) {
    const hart_layout_t *layout = hart_layout_exact(layouts, revision, length);
    if (!layout) {
        layout = hart_layout_full(layouts, revision);
    }
    return layout ? layout : hart_layout_full(layouts, 0);
}

const hart_field_t *hart_layout_field(const hart_layout_t *layout, const char *name) {
    for (size_t i = 0; i < layout->field_count; i++) {
        if (strcmp(layout->fields[i].name, name) == 0) {
            return &layout->fields[i];
        }
    }
    return NULL;
}

size_t hart_layouts_describe(hart_layouts_t layouts, unsigned revision, char *text,
                             size_t capacity) {
    phrase_t list = phrase_on(text, capacity);
    for (size_t length = 0; length <= HART_MAX_DATA; length++) {
        size_t first = length;
        while (hart_layout_exact(layouts, revision, length)) {
            length++;
        }
        if (length > first) {
            hart_phrase_add_item(&list, "");
            hart_phrase_add_number(&list, first, 1);
        }
        if (length > first + 1) {
            hart_phrase_add(&list, length > first + 2 ? "-" : ", ");
            hart_phrase_add_number(&list, length - 1, 1);
        }
    }
    return list.length;
}
