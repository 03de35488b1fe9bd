/* A device as the report has it. */
#include "state.h"

#include "reports/report.h"

#include <stdlib.h>

#define FIRST_DYNAMIC_CODE 244

static void set_count(json_t *object, const char *key, uint64_t count) {
    json_object_set_new(object, key, json_integer((json_int_t)count));
}

static void set_text(json_t *object, const char *key, const char *text) {
    if (text && *text != '\0') {
        json_object_set_new(object, key, report_string(text));
    }
}

static void add_identity(json_t *object, const hart_device_t *known) {
    set_count(object, "manufacturer_id", known->manufacturer_id);
    set_text(object, "manufacturer",
             hart_table_name(&hart_table_manufacturer, known->manufacturer_id));
    set_count(object, "device_type", known->device_type);
    set_count(object, "device_id", known->device_id);
    set_count(object, "device_revision", known->device_revision);
    set_count(object, "software_revision", known->software_revision);
    set_count(object, "hardware_revision", known->hardware_revision);
}

static void add_counts(json_t *object, const device_t *device) {
    const struct {
        const char *key;
        uint64_t count;
    } counts[] = {
        {"requests", device->requests},
        {"responses", device->responses},
        {"bursts", device->bursts},
        {"unanswered", device->unanswered},
        {"retries", device->retries},
        {"errors", device->errors},
        {"communication_errors", device->communication_errors},
    };
    /* Zeros would take much of the memory of a report on thousands of devices. */
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        if (device->detail || counts[i].count > 0 || i < 2) {
            set_count(object, counts[i].key, counts[i].count);
        }
    }
}

static int compare_uses(const void *a, const void *b) {
    return ((const command_use_t *)a)->command - ((const command_use_t *)b)->command;
}

static json_t *commands_to_json(const hart_extension_t *extension, detail_t *detail) {
    json_t *list = json_array();
    qsort(detail->commands, detail->command_count, sizeof detail->commands[0], compare_uses);
    for (size_t i = 0; i < detail->command_count; i++) {
        const command_use_t *use = &detail->commands[i];
        const hart_command_t *command = hart_command_find(extension, use->command);
        json_t *object = json_pack("{si}", "command", use->command);
        set_text(object, "name", command ? command->name : NULL);
        set_count(object, "count", use->count);
        set_count(object, "errors", use->errors);
        json_array_append_new(list, object);
    }
    return list;
}

static json_t *variable_name(const hart_extension_t *extension, uint8_t code) {
    static const char *const dynamic[] = {
        "Percent of range", "Loop current", "PV", "SV", "TV", "QV"};
    size_t index = (size_t)code - FIRST_DYNAMIC_CODE;
    const char *name = index < COUNT_OF(dynamic) ? dynamic[index]
                                                 : hart_table_name(&hart_table_variable_code, code);
    if (!name && extension) {
        name = hart_table_name(&extension->variables, code);
    }
    return name ? report_string(name) : json_sprintf("Variable %d", code);
}

static json_t *variable_units(const hart_extension_t *extension, const device_t *device,
                              const variable_t *variable) {
    uint8_t classification = hart_device_classification(extension, &device->known, variable->code);
    const char *symbol = hart_units_symbol(variable->units, classification);
    if (symbol || variable->units >= HART_NOT_USED) {
        return json_string(symbol ? symbol : "");
    }
    return json_sprintf("unit %d", variable->units);
}

static json_t *variables_to_json(const hart_extension_t *extension, const device_t *device) {
    json_t *list = json_array();
    for (size_t i = 0; i < device->detail->variable_count; i++) {
        const variable_t *variable = &device->detail->variables[i];
        json_array_append_new(
            list,
            json_pack("{sosisosososIso}", "name", variable_name(extension, variable->code), "code",
                      variable->code, "units", variable_units(extension, device, variable), "min",
                      float_to_json(variable->min), "max", float_to_json(variable->max), "count",
                      (json_int_t)variable->count, "series", series_to_json(variable->series)));
    }
    return list;
}

static void add_detail(json_t *object, const hart_extension_t *extension, const device_t *device) {
    detail_t *detail = device->detail;
    json_object_set_new(object, "commands", commands_to_json(extension, detail));
    if (detail->response_times.count > 0) {
        json_object_set_new(object, "response_time", histogram_to_json(&detail->response_times));
    }
    json_object_set_new(object, "variables", variables_to_json(extension, device));
    json_object_set_new(object, "response_series", series_to_json(detail->response_series));
    json_object_set_new(object, "timeline",
                        detail->timeline ? json_incref(detail->timeline) : json_array());
    set_count(object, "timeline_dropped", detail->timeline_dropped);
}

static void add_device(const analysis_t *analysis, const device_t *device, void *list) {
    if (device->requests + device->responses + device->bursts == 0) {
        return;
    }
    json_t *object = json_pack("{so}", "address", devices_address(device->key));
    if (device->polling_address >= 0) {
        set_count(object, "polling_address", (uint64_t)device->polling_address);
    }
    if (devices_revision(device) != 0) {
        set_count(object, "revision", devices_revision(device));
    }
    if (devices_revision(device) != 0 && device->detail) {
        add_identity(object, &device->known);
    }
    set_text(object, "tag", device->known.tag);
    set_text(object, "long_tag", device->known.long_tag);
    add_counts(object, device);
    if (device->detail) {
        add_detail(object, devices_extension(analysis, device), device);
    }
    json_array_append_new(list, object);
}

json_t *devices_to_json(analysis_t *analysis) {
    json_t *list = json_array();
    devices_drain(analysis, add_device, list);
    return list;
}
