#include "writes.h"

#include "hartcheck/embedded.h"

#define SEND_TO_SUB_DEVICE 77
#define READ_AGGREGATED 78
#define CONFIGURE_ACTION 97
#define ACTION_COMMAND_AT 3

typedef struct {
    master_t *master;
    writes_t *writes;
    bool is_plain; /* all the bytes were understood */
} search_t;

static bool is_write(master_t *master, const hart_frame_t *frame) {
    access_need_t need = {0};
    access_judge_command(master_access(master), frame->command, frame->data, &need);
    bool only_carries = frame->command == SEND_TO_SUB_DEVICE || frame->command == READ_AGGREGATED;
    return !only_carries && (need.level > ACCESS_READ || need.undeclared);
}

static void search_command(search_t *search, hart_frame_t frame, bool elsewhere, unsigned depth);

static void search_carried(search_t *search, hart_walk_t walk, bool elsewhere, unsigned depth) {
    hart_embedded_t embedded;
    while (hart_walk_next(&walk, &embedded)) {
        search_command(search, embedded.frame, elsewhere || embedded.addressed, depth + 1);
    }
}

static void search_command(search_t *search, hart_frame_t frame, bool elsewhere, unsigned depth) {
    if (frame.command == HART_COMMAND_EXPANSION && hart_bytes_has(frame.data, 0, 2)) {
        frame.command = hart_get_u16(frame.data, 0);
        frame.data = hart_bytes_from(frame.data, 2);
    }
    if (depth > HART_MAX_NESTING || search->writes->count == WRITES_MAX) {
        search->is_plain = false;
        return;
    }
    if (is_write(search->master, &frame)) {
        search->writes->items[search->writes->count++] =
            (write_t){frame.command, frame.data, elsewhere, depth > 0, false};
    }
    search_carried(search, hart_walk_frame(&frame), elsewhere, depth);
    if (frame.command == CONFIGURE_ACTION) {
        hart_frame_t triggered = {.type = HART_FRAME_REQUEST, .has_header = true};
        triggered.command = hart_get_u16(frame.data, ACTION_COMMAND_AT);
        search_command(search, triggered, elsewhere, depth + 1);
    }
}

static bool is_elsewhere(const master_device_t *device, bool long_address, uint64_t address) {
    if (long_address) {
        return address != device->address && address != HART_BROADCAST_ADDRESS;
    }
    return (int)address != device->polling_address;
}

static void search_frame(search_t *search, hart_bytes_t bytes) {
    hart_frame_t frame;
    if (hart_frame_parse(bytes, &frame) != HART_PARSE_OK || frame.bytes.length != bytes.length) {
        search->is_plain = false;
        return;
    }
    const master_device_t *device = master_device(search->master);
    search_command(search, frame, is_elsewhere(device, frame.long_address, frame.address), 0);
}

static void conclude(const search_t *search, const access_need_t *need) {
    writes_t *writes = search->writes;
    bool found = false;
    for (size_t i = 0; i < writes->count; i++) {
        found = found || writes->items[i].command == need->command;
    }
    if (!found || !search->is_plain) {
        size_t place = writes->count < WRITES_MAX ? writes->count++ : WRITES_MAX - 1;
        writes->items[place] = (write_t){.command = need->command, .obscure = true};
    }
}

void writes_in_request(master_t *master, const master_request_t *request, const access_need_t *need,
                       writes_t *writes) {
    /* Bytes round the frame could be further frames. */
    const master_damage_t *damage = &request->damage;
    search_t search = {master, writes, damage->leading.length + damage->trailing.length == 0};
    writes->count = 0;
    if (request->raw.length > 0) {
        search_frame(&search, request->raw);
    } else {
        hart_frame_t frame = {.type = HART_FRAME_REQUEST, .command = request->command};
        frame.data = request->data;
        frame.has_header = true;
        bool elsewhere =
            request->to != MASTER_TO_DEVICE &&
            is_elsewhere(master_device(master), request->to == MASTER_TO_LONG, request->address);
        search_command(&search, frame, elsewhere, 0);
    }
    conclude(&search, need);
}

void writes_in_message(master_t *master, hart_bytes_t bytes, const access_need_t *need,
                       writes_t *writes) {
    hartip_message_t message;
    bool is_one = hartip_parse(bytes, &message) == HART_PARSE_OK && message.length == bytes.length;
    search_t search = {master, writes, is_one};
    writes->count = 0;
    if (is_one && message.id == HARTIP_TOKEN_PASSING) {
        search_frame(&search, message.body);
    } else if (is_one && message.id == HARTIP_DIRECT) {
        bool elsewhere = master_device(master)->route.through_gateway;
        search_carried(&search, hart_walk_direct(&message), elsewhere, 0);
    }
    conclude(&search, need);
}
