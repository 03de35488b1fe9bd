/* Finding the form that a set of values fills, and laying them out in it. */
#include "codec/fields.h"
#include "codec/setting.h"

typedef struct {
    const hart_setting_t *items;
    size_t count;
} settings_t;

static const hart_setting_t *find_setting(settings_t settings, const char *name) {
    for (size_t i = 0; i < settings.count; i++) {
        if (strcmp(settings.items[i].name, name) == 0) {
            return &settings.items[i];
        }
    }
    return NULL;
}

static size_t end_of(const hart_field_t *field) {
    return (size_t)field->offset + field->length;
}

/* Whether data of the layout's greatest length reaches the field. */
static bool holds(const hart_layout_t *layout, const hart_field_t *field) {
    return field && field->offset < layout->max_length;
}

static const hart_field_t *trailer_of(const hart_layout_t *layout) {
    const hart_field_t *last =
        layout->field_count ? &layout->fields[layout->field_count - 1] : NULL;
    return last && last->flags & HART_FIELD_TRAILER ? last : NULL;
}

/* How many fields, not counting a trailer, make the shortest legal data that has every setting. */
static size_t fields_needed(const hart_layout_t *layout, settings_t settings) {
    const hart_field_t *trailer = trailer_of(layout);
    size_t available = layout->field_count - (trailer ? 1U : 0U);
    size_t count = 0;
    for (size_t i = 0; i < available; i++) {
        if (find_setting(settings, layout->fields[i].name)) {
            count = i + 1;
        }
    }
    for (; count < available; count++) {
        const hart_field_t *last = count ? &layout->fields[count - 1] : NULL;
        size_t end = last ? end_of(last) : 0;
        bool shares_a_byte = layout->fields[count].offset < end;
        if (!shares_a_byte && hart_layout_allows(layout, end + (trailer ? trailer->length : 0U))) {
            break;
        }
    }
    return count;
}

static bool is_filled(const hart_field_t *field, settings_t settings) {
    return field->flags & HART_FIELD_PRESET || find_setting(settings, field->name);
}

/* Lists the fields that the layout still needs, and returns whether there are any. */
static bool list_missing(const hart_layout_t *layout, settings_t settings, phrase_t *list) {
    size_t needed = fields_needed(layout, settings);
    for (size_t i = 0; i < layout->field_count; i++) {
        const hart_field_t *field = &layout->fields[i];
        if ((i < needed || field->flags & HART_FIELD_TRAILER) && !is_filled(field, settings)) {
            hart_phrase_add_item(list, field->name);
        }
    }
    return list->length > 0;
}

static const char *find_stranger(const hart_layout_t *layout, settings_t settings) {
    for (size_t i = 0; i < settings.count; i++) {
        if (!holds(layout, hart_layout_field(layout, settings.items[i].name))) {
            return settings.items[i].name;
        }
    }
    return NULL;
}

static bool refuse_value(const hart_field_t *field, const hart_setting_t *setting,
                         phrase_t *message) {
    hart_phrase_add_format(message, "%s takes ", field->name);
    hart_describe_field(message, field);
    if (field->flags & HART_FIELD_SECRET) {
        return false;
    }
    if (setting->kind == HART_SETTING_TEXT) {
        hart_phrase_add_format(message, "; got '%.60s'", setting->text);
    } else if (setting->kind == HART_SETTING_NUMBER) {
        hart_phrase_add_format(message, "; got %.17g", setting->number);
    } else {
        hart_phrase_add_format(message, "; got %zu raw bytes", setting->bytes.length);
    }
    return false;
}

