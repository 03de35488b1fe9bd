/* Which device a frame is to or from, and the faults that show in addresses alone. */
#include "state.h"

#define DEVICE_ID_MASK UINT64_C(0xFFFFFF)

static bool has_identity(const hart_frame_t *answer) {
    uint16_t command = answer->command;
    return (command == 0 || command == 11 || command == 21 || command == 73) &&
           answer->has_status && answer->code == HART_CODE_SUCCESS &&
           answer->data.length >= HART_SHORTEST_IDENTITY;
}

device_t *addresses_of_request(analysis_t *analysis, const hart_frame_t *request) {
    const polled_t *polled = analysis->channel->polled;
    if (!request->long_address) {
        return polled ? polled[request->address].device : NULL;
    }
    return request->address == HART_BROADCAST_ADDRESS ? NULL
                                                      : devices_get(analysis, request->address);
}

static void report_shared_address(analysis_t *analysis, const polled_t *slot, device_t *device,
                                  uint64_t poll) {
    const line_t *line = &analysis->channel->line;
    int64_t passed_ns = analysis->traffic->time_ns - slot->answered_ns;
    bool follows_answer = analysis->channel->is_session
                              ? analysis->channel->network.is_second_response
                              : line->type == HART_FRAME_RESPONSE && line->address == poll;
    bool both_answered = !analysis->request && follows_answer;
    /* One change of device can be a replacement, or a command 6 that the capture missed. */
    analysis->device = device;
    findings_add_if(
        analysis, (both_answered || slot->previous == device) && passed_ns < OPERATOR_NS,
        RULE_SHARED_ADDRESS, 0,
        "Polling address %d was answered by %010llx, and before that by %010llx", (int)poll,
        (unsigned long long)device->key, (unsigned long long)slot->device->key);
}

/* NULL if memory ran out. */
static polled_t *get_slot(analysis_t *analysis, uint64_t poll) {
    channel_t *channel = analysis->channel;
    if (!channel->polled) {
        channel->polled = analysis_allocate(analysis, POLLING_ADDRESSES * sizeof *channel->polled);
    }
    return channel->polled ? &channel->polled[poll] : NULL;
}

void addresses_note_stated(analysis_t *analysis, const event_t *event, uint8_t poll) {
    event->device->polling_address = poll;
    /* Behind a gateway, the address is on another loop. */
    bool is_here = event->has_address && !analysis->channel->is_session && poll < POLLING_ADDRESSES;
    polled_t *slot = is_here ? get_slot(analysis, poll) : NULL;
    if (slot && (!slot->device || slot->device->polling_address != poll)) {
        *slot = (polled_t){.device = event->device};
    }
}

static void note_polling_address(analysis_t *analysis, device_t *device, uint64_t poll) {
    channel_t *channel = analysis->channel;
    polled_t *slot = get_slot(analysis, poll);
    if (!slot) {
        return;
    }
    if (slot->device && slot->device != device && slot->device->polling_address == (int)poll) {
        report_shared_address(analysis, slot, device, poll);
        slot->previous = slot->device;
    }
    if (device->polling_address >= 0 && device->polling_address != (int)poll &&
        device->losses == analysis->losses && device->memory.answers > 0) {
        analysis->device = device;
        findings_add(analysis, RULE_SECOND_ADDRESS, 0,
                     "The device at polling address %d answered at %d as well",
                     device->polling_address, (int)poll);
    }
    slot->device = device;
    slot->answered_ns = analysis->traffic->time_ns;
    device->polling_address = (int)poll;
    if (channel->is_session) {
        channel->server = device;
    }
}

/* A burst from an address that nothing else uses, with the device ID of the one that is talking. */
static device_t *find_true_sender(analysis_t *analysis, const hart_frame_t *burst) {
    const channel_t *channel = analysis->channel;
    device_t *sender = channel->server ? channel->server : channel->first;
    if (!sender || sender->key == burst->address || sender->key > HART_LONG_ADDRESS_MASK) {
        return NULL;
    }
    const device_t *named = devices_find(analysis, burst->address);
    bool is_only_device = channel->server && !channel->has_bridge;
    bool has_same_id = (sender->key & DEVICE_ID_MASK) == (burst->address & DEVICE_ID_MASK);
    /* No manufacturer has the code 0. */
    bool lacks_type = has_same_id && burst->address >> 32 == 0;
    bool is_other_device = named && named->responses > 0;
    if (is_other_device || (!is_only_device && !lacks_type)) {
        return NULL;
    }
    bool lacks_first_byte = burst->address == (sender->key & UINT32_MAX);
    analysis->device = sender;
    findings_add_if(
        analysis, has_same_id && (is_only_device || lacks_first_byte), RULE_BURST_ADDRESS,
        burst->command, "Command %d was burst from address %010llx; the device is %010llx",
        burst->command, (unsigned long long)burst->address, (unsigned long long)sender->key);
    /* With another ID it may be a device behind a gateway that does not call itself one. */
    return has_same_id ? sender : NULL;
}

static device_t *device_at_polling_address(analysis_t *analysis, const hart_frame_t *answer) {
    if (!has_identity(answer)) {
        device_t *device = addresses_of_request(analysis, answer);
        return device ? device : devices_get(analysis, KEY_POLLING_ADDRESS | answer->address);
    }
    device_t *device = devices_get(analysis, hart_identity_address(answer->data));
    if (device) {
        note_polling_address(analysis, device, answer->address);
    }
    return device;
}

device_t *addresses_of_answer(analysis_t *analysis, const hart_frame_t *answer) {
    if (!answer->long_address) {
        return device_at_polling_address(analysis, answer);
    }
    if (answer->address == HART_BROADCAST_ADDRESS) {
        return has_identity(answer) ? devices_get(analysis, hart_identity_address(answer->data))
                                    : NULL;
    }
    device_t *sender = answer->type == HART_FRAME_BURST ? find_true_sender(analysis, answer) : NULL;
    return sender ? sender : devices_get(analysis, answer->address);
}

/* A direct PDU has no address: it is for the device that the session ends at. */
device_t *addresses_of_direct(analysis_t *analysis, const hartip_message_t *message) {
    channel_t *channel = analysis->channel;
    hart_walk_t walk = hart_walk_direct(message);
    hart_embedded_t entry;
    while (!channel->server && hart_walk_next(&walk, &entry)) {
        if (has_identity(&entry.frame)) {
            channel->server = devices_get(analysis, hart_identity_address(entry.frame.data));
        }
    }
    if (channel->server) {
        return channel->server;
    }
    return devices_get(analysis, KEY_UNADDRESSED | channel->server_hash);
}
