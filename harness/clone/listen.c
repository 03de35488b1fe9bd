/* Pairs the requests and answers of a capture, and works out whose they are. */
#include "parts.h"

#include "hartcheck/embedded.h"

#include <stdlib.h>

#define PENDING_SLOTS 256
#define MAX_PENDING_BODY 2048
#define MAX_SERVERS 64
#define SHORTEST_IDENTITY 12
#define COMMAND_SEND_TO_SUB_DEVICE 77

typedef struct {
    uint64_t key;
    size_t length;
    uint8_t bytes[MAX_PENDING_BODY];
} pending_t;

/* A direct PDU has no address. Until the server has said who it is, its answers are kept under a
 * number that no device can have. */
typedef struct {
    hart_endpoint_t endpoint;
    uint64_t address;
} server_t;

struct listening {
    pending_t pending[PENDING_SLOTS];
    server_t servers[MAX_SERVERS];
    size_t server_count;
};

static server_t *find_server(struct listening *listening, const hart_session_t *session) {
    hart_endpoint_t endpoint = session != NULL ? session->server : (hart_endpoint_t){0};
    for (size_t i = 0; i < listening->server_count; i++) {
        if (memcmp(listening->servers[i].endpoint.address, endpoint.address,
                   sizeof endpoint.address) == 0) {
            return &listening->servers[i];
        }
    }
    if (listening->server_count == MAX_SERVERS) {
        return NULL;
    }
    server_t *server = &listening->servers[listening->server_count++];
    *server = (server_t){endpoint, HART_LONG_ADDRESS_MASK + listening->server_count};
    return server;
}

static bool is_identity(const hart_frame_t *answer) {
    return (answer->command == 0 || answer->command == 11 || answer->command == 21) &&
           answer->code == HART_CODE_SUCCESS && answer->data.length >= SHORTEST_IDENTITY;
}

static void name_server(clone_t *clone, server_t *server, const hart_frame_t *answer) {
    if (server != NULL && server->address > HART_LONG_ADDRESS_MASK && is_identity(answer)) {
        uint64_t address = hart_identity_address(answer->data);
        clone_merge(clone, server->address, address);
        server->address = address;
    }
}

static void take_exchange(clone_t *clone, hart_bytes_t request, const hart_frame_t *answer) {
    bool addressed = answer->long_address && answer->address != HART_BROADCAST_ADDRESS;
    if (!addressed && !is_identity(answer)) {
        return;
    }
    subject_t *subject =
        clone_subject(clone, addressed ? answer->address : hart_identity_address(answer->data));
    if (subject != NULL && !answer->long_address) {
        subject->polling_address = (int)answer->address;
    }
    clone_note(clone, subject, request, answer);
}

static bool belong_together(const hart_frame_t *request, const hart_frame_t *answer) {
    return request->checksum_ok && answer->checksum_ok && request->command == answer->command &&
           request->address == answer->address;
}

static void take_pair(clone_t *clone, const hart_frame_t *request, const hart_frame_t *answer) {
    take_exchange(clone, request->data, answer);
    hart_walk_t requests = hart_walk_frame(request);
    hart_walk_t answers = hart_walk_frame(answer);
    hart_embedded_t asked;
    hart_embedded_t answered;
    if (answer->command == COMMAND_SEND_TO_SUB_DEVICE && hart_walk_next(&requests, &asked) &&
        hart_walk_next(&answers, &answered) && belong_together(&asked.frame, &answered.frame)) {
        take_exchange(clone, asked.frame.data, &answered.frame);
    }
}

/* A burst message shows what it would have been asked. */
static void take_burst(clone_t *clone, const hart_frame_t *burst) {
    uint8_t codes[HART_MAX_DATA];
    hart_writer_t request = hart_writer_on(codes, sizeof codes);
    slots_t slots = slots_of(burst->command);
    for (size_t at = slots.first; slots.size > 0 && hart_bytes_has(burst->data, at, slots.size);
         at += slots.size) {
        hart_put_u8(&request, burst->data.data[at]);
    }
    if (request.length > 0 || (burst->command >= 1 && burst->command <= 3) ||
        burst->command == 48) {
        take_exchange(clone, hart_writer_bytes(&request), burst);
    }
}

