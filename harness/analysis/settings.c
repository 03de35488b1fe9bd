/* Settings as writes change them. The catalogue says which read shows a write,
 * and a field has the same name in both. */
#include "settings.h"

#include <math.h>

/* Whether a later read has to show what the command answered. */
static bool is_kept(const hart_command_t *write) {
    switch (write->number) {
    case 89:  /* a clock runs on */
    case 97:  /* an action that has run disables itself */
    case 102: /* the list of sub-devices gets reordered */
        return false;
    default:
        return write->has_read_by;
    }
}

void settings_prepare(analysis_t *analysis) {
    for (unsigned number = 0; number < LOW_COMMANDS; number++) {
        const hart_command_t *command = hart_command_find(NULL, (uint16_t)number);
        if (command && is_kept(command)) {
            analysis->shows_settings[command->read_by] = true;
        }
    }
}

uint16_t settings_selector(const hart_layout_t *layout, hart_bytes_t data) {
    for (size_t i = 0; i < layout->field_count; i++) {
        const hart_field_t *field = &layout->fields[i];
        if (field->flags & HART_FIELD_SELECTOR) {
            return (uint16_t)hart_get_uint(data, field->offset, field->length);
        }
    }
    return 0;
}

setting_t *settings_find(detail_t *detail, uint16_t command, uint16_t selector) {
    for (size_t i = 0; i < detail->setting_count; i++) {
        if (detail->settings[i].command == command && detail->settings[i].selector == selector) {
            return &detail->settings[i];
        }
    }
    return NULL;
}

setting_t *settings_get(analysis_t *analysis, detail_t *detail, uint16_t command,
                        uint16_t selector) {
    setting_t *setting = settings_find(detail, command, selector);
    if (setting) {
        return setting;
    }
    if (detail->setting_count == MAX_SETTINGS_PER_DEVICE) {
        analysis->limits_reached |= LIMIT_PER_DEVICE;
        return NULL;
    }
    setting = &detail->settings[detail->setting_count++];
    *setting = (setting_t){.command = command, .selector = selector};
    return setting;
}

/* What is stored, decoded as an answer to its read. */
void settings_decode(const device_t *device, const setting_t *setting, size_t length,
                     hart_decoded_t *decoded) {
    hart_frame_t frame = {
        .type = HART_FRAME_RESPONSE,
        .has_status = true,
        .command = setting->command,
        .data = {setting->data, length < SETTING_LENGTH ? length : SETTING_LENGTH}};
    hart_decode(NULL, &device->known, &frame, decoded);
}

bool settings_are_within(const hart_value_t *a, const hart_value_t *b, double share) {
    if (a->field->type == HART_TYPE_UNSIGNED) {
        return a->number == b->number;
    }
    return hart_bytes_equal(a->bytes, b->bytes) ||
           (a->field->type == HART_TYPE_FLOAT &&
            ((isnan(a->real) && isnan(b->real)) ||
             fabs(a->real - b->real) <= share * fmax(fabs(a->real), 1)));
}

/* The units code that governs the quantities, or -1. */
int settings_units(const hart_decoded_t *decoded) {
    for (size_t i = 0; i < decoded->count; i++) {
        if (decoded->values[i].field->role == HART_ROLE_UNITS) {
            return (int)decoded->values[i].number;
        }
    }
    return -1;
}

/* A write as it is laid over the setting that shows it. */
typedef struct {
    const hart_decoded_t *written;
    setting_t *setting; /* or NULL */
    hart_decoded_t old; /* empty without a setting */
    bool in_same_units;
    bool has_changed; /* a value that was current */
    bool is_repeat;   /* all that it wrote is as it was last seen */
    text_t *story;
} overlay_t;

/* The value's place in the read. An older master's number may be narrower than its place. */
static const hart_value_t *find_old_value(const overlay_t *overlay, const hart_value_t *value) {
    const hart_field_t *field = value->field;
    const hart_value_t *old = hart_decoded_value(&overlay->old, field->name);
    /* Units that come with a quantity only say how to read it (HCF_SPEC-99 7.3.2). */
    bool is_passing = field->role == HART_ROLE_UNITS && field->flags & HART_FIELD_MINOR;
    if (!old || is_passing || field->flags & (HART_FIELD_SELECTOR | HART_FIELD_FLEXIBLE) ||
        old->field->mask) {
        return NULL;
    }
    bool is_widened = field->type == HART_TYPE_UNSIGNED && value->bytes.length < old->bytes.length;
    return is_widened || old->bytes.length == value->bytes.length ? old : NULL;
}

static void tell_value(overlay_t *overlay, const hart_value_t *value, const hart_value_t *old) {
    text_t *story = overlay->story;
    if (!story || value->field->flags & HART_FIELD_MINOR) {
        return;
    }
    text_add_format(story, "%s%s ", story->length > 0 ? ", " : ": ", value->field->label);
    timeline_describe(story, value);
    if (old && overlay->setting->known & bytes_of(old->offset, 1) &&
        !settings_are_within(old, value, 0)) {
        text_add(story, " (was ");
        timeline_describe(story, old);
        text_add(story, ")");
    }
}

static void lay_over(overlay_t *overlay) {
    setting_t *setting = overlay->setting;
    size_t compared = 0;
    size_t repeated = 0;
    for (size_t i = 0; i < overlay->written->count; i++) {
        const hart_value_t *value = &overlay->written->values[i];
        const hart_value_t *old = find_old_value(overlay, value);
        tell_value(overlay, value, old);
        if (!old) {
            continue;
        }
        uint64_t bytes = bytes_of(old->offset, old->bytes.length);
        bool is_comparable = value->field->role != HART_ROLE_QUANTITY || overlay->in_same_units;
        bool is_same = settings_are_within(old, value, CONVERSION_ERROR);
        overlay->has_changed |= is_comparable && setting->current & bytes && !is_same;
        compared++;
        repeated += is_comparable && setting->known & bytes && is_same;
        size_t padding = old->bytes.length - value->bytes.length;
        memset(setting->data + old->offset, 0, padding);
        memcpy(setting->data + old->offset + padding, value->bytes.data, value->bytes.length);
        setting->written |= bytes;
        setting->known = is_comparable ? setting->known | bytes : setting->known & ~bytes;
    }
    overlay->is_repeat = compared > 0 && repeated == compared;
}