static bool put_field(hart_writer_t *data, const hart_field_t *field, settings_t settings,
                      phrase_t *message) {
    const hart_setting_t preset = {.kind = HART_SETTING_NUMBER, .number = field->preset};
    const hart_setting_t *setting = find_setting(settings, field->name);
    setting = setting ? setting : &preset;
    uint8_t others = 0;
    if (field->mask && data->length > field->offset) {
        others = data->data[--data->length];
    }
    if (data->length != field->offset && !(field->flags & HART_FIELD_TRAILER)) {
        hart_phrase_add_format(message, "the field before %s needs all of its bytes", field->name);
        return false;
    }
    if (!hart_put_setting(data, field, setting)) {
        return refuse_value(field, setting, message);
    }
    if (field->mask) {
        uint8_t *byte = &data->data[field->offset];
        /* Raw bytes are the whole shared byte, as decoding gives them. */
        unsigned shift = setting->kind == HART_SETTING_BYTES ? 0 : field_shift(field);
        *byte = (uint8_t)(others | ((unsigned)*byte << shift & field->mask));
    }
    return true;
}

static bool put_layout(const hart_layout_t *layout, settings_t settings, hart_writer_t *writer,
                       phrase_t *message) {
    uint8_t buffer[HART_MAX_DATA];
    hart_writer_t data = hart_writer_on(buffer, sizeof buffer);
    size_t needed = fields_needed(layout, settings);
    for (size_t i = 0; i < layout->field_count; i++) {
        const hart_field_t *field = &layout->fields[i];
        if ((i < needed || field->flags & HART_FIELD_TRAILER) &&
            !put_field(&data, field, settings, message)) {
            return false;
        }
    }
    if (!hart_layout_allows(layout, data.length)) {
        hart_phrase_add_format(message, "the fields make %zu bytes, but it takes at least %d",
                               data.length, layout->min_length);
        return false;
    }
    hart_put_bytes(writer, hart_writer_bytes(&data));
    if (writer->overflowed) {
        hart_phrase_add(message, "the data does not fit in a frame");
    }
    return !writer->overflowed;
}

static const hart_layout_t *longest_layout(hart_layouts_t layouts, unsigned revision) {
    const hart_layout_t *longest = hart_layout_full(layouts, revision);
    for (size_t i = 0; i < layouts.count; i++) {
        const hart_layout_t *layout = &layouts.items[i];
        if (hart_layout_applies(layout, revision) && layout->max_length > longest->max_length) {
            longest = layout;
        }
    }
    return longest;
}

static void explain_misfit(const hart_layout_t *layout, settings_t settings, phrase_t *message) {
    char names[sizeof(hart_error_t)];
    phrase_t list = phrase_on(names, sizeof names);
    const char *stranger = find_stranger(layout, settings);
    if (!stranger) {
        if (!list_missing(layout, settings, &list)) {
            hart_phrase_add(&list, layout->fields[0].name);
        }
        hart_phrase_add_format(message, "needs a value for %s", names);
        return;
    }
    for (size_t i = 0; i < layout->field_count && holds(layout, &layout->fields[i]); i++) {
        hart_phrase_add_item(&list, layout->fields[i].name);
    }
    hart_phrase_add_format(message, "there is no field '%.60s'; %s%s", stranger,
                           list.length ? "the fields are " : "it has no fields", names);
}

bool hart_encode(hart_layouts_t layouts, unsigned revision, const hart_setting_t *settings,
                 size_t count, hart_writer_t *writer, hart_error_t *error) {
    settings_t given = {settings, count};
    phrase_t message = phrase_on(error->message, sizeof error->message);
    for (size_t i = 0; i < count; i++) {
        if (find_setting(given, settings[i].name) != &settings[i]) {
            hart_phrase_add_format(&message, "%.60s is given twice", settings[i].name);
            return false;
        }
    }
    if (!hart_layout_full(layouts, revision)) {
        hart_phrase_add(&message, "its fields are not known; give the data as bytes");
        return false;
    }
    for (size_t i = 0; i < layouts.count; i++) {
        const hart_layout_t *layout = &layouts.items[i];
        char first_letter[2];
        phrase_t missing = phrase_on(first_letter, sizeof first_letter);
        /* With no values at all, presets alone must not make up a request. */
        bool is_invented = count == 0 && layout->min_length > 0;
        if (hart_layout_applies(layout, revision) && !is_invented &&
            !find_stranger(layout, given) && !list_missing(layout, given, &missing)) {
            return put_layout(layout, given, writer, &message);
        }
    }
    explain_misfit(longest_layout(layouts, revision), given, &message);
    return false;
}
