#include "device_table.h"

#include "hartcheck/decode.h"

#include <inttypes.h>
#include <stdio.h>

#define ROW "%-4s %-11s %-10s %-4s %-26.26s %-6s %-8s "
#define TAG_COLUMNS 9

static hart_device_t read_identity(const master_device_t *device) {
    hart_frame_t answer = {.type = HART_FRAME_RESPONSE,
                           .has_header = true,
                           .has_status = true,
                           .checksum_ok = true,
                           .data = {device->identity, device->identity_length}};
    hart_device_t identity = {0};
    hart_device_learn(&identity, &answer);
    return identity;
}

static bool is_sub_device(const master_device_t *device) {
    return device->route.gateway != 0;
}

void device_table_add_heading(text_t *out) {
    text_add_format(out, ROW "%-*s%s\n", "POLL", "SUB-DEVICE", "ADDRESS", "HART", "MANUFACTURER",
                    "TYPE", "ID", TAG_COLUMNS, "TAG", "LONG TAG");
}

/* What --sub-device takes for it, and where it is. */
static void name_place(const master_device_t *device, char *place, size_t size) {
    const master_route_t *route = &device->route;
    if (!is_sub_device(device)) {
        snprintf(place, size, "%s", master_is_gateway(device) ? "gateway" : "-");
    } else if (device->sub_device_index != 0) {
        snprintf(place, size, "%u (%u:%u)", device->sub_device_index, route->card, route->channel);
    } else {
        snprintf(place, size, "%u:%u:%d", route->card, route->channel, device->polling_address);
    }
}

void device_table_add_row(text_t *out, const master_device_t *device, const master_tags_t *tags) {
    hart_device_t identity = read_identity(device);
    struct {
        char poll[12], place[32], address[20], revision[4], maker[8], type[8], id[12];
    } cell = {.poll = "-"};
    if (device->polling_address >= 0 && !is_sub_device(device)) {
        snprintf(cell.poll, sizeof cell.poll, "%d", device->polling_address);
    }
    name_place(device, cell.place, sizeof cell.place);
    snprintf(cell.address, sizeof cell.address, "%010" PRIx64, device->address);
    snprintf(cell.revision, sizeof cell.revision, "%u", device->revision);
    snprintf(cell.maker, sizeof cell.maker, "0x%04X", identity.manufacturer_id);
    snprintf(cell.type, sizeof cell.type, "0x%04X", identity.device_type);
    snprintf(cell.id, sizeof cell.id, "%" PRIu32, identity.device_id);
    const char *maker = hart_table_name(&hart_table_manufacturer, identity.manufacturer_id);
    text_add_format(out, ROW, cell.poll, cell.place, cell.address, cell.revision,
                    maker != NULL ? maker : cell.maker, cell.type, cell.id);

    size_t tag_length = strlen(tags->tag);
    text_add_for_terminal(out, tags->tag, tag_length);
    if (tags->long_tag[0] != '\0') {
        text_add_format(out, "%*s", (int)(TAG_COLUMNS - tag_length), "");
        text_add_for_terminal(out, tags->long_tag, strlen(tags->long_tag));
    }
    text_add_char(out, '\n');
}

static void add_json_text(text_t *out, const char *key, const char *value) {
    if (value != NULL && value[0] != '\0') {
        text_add_format(out, ",\"%s\":", key);
        text_add_json_string(out, value, strlen(value));
    }
}

static void add_json_place(text_t *out, const master_device_t *device) {
    const master_route_t *route = &device->route;
    text_add_format(out, ",\"gateway\":\"%010" PRIx64 "\",\"card\":%u,\"channel\":%u",
                    route->gateway, route->card, route->channel);
    if (device->sub_device_index != 0) {
        text_add_format(out, ",\"sub_device\":%u", device->sub_device_index);
    }
}

void device_table_add_json(text_t *out, const master_device_t *device, const master_tags_t *tags) {
    hart_device_t identity = read_identity(device);
    text_add_format(out, "{\"address\":\"%010" PRIx64 "\"", device->address);
    if (device->polling_address >= 0) {
        text_add_format(out, ",\"polling_address\":%d", device->polling_address);
    }
    text_add_format(out, ",\"revision\":%u,\"manufacturer_id\":%u", device->revision,
                    identity.manufacturer_id);
    add_json_text(out, "manufacturer",
                  hart_table_name(&hart_table_manufacturer, identity.manufacturer_id));
    text_add_format(out,
                    ",\"device_type\":%u,\"device_id\":%" PRIu32 ",\"device_revision\":%u,"
                    "\"software_revision\":%u,\"hardware_revision\":%u",
                    identity.device_type, identity.device_id, identity.device_revision,
                    identity.software_revision, identity.hardware_revision);
    add_json_text(out, "tag", tags->tag);
    add_json_text(out, "long_tag", tags->long_tag);
    if (master_is_gateway(device)) {
        text_add(out, ",\"is_gateway\":true");
    }
    if (is_sub_device(device)) {
        add_json_place(out, device);
    }
    text_add(out, "}\n");
}
