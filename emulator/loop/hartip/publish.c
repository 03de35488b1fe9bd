/* Subscriptions, and the burst messages that they bring to a client. */
#include "parts.h"

#define COMMAND_READ_SUBSCRIPTION 532
#define COMMAND_WRITE_SUBSCRIPTION 533
#define UNIQUE_ID_LENGTH 5

enum {
    CODE_FLAGS_DROPPED = 8,
    CODE_ALL_DEVICES_SUBSCRIBED = 9,
    CODE_UNKNOWN_DEVICE = 65,
};

enum {
    PROCESS_DATA = 0x0001,
    EVENTS = 0x0002,
    DEVICE_STATUS = 0x0004,
    CONFIGURATION = 0x0008,
    DEVICE_SPECIFIC = 0x8000,
    SUPPORTED_FLAGS = PROCESS_DATA | EVENTS | DEVICE_STATUS | CONFIGURATION | DEVICE_SPECIFIC,
};

static uint16_t flag_of(uint16_t command) {
    switch (command) {
    case 38:
        return CONFIGURATION;
    case 48:
        return DEVICE_STATUS;
    case 119:
        return EVENTS;
    default:
        return (command >= 128 && command <= 253) || command >= 64512 ? DEVICE_SPECIFIC
                                                                      : PROCESS_DATA;
    }
}

/* The count of subscriptions if there is none. */
static size_t find_subscription(const emu_client_t *client, uint64_t address) {
    size_t i = 0;
    while (i < client->subscription_count && client->subscriptions[i].address != address) {
        i++;
    }
    return i;
}

static uint16_t flags_for(const emu_client_t *client, uint64_t address) {
    size_t i = find_subscription(client, address);
    return i < client->subscription_count ? client->subscriptions[i].flags : client->flags_for_all;
}

static uint8_t subscribe(emu_client_t *client, uint64_t address, uint16_t asked) {
    uint16_t flags = asked & SUPPORTED_FLAGS;
    if (address == HART_BROADCAST_ADDRESS) {
        client->flags_for_all = flags;
        client->subscription_count = 0;
    } else if (client->flags_for_all != 0) {
        return CODE_ALL_DEVICES_SUBSCRIBED;
    } else {
        size_t i = find_subscription(client, address);
        client->subscriptions[i] = (subscription_t){address, flags};
        client->subscription_count += i == client->subscription_count;
    }
    return flags == asked ? HART_CODE_SUCCESS : CODE_FLAGS_DROPPED;
}

void subscription_handle(void *context, hart_bytes_t request, emu_answer_t *answer) {
    emu_client_t *client = context;
    const emu_loop_t *loop = client->server->loop;
    bool writes = answer->command == COMMAND_WRITE_SUBSCRIPTION;
    if (!writes && answer->command != COMMAND_READ_SUBSCRIPTION) {
        return;
    }
    uint64_t address = hart_get_uint(request, 0, UNIQUE_ID_LENGTH) & HART_LONG_ADDRESS_MASK;
    if (request.length < UNIQUE_ID_LENGTH + (writes ? 2U : 0)) {
        answer->code = HART_CODE_TOO_FEW_BYTES;
    } else if (address != HART_BROADCAST_ADDRESS && emu_loop_find(loop, address) == loop->count) {
        answer->code = CODE_UNKNOWN_DEVICE;
    } else {
        answer->code = writes ? subscribe(client, address, hart_get_u16(request, UNIQUE_ID_LENGTH))
                              : HART_CODE_SUCCESS;
    }
    if (answer->code == HART_CODE_SUCCESS || answer->code == CODE_FLAGS_DROPPED) {
        hart_writer_t data = hart_writer_on(answer->data, sizeof answer->data);
        hart_put_bytes(&data, hart_bytes_slice(request, 0, UNIQUE_ID_LENGTH));
        hart_put_uint(&data, flags_for(client, address), 2);
        answer->length = data.length;
    }
}

static void publish(emu_hartip_server_t *server, const emu_outgoing_t *outgoing, uint16_t command) {
    bool needs_subscription = server_station(server)->settings.needs_subscription;
    for (emu_client_t *client = server->clients; client != NULL; client = client->next) {
        bool subscribed = (flags_for(client, outgoing->frame.address) & flag_of(command)) != 0;
        if (client->has_session && (subscribed || !needs_subscription)) {
            emu_hartip_t message;
            message_start(server, &message, HARTIP_PUBLISH, HARTIP_TOKEN_PASSING,
                          client->publish_sequence++);
            message_carry(&message, outgoing);
            client_send(client, &message, NULL);
        }
    }
}

void publish_due_messages(emu_hartip_server_t *server) {
    for (size_t i = 0; i < server->loop->count; i++) {
        station_t *station = &server->loop->modems[i]->station;
        emu_answer_t message;
        emu_outgoing_t outgoing;
        station_advance(station, server->now_ns);
        while (emu_instrument_publish(station->instrument, server->publish_primary, &message)) {
            if (station_frame_burst(station, &message, server->publish_primary, &outgoing)) {
                publish(server, &outgoing, message.command);
                server_share_frame(server, station, &outgoing.frame);
                server->publish_primary ^= station->settings.burst_alternates;
            }
        }
    }
}
