/* Settings as reads show them and writes change them. The catalogue says which read shows a write,
 * and a field has the same name in both. */
#include "state.h"

#include <math.h>

/* Converting a value to other units and back changes it by less than this share. */
#define ROUNDING 1e-3
/* After this many other answers, someone at the device may have changed the setting again. */
#define FRESH_ANSWERS 32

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

static uint64_t bytes_of(size_t offset, size_t length) {
    return offset + length <= SETTING_LENGTH ? ((UINT64_C(1) << length) - 1) << offset : 0;
}

static uint16_t selector_of(const hart_layout_t *layout, hart_bytes_t data) {
    for (size_t i = 0; i < layout->field_count; i++) {
        const hart_field_t *field = &layout->fields[i];
        if (field->flags & HART_FIELD_SELECTOR) {
            return (uint16_t)hart_get_uint(data, field->offset, field->length);
        }
    }
    return 0;
}

static setting_t *find_setting(detail_t *detail, uint16_t command, uint16_t selector) {
    for (size_t i = 0; i < detail->setting_count; i++) {
        if (detail->settings[i].command == command && detail->settings[i].selector == selector) {
            return &detail->settings[i];
        }
    }
    return NULL;
}

static setting_t *get_setting(analysis_t *analysis, detail_t *detail, uint16_t command,
                              uint16_t selector) {
    setting_t *setting = find_setting(detail, command, selector);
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
static void decode_setting(const device_t *device, const setting_t *setting, size_t length,
                           hart_decoded_t *decoded) {
    hart_frame_t frame = {
        .type = HART_FRAME_RESPONSE,
        .has_status = true,
        .command = setting->command,
        .data = {setting->data, length < SETTING_LENGTH ? length : SETTING_LENGTH}};
    hart_decode(NULL, &device->known, &frame, decoded);
}

static bool are_equal(const hart_value_t *a, const hart_value_t *b) {
    return hart_bytes_equal(a->bytes, b->bytes) ||
           (a->field->type == HART_TYPE_FLOAT &&
            ((isnan(a->real) && isnan(b->real)) ||
             fabs(a->real - b->real) <= ROUNDING * fmax(fabs(a->real), 1)));
}

/* The units code that governs the quantities, or -1. */
static int units_of(const hart_decoded_t *decoded) {
    for (size_t i = 0; i < decoded->count; i++) {
        if (decoded->values[i].field->role == HART_ROLE_UNITS) {
            return (int)decoded->values[i].number;
        }
    }
    return -1;
}

static void report_read_back(analysis_t *analysis, const event_t *event, const setting_t *setting,
                             const hart_value_t *written, const hart_value_t *read) {
    const device_t *device = event->device;
    const hart_command_t *write = hart_command_find(NULL, setting->written_by);
    text_t text = {0};
    timeline_describe(&text, read);
    text_add_format(&text, " after command %d had set it to ", setting->written_by);
    timeline_describe(&text, written);
    findings_add_if(analysis,
                    is_proven(device, setting->epoch) &&
                        write->source == HART_SOURCE_SPECIFICATION &&
                        device->memory.answers - setting->answers <= FRESH_ANSWERS,
                    RULE_READ_BACK, setting->written_by, "Command %d read %s as %s",
                    setting->command, read->field->name, text_string(&text));
    text_free(&text);
}

static void check_read_back(analysis_t *analysis, const event_t *event, const setting_t *setting) {
    hart_decoded_t read;
    hart_decoded_t stored;
    hart_decode(NULL, &event->device->known, event->answer, &read);
    decode_setting(event->device, setting, event->answer->data.length, &stored);
    for (size_t i = 0; i < read.count && i < stored.count; i++) {
        const hart_value_t *value = &read.values[i];
        bool is_quantity = value->field->role == HART_ROLE_QUANTITY;
        if (is_quantity) {
            stored.values[i].units = value->units;
        }
        if (setting->written & bytes_of(value->offset, 1) &&
            (!is_quantity || units_of(&read) == setting->written_units) &&
            !are_equal(&stored.values[i], value)) {
            report_read_back(analysis, event, setting, &stored.values[i], value);
            return;
        }
    }
}

/* The bytes of a setting, if nothing can have changed them since they were seen. */
static hart_bytes_t current_bytes(detail_t *detail, uint16_t command, size_t offset, size_t length,
                                  uint32_t *epoch) {
    const setting_t *setting = find_setting(detail, command, 0);
    uint64_t wanted = bytes_of(offset, length);
    if (!setting || setting->generation != detail->generation ||
        (setting->current & wanted) != wanted) {
        return (hart_bytes_t){NULL, 0};
    }
    *epoch = setting->epoch;
    return (hart_bytes_t){setting->data + offset, length};
}

static void check_limit_units(analysis_t *analysis, const event_t *event) {
    device_t *device = event->device;
    uint32_t epoch = 0;
    hart_bytes_t pv_units = current_bytes(device->detail, 1, 0, 1, &epoch);
    uint8_t units = hart_get_u8(event->answer->data, 3);
    if (pv_units.length > 0 && units != pv_units.data[0] && units != HART_NOT_USED) {
        /* HART 7 actuators give the limits of their input. */
        findings_add_if(analysis, is_proven(device, epoch) && device->known.revision == 6,
                        RULE_LIMIT_UNITS, 14,
                        "Command 14 answered in units %d, while the PV is in units %d", units,
                        pv_units.data[0]);
    }
}

static void check_tag(analysis_t *analysis, const event_t *event) {
    uint16_t command = event->answer->command;
    size_t length = command == 11 ? 6 : 32;
    uint32_t epoch = 0;
    hart_bytes_t tag =
        current_bytes(event->device->detail, command == 11 ? 13 : 20, 0, length, &epoch);
    if (tag.length > 0 &&
        !hart_bytes_equal(tag, hart_bytes_slice(event->request->data, 0, length))) {
        findings_add_if(analysis, is_proven(event->device, epoch), RULE_WRONG_TAG, command,
                        "Command %d was answered for a tag that is not the device's", command);
    }
}

static void follow_read(analysis_t *analysis, const event_t *event) {
    device_t *device = event->device;
    detail_t *detail = device->detail;
    hart_bytes_t data = event->answer->data;
    const hart_layout_t *layout =
        hart_layout_exact(event->command->response, device->known.revision, data.length);
    setting_t *setting =
        layout ? get_setting(analysis, detail, event->command->number, selector_of(layout, data))
               : NULL;
    if (!setting) {
        return;
    }
    /* A subscription belongs to its session. */
    bool is_elsewhere = setting->written_by == 533 && setting->epoch != device->epoch;
    if (setting->written != 0 && setting->written_generation == detail->write_generation &&
        !is_elsewhere) {
        check_read_back(analysis, event, setting);
    }
    data = hart_bytes_slice(data, 0, SETTING_LENGTH);
    memcpy(setting->data, data.data, data.length);
    setting->known = setting->current = bytes_of(0, data.length);
    setting->written = 0;
    setting->generation = detail->generation;
    setting->epoch = device->epoch;
    if (event->command->number == 14) {
        check_limit_units(analysis, event);
    }
}

/* A write as it is laid over the setting that shows it. */
typedef struct {
    const hart_decoded_t *written;
    setting_t *setting; /* or NULL */
    hart_decoded_t old; /* empty without a setting */
    bool in_same_units;
    text_t *story;
} overlay_t;

/* The value's place in the read, if it has one of the same shape. */
static const hart_value_t *find_old_value(const overlay_t *overlay, const hart_value_t *value) {
    const hart_field_t *field = value->field;
    const hart_value_t *old = hart_decoded_value(&overlay->old, field->name);
    /* Units that come with a quantity only say how to read it (HCF_SPEC-99 7.3.2). */
    bool is_passing = field->role == HART_ROLE_UNITS && field->flags & HART_FIELD_MINOR;
    return old && !is_passing && !(field->flags & (HART_FIELD_SELECTOR | HART_FIELD_FLEXIBLE)) &&
                   old->bytes.length == value->bytes.length && !old->field->mask
               ? old
               : NULL;
}

static void tell_value(overlay_t *overlay, const hart_value_t *value, const hart_value_t *old) {
    text_t *story = overlay->story;
    if (!story || value->field->flags & HART_FIELD_MINOR) {
        return;
    }
    text_add_format(story, "%s%s ", story->length > 0 ? ", " : ": ", value->field->label);
    timeline_describe(story, value);
    if (old && overlay->setting->known & bytes_of(old->offset, 1) &&
        !hart_bytes_equal(old->bytes, value->bytes)) {
        text_add(story, " (was ");
        timeline_describe(story, old);
        text_add(story, ")");
    }
}

/* Returns whether the write is seen to have changed something. */
static bool lay_over(overlay_t *overlay) {
    setting_t *setting = overlay->setting;
    bool has_changed = false;
    for (size_t i = 0; i < overlay->written->count; i++) {
        const hart_value_t *value = &overlay->written->values[i];
        const hart_value_t *old = find_old_value(overlay, value);
        tell_value(overlay, value, old);
        if (!old) {
            continue;
        }
        uint64_t bytes = bytes_of(old->offset, old->bytes.length);
        bool is_comparable = value->field->role != HART_ROLE_QUANTITY || overlay->in_same_units;
        has_changed |= is_comparable && setting->current & bytes && !are_equal(old, value);
        memcpy(setting->data + old->offset, value->bytes.data, value->bytes.length);
        setting->written |= bytes;
        setting->known = is_comparable ? setting->known | bytes : setting->known & ~bytes;
    }
    return has_changed;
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
    setting_t *setting = get_setting(analysis, device->detail, read->number,
                                     selector_of(written->layout, event->answer->data));
    if (setting) {
        decode_setting(device, setting, layout->max_length, old);
        setting->current = setting->generation == device->detail->generation ? setting->current : 0;
        setting->written = 0;
    }
    return setting;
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
    overlay.in_same_units = units_of(&written) == units_of(&overlay.old);
    event->has_changed = lay_over(&overlay) && event->command->counter == HART_COUNTER_MOVES;
    event->is_change_proven = setting && setting->epoch == device->epoch;
    timeline_add(analysis, device, event->answer->command == 42 ? "reset" : "write", "%s%s",
                 event->command->name, text_string(&story));
    text_free(&story);
    /* Commands that leave the configuration alone also leave the last write to be read back. */
    if (event->command->counter != HART_COUNTER_STAYS || event->command->number == 39) {
        detail->write_generation++;
    }
    detail->generation++;
    if (setting) {
        setting->current = setting->written & setting->known;
        setting->generation = detail->generation;
        setting->written_generation = detail->write_generation;
        setting->written_by = event->command->number;
        setting->written_units = (int16_t)units_of(&written);
        setting->epoch = device->epoch;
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
        detail->generation++;
        detail->write_generation++;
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
            follow_read(analysis, event);
        } else if (event->has_data && event->request && (number == 11 || number == 21)) {
            check_tag(analysis, event);
        }
    } else if (event->has_data && event->command && number != 48 && number != 119) {
        follow_write(analysis, event);
    } else if (is_delayed || (event->has_data && !event->command)) {
        detail->generation++;
        detail->write_generation++;
    }
}
