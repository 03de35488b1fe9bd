/* The table of devices, and the lifetime of what is remembered about them. */
#include "state.h"

#include <stdlib.h>

device_t *devices_find(analysis_t *analysis, uint64_t key) {
    device_t *device = analysis->channel->recent;
    if (!device || device->key != key) {
        HASH_FIND(hh, analysis->devices, &key, sizeof key, device);
    }
    return device;
}

static device_t *add_device(analysis_t *analysis, uint64_t key) {
    if (HASH_COUNT(analysis->devices) >= MAX_DEVICES) {
        analysis->limits_reached |= LIMIT_DEVICES;
        return NULL;
    }
    device_t *device = analysis_allocate(analysis, sizeof *device);
    if (!device) {
        return NULL;
    }
    device->key = key;
    device->polling_address = key & KEY_POLLING_ADDRESS ? (uint8_t)key : -1;
    HASH_ADD(hh, analysis->devices, key, sizeof key, device);
    if (!device->hh.tbl) {
        analysis->out_of_memory = true;
        free(device);
        return NULL;
    }
    return device;
}

device_t *devices_get(analysis_t *analysis, uint64_t key) {
    device_t *device = devices_find(analysis, key);
    analysis->channel->recent = device ? device : add_device(analysis, key);
    return analysis->channel->recent;
}

void devices_forget(device_t *device) {
    device->memory = (memory_t){0};
    device->epoch++;
    detail_t *detail = device->detail;
    if (detail) {
        settings_forget(detail);
        detail->strange_bursts = 0;
        memset(detail->bursts, 0, sizeof detail->bursts);
    }
}

void devices_note_outside_change(const analysis_t *analysis, device_t *device) {
    device->epoch++;
    device->outside_change = analysis->item;
    if (device->detail) {
        device->detail->generation++;
    }
}

/* What another session loses shows only in its next packet, which may be yet to come. */
static bool has_other_session(const analysis_t *analysis, const device_t *device) {
    const channel_t *other = NULL;
    if (device->earlier_channel != device->channel) {
        HASH_FIND(hh, analysis->channels, &device->earlier_channel, sizeof(uint64_t), other);
    }
    return other && !other->network.has_ended;
}

bool devices_is_proven(const analysis_t *analysis, const device_t *device, moment_t since) {
    return since.epoch == device->epoch && device->known.revision != 5 &&
           analysis->traffic->time_ns - since.time_ns < OPERATOR_NS &&
           !has_other_session(analysis, device);
}

unsigned devices_revision(const device_t *device) {
    return device->known.revision != 0 ? device->known.revision : device->earlier_revision;
}

/* Another file may be from before this one or from other firmware, and another server may have
 * another device with the same address. */
static void start_anew(const analysis_t *analysis, device_t *device) {
    device->server = analysis->channel->server_hash;
    device->channel = device->earlier_channel = analysis->channel->id;
    device->earlier_revision = (uint8_t)devices_revision(device);
    device->known.revision = 0;
    device->known.has_served = false;
    device->identity_length = 0;
    device->last_variable = 0;
    device->has_counter = false;
    memset(device->lengths, 0, sizeof device->lengths);
    if (device->detail) {
        device->detail->setting_count = 0;
    }
    devices_forget(device);
}

static void add_detail(analysis_t *analysis, device_t *device) {
    if (analysis->detail_count < MAX_DETAILED_DEVICES) {
        analysis->detail_count++;
        device->detail = analysis_allocate(analysis, sizeof *device->detail);
    } else {
        analysis->limits_reached |= LIMIT_DETAIL;
    }
}

void devices_meet(analysis_t *analysis, device_t *device) {
    if (device->run == analysis->channel->run && device->losses == analysis->losses) {
        return;
    }
    uint32_t file = (uint32_t)json_array_size(analysis->files);
    if (device->run == 0) {
        add_detail(analysis, device);
    }
    if (device->channel != analysis->channel->id) {
        device->earlier_channel = device->channel;
        device->channel = analysis->channel->id;
    }
    if (device->file != file || device->server != analysis->channel->server_hash) {
        device->has_status &= device->file == file;
        device->file = file;
        start_anew(analysis, device);
    } else if (device->losses != analysis->losses) {
        devices_forget(device);
    }
    device->losses = analysis->losses;
    device->run = analysis->channel->run;
    device->epoch++;
}

/* Another maker's device uses the same command numbers for other things. */
const hart_extension_t *devices_extension(const analysis_t *analysis, const device_t *device) {
    const hart_extension_t *extension = analysis->extension;
    if (!extension || !extension->has_device_type || !device ||
        device->key > HART_LONG_ADDRESS_MASK) {
        return extension;
    }
    uint64_t type = (uint64_t)extension->device_type << 24 & HART_LONG_ADDRESS_MASK;
    return device->key >> 24 == type >> 24 ? extension : NULL;
}

json_t *devices_address(uint64_t key) {
    if (key & KEY_UNADDRESSED) {
        return json_null();
    }
    return key & KEY_POLLING_ADDRESS ? json_sprintf("%02x", (uint8_t)key)
                                     : json_sprintf("%010llx", (unsigned long long)key);
}

void devices_drain(analysis_t *analysis, device_visitor_t *visit, void *context) {
    device_t *device = analysis->devices;
    HASH_CLEAR(hh, analysis->devices);
    while (device) {
        device_t *next = device->hh.next;
        detail_t *detail = device->detail;
        if (visit) {
            visit(analysis, device, context);
        }
        if (detail) {
            for (size_t i = 0; i < detail->variable_count; i++) {
                free(detail->variables[i].series);
            }
            free(detail->response_series);
            json_decref(detail->timeline);
        }
        free(detail);
        free(device);
        device = next;
    }
}