static void take_direct(clone_t *clone, server_t *server, hart_bytes_t request_body,
                        const hartip_message_t *answer) {
    hartip_message_t request = {.type = HARTIP_REQUEST, .id = HARTIP_DIRECT, .body = request_body};
    hart_walk_t requests = hart_walk_direct(&request);
    hart_walk_t answers = hart_walk_direct(answer);
    hart_embedded_t asked;
    hart_embedded_t answered;
    while (server != NULL && hart_walk_next(&requests, &asked) &&
           hart_walk_next(&answers, &answered) && belong_together(&asked.frame, &answered.frame)) {
        answered.frame.device_status = hart_get_u8(answer->body, 0);
        name_server(clone, server, &answered.frame);
        clone_note(clone, clone_subject(clone, server->address), asked.frame.data, &answered.frame);
    }
}

static void remember(clone_t *clone, uint64_t key, hart_bytes_t bytes) {
    pending_t *pending = &clone->listening->pending[key % PENDING_SLOTS];
    pending->key = key;
    pending->length = bytes.length <= sizeof pending->bytes ? bytes.length : 0;
    memcpy(pending->bytes, bytes.data, pending->length);
}

/* Empty if no request is waiting. */
static hart_bytes_t recall(clone_t *clone, uint64_t key) {
    pending_t *pending = &clone->listening->pending[key % PENDING_SLOTS];
    if (pending->key != key) {
        return (hart_bytes_t){0};
    }
    hart_bytes_t bytes = {pending->bytes, pending->length};
    pending->length = 0;
    return bytes;
}

static void take_frame(clone_t *clone, uint64_t key, const hart_frame_t *frame) {
    hart_frame_t request;
    if (frame->type == HART_FRAME_REQUEST) {
        remember(clone, key, frame->bytes);
    } else if (frame->type == HART_FRAME_BURST && frame->checksum_ok) {
        take_burst(clone, frame);
    } else if (hart_frame_parse(recall(clone, key), &request) == HART_PARSE_OK &&
               belong_together(&request, frame)) {
        take_pair(clone, &request, frame);
    }
}

static void take_message(clone_t *clone, const hart_session_t *session,
                         const hartip_message_t *message) {
    /* An odd multiplier spreads the sessions over the slots. */
    uint64_t key = (session != NULL ? session->id : 0) * 0x10061 + message->sequence;
    server_t *server = find_server(clone->listening, session);
    hart_frame_t frame;
    if (message->id == HARTIP_TOKEN_PASSING &&
        hartip_parse_frame(message, &frame) == HART_PARSE_OK) {
        if (frame.checksum_ok && !frame.long_address && frame.address == 0) {
            name_server(clone, server, &frame);
        }
        take_frame(clone, key, &frame);
    } else if (message->id == HARTIP_DIRECT && message->type == HARTIP_REQUEST) {
        remember(clone, key, message->body);
    } else if (message->id == HARTIP_DIRECT && message->type == HARTIP_RESPONSE) {
        take_direct(clone, server, recall(clone, key), message);
    }
}

static bool has_character_errors(const hart_traffic_t *traffic) {
    for (size_t i = 0; traffic->character_errors != NULL && i < traffic->bytes.length; i++) {
        if (traffic->character_errors[i] != 0) {
            return true;
        }
    }
    return false;
}

void clone_observe(void *context, const hart_traffic_t *traffic) {
    clone_t *clone = context;
    if (clone->listening == NULL) {
        clone->listening = calloc(1, sizeof *clone->listening);
    }
    hartip_message_t message;
    hart_frame_t frame;
    if (clone->listening == NULL) {
        clone->overflowed = true;
    } else if (traffic->kind == HART_TRAFFIC_HARTIP) {
        if (hartip_parse(traffic->bytes, &message) == HART_PARSE_OK) {
            take_message(clone, traffic->session, &message);
        }
    } else if (traffic->kind == HART_TRAFFIC_FRAME && !has_character_errors(traffic) &&
               hart_frame_parse(traffic->bytes, &frame) == HART_PARSE_OK) {
        take_frame(clone, 0, &frame);
    } else if (traffic->kind != HART_TRAFFIC_NOISE) {
        /* The next answer may be to a request that was lost. */
        recall(clone, 0);
    }
}
