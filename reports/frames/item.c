#include "item.h"

#include "hartcheck/embedded.h"

#include <stdlib.h>

static node_t *add_node(item_t *item) {
    if (item->node_count == item->node_capacity) {
        size_t capacity = 2 * item->node_capacity + 8;
        node_t *nodes = realloc(item->nodes, capacity * sizeof *nodes);
        if (!nodes) {
            return NULL;
        }
        item->nodes = nodes;
        item->node_capacity = capacity;
    }
    return &item->nodes[item->node_count++];
}

/* `carrier` is NULL for a direct PDU. It is a copy, since adding nodes moves them. */
static bool add_embedded(item_t *item, devices_t *devices, hart_walk_t *walk,
                         const node_t *carrier) {
    hart_embedded_t embedded;
    while (hart_walk_next(walk, &embedded)) {
        node_t node = {embedded.frame, carrier ? carrier->depth + 1 : 1, embedded.addressed, NULL};
        node.frame.checksum_ok = (!carrier || carrier->frame.checksum_ok) && !node.frame.missing;
        if (!carrier) {
            node.device = devices_follow_direct(devices, item->traffic->session, &node.frame);
        } else if (node.addressed) {
            node.device = devices_follow_frame(devices, NULL, &node.frame);
        } else if (carrier->frame.long_address) {
            node.frame.long_address = true;
            node.frame.address = carrier->frame.address;
            node.device = devices_follow_frame(devices, NULL, &node.frame);
        } else {
            node.device = carrier->device;
        }
        node_t *added = add_node(item);
        if (!added) {
            return false;
        }
        *added = node;
        hart_walk_t inner = hart_walk_frame(&node.frame);
        if (node.depth < HART_MAX_NESTING && !add_embedded(item, devices, &inner, &node)) {
            return false;
        }
    }
    return true;
}

static hart_bytes_t bytes_after(hart_bytes_t whole, hart_bytes_t part) {
    return hart_bytes_from(whole, (size_t)(part.data - whole.data) + part.length);
}

/* The frame is already parsed into the first node. */
static bool add_frame(item_t *item, devices_t *devices, hart_bytes_t container) {
    node_t *node = item->nodes;
    node->depth = 0;
    node->addressed = true;
    node->device = devices_follow_frame(devices, item->traffic->session, &node->frame);
    item->stray = bytes_after(container, node->frame.bytes);
    item->missing = node->frame.missing > item->missing ? node->frame.missing : item->missing;

    hart_walk_t walk = hart_walk_frame(&node->frame);
    bool ok = true;
    if (walk.rest.length > 0) {
        node_t carrier = *node;
        ok = add_embedded(item, devices, &walk, &carrier);
    }
    item->frame = &item->nodes->frame;
    return ok;
}

static bool take_frame_apart(item_t *item, devices_t *devices) {
    const hart_traffic_t *traffic = item->traffic;
    item->character_errors = (uint8_t)hart_traffic_character_errors(traffic);
    node_t *node = add_node(item);
    if (node && hart_frame_parse(traffic->bytes, &node->frame) == HART_PARSE_INVALID) {
        item->node_count = 0;
        return true;
    }
    return node && add_frame(item, devices, traffic->bytes);
}

static bool take_message_apart(item_t *item, devices_t *devices) {
    hartip_message_t *message = &item->message;
    hart_bytes_t bytes = item->traffic->bytes;
    if (hartip_parse(bytes, message) == HART_PARSE_INVALID || message->length == 0) {
        return true;
    }
    item->has_message = true;
    item->missing = message->length > bytes.length ? message->length - bytes.length : 0;
    node_t *node = add_node(item);
    if (!node) {
        return false;
    }
    if (hartip_parse_frame(message, &node->frame) != HART_PARSE_INVALID) {
        return add_frame(item, devices, message->body);
    }
    item->node_count = 0;
    hart_walk_t walk = hart_walk_direct(message);
    bool ok = add_embedded(item, devices, &walk, NULL);
    item->stray = message->id == HARTIP_DIRECT ? walk.rest : item_decode_message(item)->rest;
    return ok;
}

bool item_take_apart(item_t *item, devices_t *devices, const hart_traffic_t *traffic) {
    item->traffic = traffic;
    item->has_message = false;
    item->frame = NULL;
    item->stray = traffic->bytes;
    item->missing = 0;
    item->character_errors = 0;
    item->node_count = 0;
    bool ok = true;
    if (traffic->kind == HART_TRAFFIC_FRAME) {
        ok = take_frame_apart(item, devices);
    } else if (traffic->kind == HART_TRAFFIC_HARTIP) {
        ok = take_message_apart(item, devices);
    }
    item_find_secrets(item);
    return ok;
}

bool item_is_damaged(const item_t *item) {
    return item->frame && (!item->frame->checksum_ok || item->character_errors != 0);
}

static bool has_command(const report_filter_t *filter, const node_t *node) {
    bool known = node->depth > 0 || node->frame.has_header;
    for (size_t i = 0; known && i < filter->command_count; i++) {
        if (filter->commands[i] == node->frame.command) {
            return true;
        }
    }
    return filter->command_count == 0;
}

static bool has_address(const report_filter_t *filter, const node_t *node) {
    bool on_wire = node->addressed && (node->depth > 0 || node->frame.has_header);
    bool identified = node->device && node->device->revision != 0;
    for (size_t i = 0; i < filter->address_count; i++) {
        report_address_t wanted = filter->addresses[i];
        if ((on_wire && wanted.is_long == node->frame.long_address &&
             wanted.value == node->frame.address) ||
            (identified && wanted.is_long && wanted.value == device_address(node->device))) {
            return true;
        }
    }
    return filter->address_count == 0;
}

bool item_passes(const item_t *item, const report_filter_t *filter) {
    bool command_found = filter->command_count == 0;
    bool address_found = filter->address_count == 0;
    for (size_t i = 0; i < item->node_count; i++) {
        command_found = command_found || has_command(filter, &item->nodes[i]);
        address_found = address_found || has_address(filter, &item->nodes[i]);
    }
    return command_found && address_found;
}

const hart_decoded_t *item_decode(item_t *item, const node_t *node) {
    hart_decode(item->options->extension, node->device, &node->frame, &item->decoded);
    return &item->decoded;
}

const hart_decoded_t *item_decode_message(item_t *item) {
    if (!item->has_message || item->frame) {
        return NULL;
    }
    hart_decode_hartip(&item->message, &item->decoded);
    return &item->decoded;
}

const hart_decoded_t *item_decode_record(item_t *item, size_t index) {
    bool found = item->has_message && item->message.id == HARTIP_AUDIT_LOG &&
                 hart_decode_audit_record(&item->message, index, &item->decoded);
    return found ? &item->decoded : NULL;
}
