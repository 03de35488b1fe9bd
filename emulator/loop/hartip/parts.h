/* What the files of the HART-IP server share. */
#ifndef HARTIP_PARTS_H
#define HARTIP_PARTS_H

#include "emu/hartip_server.h"
#include "hartcheck/hartip.h"
#include "loop_parts.h"

#define MAX_MESSAGE (HARTIP_HEADER_LENGTH + EMU_HARTIP_MAX_BODY)
#define MAX_SUBSCRIPTIONS (EMU_LOOP_MAX_DEVICES * (1 + EMU_MAX_SUB_DEVICES))
#define AUDIT_RECORDS 128

enum {
    AUDIT_WROTE = 0x01,
    AUDIT_BAD_INITIATE = 0x02,
    AUDIT_ABORTED = 0x04,
    AUDIT_TIMED_OUT = 0x08,
    AUDIT_NOT_SECURED = 0x10,
};

typedef struct {
    hart_session_t peers;
    int64_t connected_ns;
    int64_t disconnected_ns; /* EMU_LOOP_NEVER while it lasts */
    uint16_t flags;
    uint16_t first_counter;
    uint16_t last_counter;
    uint32_t publishes;
    uint32_t requests;
    uint32_t responses;
} audit_record_t;

typedef struct {
    uint64_t address;
    uint16_t flags;
} subscription_t;

struct emu_client {
    emu_hartip_server_t *server;
    emu_client_t *prev, *next;
    emu_client_sender_t *send;
    void *context;

    uint8_t input[MAX_MESSAGE];
    size_t input_length;

    bool has_session;
    bool ended;
    bool primary;
    uint16_t initiate_sequence;
    uint32_t inactivity_ms; /* 0: no timer */
    int64_t active_ns;

    audit_record_t audit;
    uint64_t audit_number; /* counts from 1; 0 until it is in the log */

    uint16_t publish_sequence;
    uint16_t flags_for_all;
    subscription_t subscriptions[MAX_SUBSCRIPTIONS];
    size_t subscription_count;
};

struct emu_hartip_server {
    emu_loop_t *loop;
    emu_hartip_options_t options;
    int64_t now_ns;
    emu_client_t *clients;
    uint64_t clients_seen;
    bool publish_primary;
    audit_record_t audit_log[AUDIT_RECORDS];
    uint64_t audit_count;
};

/* The first device is the one that the server is built into. */
static inline station_t *server_station(const emu_hartip_server_t *server) {
    return &server->loop->modems[0]->station;
}

static inline hart_bytes_t message_body(const emu_hartip_t *message) {
    return (hart_bytes_t){message->data, message->length};
}

/* The devices behind the server share a loop, so each hears what another sends. */
void server_share_frame(emu_hartip_server_t *server, const station_t *sender,
                        const emu_frame_t *frame);

void message_start(const emu_hartip_server_t *server, emu_hartip_t *message, uint8_t type,
                   uint8_t id, uint16_t sequence);
/* Makes the frame the body of the message. */
void message_carry(emu_hartip_t *message, const emu_outgoing_t *outgoing);
/* `request` is NULL for a publish. */
void client_send(emu_client_t *client, emu_hartip_t *message, const emu_hartip_t *request);

/* Each fills in the status and body of the response, or returns false for silence. */
typedef bool message_handler_t(emu_client_t *client, const emu_hartip_t *request,
                               emu_hartip_t *response);
message_handler_t session_initiate, serve_frame, serve_direct, audit_read;

void session_end(emu_client_t *client, uint16_t audit_flags);
int64_t session_deadline(const emu_client_t *client);

/* Enters the client's record in the log, or brings it up to date. */
void audit_update(emu_client_t *client);

/* Commands 532 and 533. Its context is the client. */
emu_extension_t subscription_handle;
void publish_due_messages(emu_hartip_server_t *server);

#endif
