#include "devices.h"

#include "reports/frames.h"

#include <stdlib.h>

#define HASH_NONFATAL_OOM 1
#include <uthash.h>

#define POLL_SUB_DEVICE 75
/* Keeps the keys of servers apart from long addresses. */
#define SERVER_KEY_BIT (UINT64_C(1) << 63)

struct known_device {
    uint64_t key;
    hart_device_t device;
    UT_hash_handle hh;
};

static hart_device_t *find(devices_t *devices, uint64_t key) {
    known_device_t *known = devices->last_used;
    if (!known || known->key != key) {
        HASH_FIND(hh, devices->table, &key, sizeof key, known);
        devices->last_used = known;
    }
    return known ? &known->device : NULL;
}

static hart_device_t *find_or_add(devices_t *devices, uint64_t key) {
    hart_device_t *device = find(devices, key);
    if (device) {
        return device;
    }
    bool has_room = HASH_COUNT(devices->table) < REPORT_MAX_DEVICES;
    known_device_t *known = has_room ? calloc(1, sizeof *known) : NULL;
    if (known) {
        known->key = key;
        HASH_ADD(hh, devices->table, key, sizeof key, known);
    }
    if (!known || !known->hh.tbl) {
        free(known);
        devices->full = true;
        return NULL;
    }
    return &known->device;
}

static const hart_device_t *learn(devices_t *devices, uint64_t key, const hart_frame_t *answer) {
    hart_device_t *device = find_or_add(devices, key);
    if (device) {
        hart_device_learn(device, answer);
    }
    return device;
}

static uint64_t server_key(const hart_session_t *session) {
    return SERVER_KEY_BIT | (session ? hart_endpoint_hash(&session->server) : 0);
}

static bool is_sound_answer(const hart_frame_t *frame) {
    return frame->has_status && frame->checksum_ok && !hart_frame_is_comm_error(frame);
}

static bool is_identity(const hart_frame_t *answer) {
    const hart_command_t *command = hart_command_find(NULL, answer->command);
    return command && command->is_identity &&
           hart_bytes_has(answer->data, 0, HART_SHORTEST_IDENTITY);
}

const hart_device_t *devices_follow_frame(devices_t *devices, const hart_session_t *session,
                                          const hart_frame_t *frame) {
    bool names_device = frame->long_address && frame->address != HART_BROADCAST_ADDRESS;
    if (!is_sound_answer(frame)) {
        return names_device ? find(devices, frame->address) : NULL;
    }
    if (frame->command == POLL_SUB_DEVICE && is_identity(frame)) {
        hart_frame_t identity = *frame;
        identity.command = 0;
        learn(devices, hart_identity_address(frame->data), &identity);
    }
    if (names_device) {
        return learn(devices, frame->address, frame);
    }
    if (!is_identity(frame)) {
        return NULL;
    }
    if (session && !frame->long_address) {
        learn(devices, server_key(session), frame);
    }
    return learn(devices, hart_identity_address(frame->data), frame);
}

const hart_device_t *devices_follow_direct(devices_t *devices, const hart_session_t *session,
                                           const hart_frame_t *frame) {
    uint64_t key = server_key(session);
    bool is_answer = is_sound_answer(frame);
    const hart_device_t *server =
        is_answer && frame->command == 0 ? learn(devices, key, frame) : find(devices, key);
    if (server && server->revision != 0) {
        key = device_address(server);
    }
    return is_answer ? learn(devices, key, frame) : find(devices, key);
}

void devices_free(devices_t *devices) {
    known_device_t *known = devices->table;
    HASH_CLEAR(hh, devices->table);
    while (known) {
        known_device_t *next = known->hh.next;
        free(known);
        known = next;
    }
}
