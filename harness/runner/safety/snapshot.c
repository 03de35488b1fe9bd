#include "snapshot.h"

#include "reports/report.h"
#include "support/files.h"

#include <inttypes.h>
#include <stdlib.h>

#define ADDRESS_BYTES 5

void snapshot_init(snapshot_t *snapshot, const master_device_t *device) {
    *snapshot = (snapshot_t){.device = *device, .irreversible = json_array()};
}

void snapshot_free(snapshot_t *snapshot) {
    while (snapshot->settings != NULL) {
        saved_t *next = snapshot->settings->next;
        free(snapshot->settings);
        snapshot->settings = next;
    }
    json_decref(snapshot->irreversible);
    snapshot->irreversible = NULL;
}

saved_t *snapshot_find(const snapshot_t *snapshot, uint16_t write, uint8_t index) {
    saved_t *saved = snapshot->settings;
    while (saved != NULL && (saved->setting.write != write || saved->index != index)) {
        saved = saved->next;
    }
    return saved;
}

saved_t *snapshot_add(snapshot_t *snapshot, const setting_t *setting, uint8_t index) {
    saved_t **place = &snapshot->settings;
    while (*place != NULL && setting_position(&(*place)->setting) <= setting_position(setting)) {
        place = &(*place)->next;
    }
    saved_t *saved = malloc(sizeof *saved);
    if (saved != NULL) {
        *saved = (saved_t){*place, *setting, index, .state = SAVED_UNREADABLE};
        *place = saved;
    }
    return saved;
}

bool snapshot_forget_other_pvs(snapshot_t *snapshot) {
    bool any = false;
    for (saved_t **place = &snapshot->settings; *place != NULL;) {
        saved_t *saved = *place;
        if (saved_other_pv(saved) != 0 && saved->state != SAVED_FAILED) {
            *place = saved->next;
            free(saved);
            any = true;
        } else {
            place = &saved->next;
        }
    }
    return any;
}

bool snapshot_note_irreversible(snapshot_t *snapshot, const char *sentence) {
    for (size_t i = 0; i < json_array_size(snapshot->irreversible); i++) {
        if (strcmp(json_string_value(json_array_get(snapshot->irreversible, i)), sentence) == 0) {
            return false;
        }
    }
    return json_array_append_new(snapshot->irreversible, report_string(sentence)) == 0;
}

static json_t *hex_json(hart_bytes_t bytes) {
    text_t hex = {0};
    text_add_hex(&hex, bytes.data, bytes.length, 0);
    json_t *string = json_string(text_string(&hex));
    text_free(&hex);
    return string;
}

static json_t *device_json(const master_device_t *device) {
    json_t *object =
        json_pack("{so so}", "address", json_sprintf("%010" PRIx64, device->address), "identity",
                  hex_json((hart_bytes_t){device->identity, device->identity_length}));
    if (device->route.through_gateway) {
        json_object_set_new(object, "gateway",
                            json_pack("{so si si}", "address",
                                      json_sprintf("%010" PRIx64, device->route.gateway), "card",
                                      device->route.card, "channel", device->route.channel));
    }
    return object;
}

static json_t *saved_json(const saved_t *saved) {
    const setting_t *setting = &saved->setting;
    char name[SAVED_TROUBLE_CAPACITY];
    setting_describe(setting, saved->index, name, sizeof name);
    json_t *object = json_pack("{ss si si so sI}", "name", name, "command", setting->write, "index",
                               saved->index, "data", hex_json(saved_value(saved)), "read_ns",
                               (json_int_t)saved->read_ns);
    if (setting->name == NULL) {
        json_object_set_new(object, "read_by",
                            json_pack("{si si si}", "command", setting->read, "offset",
                                      setting->parts[0].offset, "length",
                                      setting->parts[0].length));
    }
    return object;
}

bool snapshot_write(const snapshot_t *snapshot, const char *path, const char *target,
                    problem_t *problem) {
    json_t *settings = json_array();
    bool whole = true;
    for (const saved_t *saved = snapshot->settings; saved != NULL; saved = saved->next) {
        if (saved_has_value(saved)) {
            whole = json_array_append_new(settings, saved_json(saved)) == 0 && whole;
        }
    }
    json_t *document =
        json_pack("{si ss so so so sO}", "format", SNAPSHOT_FORMAT_VERSION, "kind", "snapshot",
                  "target", report_string(target), "device", device_json(&snapshot->device),
                  "settings", settings, "irreversible", snapshot->irreversible);
    char *text = whole ? json_dumps(document, JSON_INDENT(1)) : NULL;
    bool written = text != NULL ? file_write_atomic(path, text, strlen(text), problem)
                                : problem_set(problem, "out of memory while writing %s", path);
    free(text);
    json_decref(document);
    return written;
}

static bool read_hex(const char *hex, uint8_t *bytes, size_t capacity, size_t *length) {
    hart_writer_t writer = hart_writer_on(bytes, capacity);
    bool valid = hart_put_hex(&writer, hex) && !writer.overflowed;
    *length = writer.length;
    return valid && writer.length > 0;
}

