/* A read of settings against the write or the read before it. */
#include "settings.h"

/* A device that stores a value coarsely, and answers the write too exactly, is off by less. */
#define COARSE_STORAGE 0.02
/* After this many other answers, someone at the device may have changed the setting again. */
#define FRESH_ANSWERS 32

/* Whether its answer holds nothing that moves by itself. */
static bool is_steady(uint16_t read) {
    return read == 7 || (read >= 12 && read <= 16) || read == 20 || read == 50 || read == 54 ||
           read == 57 || read == 63 || read == 520;
}

/* Whether a change in it has to be counted. A new sensor brings new limits, and may not be. */
static bool is_configuration(uint16_t read) {
    return is_steady(read) && read <= 50 && read != 14;
}

static bool may_move_by_itself(const hart_field_t *field) {
    return strcmp(field->name, "write_protect") == 0 || field->type == HART_TYPE_DURATION;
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
                    devices_is_proven(analysis, device, setting->seen) &&
                        write->source == HART_SOURCE_SPECIFICATION &&
                        device->memory.answers - setting->answers <= FRESH_ANSWERS &&
                        !settings_are_within(written, read, COARSE_STORAGE),
                    RULE_READ_BACK, setting->written_by, "Command %d read %s as %s",
                    setting->command, read->field->label, text_string(&text));
    text_free(&text);
}

static void report_difference(analysis_t *analysis, const event_t *event, const setting_t *setting,
                              const hart_value_t *before, const hart_value_t *read) {
    device_t *device = event->device;
    text_t text = {0};
    timeline_describe(&text, read);
    text_add(&text, " (was ");
    timeline_describe(&text, before);
    timeline_add(analysis, device, "changed", "%s is now %s), by no write in the capture",
                 read->field->label, text_string(&text));
    if (device->outside_change <= setting->seen.item) {
        bool is_denied = is_configuration(setting->command) && event->has_address &&
                         !(event->answer->device_status & HART_STATUS_CONFIG_CHANGED);
        findings_add_if(analysis,
                        is_denied && !settings_are_within(before, read, COARSE_STORAGE) &&
                            !analysis->channel->has_bridge &&
                            devices_is_proven(analysis, device, setting->seen),
                        RULE_READS_DISAGREE, setting->command,
                        "Command %d read %s as %s), with no write in between", setting->command,
                        read->field->label, text_string(&text));
    }
    if (is_configuration(setting->command) && read->field->type != HART_TYPE_FLOAT) {
        counter_expect_step(event, setting->seen);
    }
    text_free(&text);
}

/* Reports the first field that differs, among the bytes `written` and `steady`. */
static void compare(analysis_t *analysis, const event_t *event, const setting_t *setting,
                    uint64_t written, uint64_t steady) {
    hart_decoded_t read;
    hart_decoded_t stored;
    hart_decode(NULL, &event->device->known, event->answer, &read);
    settings_decode(event->device, setting, event->answer->data.length, &stored);
    for (size_t i = 0; i < read.count && i < stored.count; i++) {
        const hart_value_t *value = &read.values[i];
        hart_value_t *old = &stored.values[i];
        uint64_t byte = bytes_of(value->offset, 1);
        bool is_quantity = value->field->role == HART_ROLE_QUANTITY;
        if (settings_are_within(old, value, CONVERSION_ERROR)) {
            continue;
        }
        if (written & byte && (!is_quantity || settings_units(&read) == setting->written_units)) {
            old->units = is_quantity ? value->units : old->units;
            report_read_back(analysis, event, setting, old, value);
            return;
        }
        if (steady & ~written & byte && !may_move_by_itself(value->field)) {
            report_difference(analysis, event, setting, old, value);
            return;
        }
    }
}

/* The setting, if nothing can have changed its first bytes since they were seen. */
static const setting_t *find_current(const device_t *device, uint16_t command, size_t length) {
    const setting_t *setting = settings_find(device->detail, command, 0);
    uint64_t wanted = bytes_of(0, length);
    return setting && (setting->current & wanted) == wanted &&
                   device->outside_change <= setting->seen.item
               ? setting
               : NULL;
}

static void check_limit_units(analysis_t *analysis, const event_t *event) {
    const device_t *device = event->device;
    const setting_t *pv = find_current(device, 1, 1);
    uint8_t units = hart_get_u8(event->answer->data, 3);
    if (pv && units != pv->data[0] && units != HART_NOT_USED) {
        /* HART 7 actuators give the limits of their input. */
        findings_add_if(
            analysis, devices_is_proven(analysis, device, pv->seen) && device->known.revision == 6,
            RULE_LIMIT_UNITS, 14, "Command 14 answered in units %d, while the PV is in units %d",
            units, pv->data[0]);
    }
}

void reads_check_tag(analysis_t *analysis, const event_t *event) {
    uint16_t command = event->answer->command;
    size_t length = command == 11 ? 6 : 32;
    const setting_t *tag = find_current(event->device, command == 11 ? 13 : 20, length);
    if (tag && !hart_bytes_equal((hart_bytes_t){tag->data, length},
                                 hart_bytes_slice(event->request->data, 0, length))) {
        findings_add_if(analysis, devices_is_proven(analysis, event->device, tag->seen),
                        RULE_WRONG_TAG, command,
                        "Command %d was answered for a tag that is not the device's", command);
    }
}

void reads_follow(analysis_t *analysis, const event_t *event) {
    device_t *device = event->device;
    uint16_t number = event->command->number;
    hart_bytes_t data = event->answer->data;
    const hart_layout_t *layout =
        hart_layout_exact(event->command->response, device->known.revision, data.length);
    setting_t *setting =
        layout ? settings_get(analysis, device->detail, number, settings_selector(layout, data))
               : NULL;
    if (!setting) {
        return;
    }
    /* A subscription belongs to its session. */
    bool is_elsewhere = setting->written_by == 533 && setting->seen.epoch != device->epoch;
    uint64_t written = is_elsewhere ? 0 : setting->written;
    uint64_t steady = is_steady(number) && !delays_are_running(device) ? setting->current : 0;
    data = hart_bytes_slice(data, 0, SETTING_LENGTH);
    if ((written | steady) != 0 && memcmp(setting->data, data.data, data.length) != 0) {
        compare(analysis, event, setting, written, steady);
    }
    memcpy(setting->data, data.data, data.length);
    setting->known = setting->current = bytes_of(0, data.length);
    setting->written = 0;
    setting->seen = moment_now(analysis, device);
    if (number == 14) {
        check_limit_units(analysis, event);
    }
}