static setting_t *setting_behind(analysis_t *analysis, const event_t *event,
                                 const hart_decoded_t *written, hart_decoded_t *old) {
    const device_t *device = event->device;
    old->count = 0;
    if (!written->layout || !is_kept(event->command)) {
        return NULL;
    }
    const hart_command_t *read = hart_command_find(NULL, event->command->read_by);
    const hart_layout_t *layout = hart_layout_full(read->response, device->known.revision);
    setting_t *setting = settings_get(analysis, device->detail, read->number,
                                      settings_selector(written->layout, event->answer->data));
    if (setting) {
        settings_decode(device, setting, layout->max_length, old);

        setting->written = 0;
    }
    return setting;
}

void settings_forget(detail_t *detail) {
    detail->generation++;
    for (size_t i = 0; i < detail->setting_count; i++) {
        detail->settings[i].current = 0;
        detail->settings[i].written = 0;
    }
}

/* Units, ranges and assignments bear on one another. Only its own write changes a label. */
static bool may_affect(const hart_command_t *write, const setting_t *setting) {
    bool is_label = setting->command == 12 || setting->command == 13 || setting->command == 16 ||
                    setting->command == 20;
    /* 39 reloads everything, and the unit of command 58 may be the device itself. */
    return !is_label || write->source != HART_SOURCE_SPECIFICATION || write->number == 39 ||
           write->number == 58 || (write->has_read_by && write->read_by == setting->command);
}

/* Drops what a command may have made untrue, apart from the setting that it has just written. */
static void outdate(detail_t *detail, const hart_command_t *write, const setting_t *written) {
    bool may_configure = write->counter != HART_COUNTER_STAYS || write->number == 39;
    detail->generation++;
    for (size_t i = 0; i < detail->setting_count; i++) {
        setting_t *setting = &detail->settings[i];
        if (setting != written && may_affect(write, setting)) {
            setting->current = 0;
            setting->written = may_configure ? 0 : setting->written;
        }
    }
}

static void follow_write(analysis_t *analysis, event_t *event) {
    device_t *device = event->device;
    detail_t *detail = device->detail;
    text_t story = {0};
    hart_decoded_t written;
    hart_decode(devices_extension(analysis, device), &device->known, event->answer, &written);
    overlay_t overlay = {.written = &written,
                         .story = timeline_has_room(analysis, device) ? &story : NULL};
    setting_t *setting = overlay.setting = setting_behind(analysis, event, &written, &overlay.old);
    overlay.in_same_units = settings_units(&written) == settings_units(&overlay.old);
    lay_over(&overlay);
    bool is_counted = event->command->counter == HART_COUNTER_MOVES;
    event->has_changed = is_counted && overlay.has_changed;
    event->has_likely_changed = is_counted && !overlay.is_repeat;
    /* Someone else may have made the same change first. */
    if (setting && setting->seen.item >= device->outside_change) {
        event->old_value_seen = setting->seen;
    }
    timeline_add(analysis, device, event->answer->command == 42 ? "reset" : "write", "%s%s",
                 event->command->name, text_string(&story));
    text_free(&story);
    outdate(detail, event->command, setting);
    if (setting) {
        setting->current = setting->written & setting->known;

        setting->written_by = event->command->number;
        setting->written_units = (int16_t)settings_units(&written);
        setting->seen = moment_now(analysis, device);
        setting->answers = device->memory.answers;
    }
}

/* An enabled synchronous action runs its command, which may be a write, with no request. */
static void follow_actions(const event_t *event) {
    const uint8_t runs_command = 0x81;
    detail_t *detail = event->device->detail;
    hart_bytes_t data = event->answer->data;
    uint16_t number = event->answer->command;
    if (event->has_data && (number == 96 || number == 97)) {
        uint32_t action = UINT32_C(1) << hart_get_u8(data, 0) % 32;
        bool is_armed = (hart_get_u8(data, number == 96 ? 2 : 1) & runs_command) == runs_command;
        detail->armed_actions =
            is_armed ? detail->armed_actions | action : detail->armed_actions & ~action;
    }
    if (detail->armed_actions != 0) {
        settings_forget(detail);
        event->device->memory.has_every_write = false;
        status_forget(event->device);
    }
}

void settings_follow(analysis_t *analysis, event_t *event) {
    follow_actions(event);
    detail_t *detail = event->device->detail;
    uint16_t number = event->answer->command;
    bool is_delayed = event->answer->code == HART_CODE_DR_INITIATED ||
                      event->answer->code == HART_CODE_DR_RUNNING;
    if (event->answer->type == HART_FRAME_BURST) {
        return; /* it may have been put together before the last write */
    }
    if (!event->may_change) {
        if (event->has_data && number < LOW_COMMANDS && analysis->shows_settings[number]) {
            reads_follow(analysis, event);
        } else if (event->has_data && event->request && (number == 11 || number == 21)) {
            reads_check_tag(analysis, event);
        }
    } else if (event->has_data && event->command && number != 48 && number != 119) {
        follow_write(analysis, event);
    } else if (is_delayed && event->command) {
        outdate(detail, event->command, NULL);
    } else if (is_delayed || (event->has_data && !event->command)) {
        settings_forget(detail);
    }
}