static bool read_address(const char *hex, uint64_t *address) {
    uint8_t bytes[ADDRESS_BYTES] = {0};
    size_t length = 0;
    bool valid = read_hex(hex, bytes, sizeof bytes, &length) && length == sizeof bytes;
    *address = hart_get_uint((hart_bytes_t){bytes, length}, 0, length) & HART_LONG_ADDRESS_MASK;
    return valid;
}

static bool is_byte(int number) {
    return number >= 0 && number <= UINT8_MAX;
}

static bool is_command(int number) {
    return number >= 0 && number <= UINT16_MAX;
}

static bool read_route(json_t *gateway, master_route_t *route) {
    const char *address = NULL;
    int card = 0;
    int channel = 0;
    if (json_unpack(gateway, "{ss si si}", "address", &address, "card", &card, "channel",
                    &channel) != 0) {
        return false;
    }
    *route = (master_route_t){true, 0, (uint8_t)card, (uint8_t)channel};
    return is_byte(card) && is_byte(channel) && read_address(address, &route->gateway);
}

static bool read_device(json_t *object, master_device_t *device) {
    const char *address = NULL;
    const char *identity = NULL;
    json_t *gateway = NULL;
    if (json_unpack(object, "{ss ss s?o}", "address", &address, "identity", &identity, "gateway",
                    &gateway) != 0 ||
        !read_hex(identity, device->identity, sizeof device->identity, &device->identity_length)) {
        return false;
    }
    device->revision = device->identity[4];
    return read_address(address, &device->address) &&
           (gateway == NULL || read_route(gateway, &device->route));
}

static bool read_declared_setting(json_t *read_by, uint16_t write, setting_t *setting) {
    int read = 0;
    int offset = 0;
    int length = 0;
    if (json_unpack(read_by, "{si si si}", "command", &read, "offset", &offset, "length",
                    &length) != 0) {
        return false;
    }
    *setting =
        setting_declared(write, (uint16_t)read, (setting_part_t){(uint8_t)offset, (uint8_t)length});
    return hart_command_find(NULL, write) == NULL && is_command(read) && is_byte(offset) &&
           is_byte(length);
}

static bool read_saved(json_t *object, snapshot_t *snapshot) {
    int command = 0;
    int index = 0;
    const char *data = NULL;
    json_int_t read_ns = 0;
    json_t *read_by = NULL;
    if (json_unpack(object, "{si si ss sI s?o}", "command", &command, "index", &index, "data",
                    &data, "read_ns", &read_ns, "read_by", &read_by) != 0 ||
        !is_command(command) || !is_byte(index) || read_ns < 0) {
        return false;
    }
    setting_t declared;
    const setting_t *setting = setting_written_by((uint16_t)command, snapshot->device.revision);
    if (setting == NULL && read_declared_setting(read_by, (uint16_t)command, &declared)) {
        setting = &declared;
    }
    saved_t *saved = setting != NULL ? snapshot_add(snapshot, setting, (uint8_t)index) : NULL;
    if (saved == NULL) {
        return false;
    }
    saved->state = SAVED_IN_PLACE;
    saved->read_ns = read_ns;
    return read_hex(data, saved->value, sizeof saved->value, &saved->length);
}

static bool read_document(const json_t *document, snapshot_t *snapshot, problem_t *problem) {
    const char *kind = json_string_value(json_object_get(document, "kind"));
    json_int_t format = json_integer_value(json_object_get(document, "format"));
    const json_t *settings = json_object_get(document, "settings");
    const json_t *irreversible = json_object_get(document, "irreversible");
    if (kind == NULL || strcmp(kind, "snapshot") != 0 || format < 1) {
        return problem_set(problem, "this is not a snapshot of hartcheck");
    }
    if (format > SNAPSHOT_FORMAT_VERSION) {
        return problem_set(problem, "its format %lld is newer than this hartcheck reads (%d)",
                           format, SNAPSHOT_FORMAT_VERSION);
    }
    if (!read_device(json_object_get(document, "device"), &snapshot->device) ||
        !json_is_array(settings)) {
        return problem_set(problem, "its \"device\" or \"settings\" is missing or damaged");
    }
    for (size_t i = 0; i < json_array_size(settings); i++) {
        if (!read_saved(json_array_get(settings, i), snapshot)) {
            return problem_set(problem, "entry %zu of \"settings\" is damaged", i + 1);
        }
    }
    for (size_t i = 0; i < json_array_size(irreversible); i++) {
        const char *sentence = json_string_value(json_array_get(irreversible, i));
        snapshot_note_irreversible(snapshot, sentence != NULL ? sentence : "?");
    }
    return true;
}

bool snapshot_read(snapshot_t *snapshot, const char *path, problem_t *problem) {
    size_t length = 0;
    char *text = file_read(path, SNAPSHOT_MAX_FILE_BYTES, &length, problem);
    if (text == NULL) {
        return false;
    }
    json_error_t error;
    json_t *document = json_loadb(text, length, 0, &error);
    free(text);
    if (document == NULL) {
        return problem_set(problem, "%s:%d: this is not a snapshot: %s", path, error.line,
                           error.text);
    }
    snapshot_init(snapshot, &(master_device_t){0});
    bool valid = read_document(document, snapshot, problem);
    json_decref(document);
    if (!valid) {
        snapshot_free(snapshot);
        problem_prefix(problem, "%s", path);
    }
    return valid;
}
