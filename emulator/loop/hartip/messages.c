/* Cuts what a client sends into messages, and has each one answered. */
#include "parts.h"

#define NAK_NO_SERVICE 2
#define LENGTH_OFFSET 6

static void observe(const emu_client_t *client, hart_bytes_t bytes, bool from_server) {
    const emu_hartip_server_t *server = client->server;
    if (server->options.observer == NULL) {
        return;
    }
    hart_traffic_t traffic = {
        .kind = HART_TRAFFIC_HARTIP,
        .bytes = bytes,
        .has_time = true,
        .time_ns = server->options.epoch_ns + server->now_ns,
        .session = &client->audit.peers,
        .from_server = from_server,
    };
    server->options.observer(server->options.observer_context, &traffic);
}

void message_start(const emu_hartip_server_t *server, emu_hartip_t *message, uint8_t type,
                   uint8_t id, uint16_t sequence) {
    message->version = server->options.secure ? 2 : 1;
    message->type = type;
    message->id = id;
    message->status = HARTIP_STATUS_SUCCESS;
    message->sequence = sequence;
    message->stated_length = EMU_NOWHERE;
    message->copies = 1;
    message->close = false;
    message->length = 0;
}

/* hartip_build would not do, as a fault may want a wrong length. */
static void write_message(const emu_hartip_t *message, hart_writer_t *writer) {
    hart_put_u8(writer, message->version);
    hart_put_u8(writer, message->type);
    hart_put_u8(writer, message->id);
    hart_put_u8(writer, message->status);
    hart_put_uint(writer, message->sequence, 2);
    hart_put_uint(writer,
                  message->stated_length == EMU_NOWHERE ? HARTIP_HEADER_LENGTH + message->length
                                                        : (uint16_t)message->stated_length,
                  2);
    hart_put_bytes(writer, message_body(message));
}

void client_send(emu_client_t *client, emu_hartip_t *message, const emu_hartip_t *request) {
    if (!emu_faults_hartip_answer(server_station(client->server)->faults, message, request)) {
        return;
    }
    uint8_t bytes[MAX_MESSAGE];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    write_message(message, &writer);
    for (unsigned copy = 0; copy < message->copies; copy++) {
        client->send(client->context, hart_writer_bytes(&writer));
        observe(client, hart_writer_bytes(&writer), true);
    }
    if (request != NULL) {
        client->audit.responses++;
    } else {
        client->audit.publishes++;
    }
    if (message->close) {
        session_end(client, AUDIT_ABORTED);
    }
}

static bool answer_request(emu_client_t *client, const emu_hartip_t *request,
                           emu_hartip_t *response) {
    switch (request->id) {
    case HARTIP_SESSION_INITIATE:
        return session_initiate(client, request, response);
    case HARTIP_SESSION_CLOSE:
    case HARTIP_KEEP_ALIVE:
    case HARTIP_DISCOVERY:
        return true;
    case HARTIP_TOKEN_PASSING:
        return serve_frame(client, request, response);
    case HARTIP_DIRECT:
        return serve_direct(client, request, response);
    case HARTIP_AUDIT_LOG:
        return audit_read(client, request, response);
    default:
        response->type = HARTIP_NAK;
        response->data[response->length++] = NAK_NO_SERVICE;
        return true;
    }
}

static void serve_message(emu_client_t *client, const hartip_message_t *message) {
    emu_hartip_server_t *server = client->server;
    const emu_settings_t *settings = &server_station(server)->settings;
    emu_hartip_t request;
    message_start(server, &request, (uint8_t)(message->reserved << 4 | message->type), message->id,
                  message->sequence);
    request.version = message->version;
    request.status = message->status;
    request.length = message->body.length;
    memcpy(request.data, message->body.data, message->body.length);

    if (!emu_faults_hartip_request(server_station(server)->faults, &request) ||
        (request.type & 0x0F) != HARTIP_REQUEST ||
        (!client->has_session && settings->needs_session &&
         request.id != HARTIP_SESSION_INITIATE)) {
        return;
    }
    if (client->has_session && (request.id != HARTIP_KEEP_ALIVE || settings->keep_alive_counts)) {
        client->active_ns = server->now_ns;
    }
    client->audit.requests++;

    emu_hartip_t response;
    message_start(server, &response, HARTIP_RESPONSE, request.id, request.sequence);
    if (answer_request(client, &request, &response)) {
        client_send(client, &response, &request);
    }
    if (request.id == HARTIP_SESSION_CLOSE && settings->close_ends_session) {
        session_end(client, 0);
    }
}

static void take_message(emu_client_t *client, hart_bytes_t bytes) {
    hartip_message_t message;
    observe(client, bytes, false);
    if (hartip_parse(bytes, &message) == HART_PARSE_OK &&
        message.body.length <= EMU_HARTIP_MAX_BODY) {
        serve_message(client, &message);
    }
}

static size_t gather(emu_client_t *client, hart_bytes_t bytes, size_t wanted_length) {
    size_t missing =
        client->input_length < wanted_length ? wanted_length - client->input_length : 0;
    hart_bytes_t part = hart_bytes_slice(bytes, 0, missing);
    memcpy(client->input + client->input_length, part.data, part.length);
    client->input_length += part.length;
    return part.length;
}

static size_t feed_stream(emu_client_t *client, hart_bytes_t bytes) {
    size_t taken = gather(client, bytes, HARTIP_HEADER_LENGTH);
    if (client->input_length < HARTIP_HEADER_LENGTH) {
        return taken;
    }
    hart_bytes_t header = {client->input, HARTIP_HEADER_LENGTH};
    size_t length = hart_get_u16(header, LENGTH_OFFSET);
    if (length < HARTIP_HEADER_LENGTH || length > MAX_MESSAGE) {
        /* There is no telling where the next message starts. */
        observe(client, header, false);
        session_end(client, AUDIT_ABORTED);
        return bytes.length;
    }
    taken += gather(client, hart_bytes_from(bytes, taken), length);
    if (client->input_length == length) {
        client->input_length = 0;
        take_message(client, (hart_bytes_t){client->input, length});
    }
    return taken;
}

size_t emu_client_feed(emu_client_t *client, hart_bytes_t bytes, int64_t now_ns) {
    client->server->now_ns = now_ns;
    if (session_deadline(client) <= now_ns) {
        session_end(client, AUDIT_TIMED_OUT);
    }
    if (client->ended || bytes.length == 0) {
        return bytes.length;
    }
    if (client->audit.peers.tcp && server_station(client->server)->settings.reassembles) {
        return feed_stream(client, bytes);
    }
    take_message(client, bytes);
    return bytes.length;
}
