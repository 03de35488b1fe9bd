/* The log of the latest sessions. Record 0 is the oldest. */
#include "parts.h"

#include "support/clock.h"

#define RECORD_LENGTH 58
#define MOST_RECORDS_AT_ONCE 17

void audit_update(emu_client_t *client) {
    emu_hartip_server_t *server = client->server;
    if (client->audit_number == 0) {
        client->audit_number = ++server->audit_count;
    }
    client->audit.last_counter = emu_device_change_counter(station_device(server_station(server)));
    if (server->audit_count - client->audit_number < AUDIT_RECORDS) {
        server->audit_log[(client->audit_number - 1) % AUDIT_RECORDS] = client->audit;
    }
}

static void put_time(hart_writer_t *body, const emu_hartip_server_t *server, int64_t time_ns) {
    hart_put_uint(body,
                  time_ns == EMU_LOOP_NEVER
                      ? UINT64_MAX
                      : (uint64_t)((server->options.epoch_ns + time_ns) / NS_PER_SECOND),
                  8);
}

static void put_record(hart_writer_t *body, const emu_hartip_server_t *server,
                       const audit_record_t *record) {
    static const uint8_t none[16] = {0};
    const hart_endpoint_t *client = &record->peers.client;
    hart_put_bytes(body, (hart_bytes_t){client->ipv6 ? none : client->address, 4});
    hart_put_bytes(body, (hart_bytes_t){client->ipv6 ? client->address : none, 16});
    hart_put_uint(body, client->port, 2);
    hart_put_uint(body, record->peers.server.port, 2);
    put_time(body, server, record->connected_ns);
    put_time(body, server, record->disconnected_ns);
    hart_put_uint(body, record->flags, 2);
    hart_put_uint(body, record->first_counter, 2);
    hart_put_uint(body, record->last_counter, 2);
    hart_put_uint(body, record->publishes, 4);
    hart_put_uint(body, record->requests, 4);
    hart_put_uint(body, record->responses, 4);
}

bool audit_read(emu_client_t *client, const emu_hartip_t *request, emu_hartip_t *response) {
    emu_hartip_server_t *server = client->server;
    if (request->length < 2) {
        response->status = HARTIP_STATUS_TOO_SHORT;
        return true;
    }
    for (emu_client_t *other = server->clients; other != NULL; other = other->next) {
        if (other->has_session) {
            audit_update(other);
        }
    }
    int64_t held = earlier((int64_t)server->audit_count, AUDIT_RECORDS);
    int64_t first = earlier(request->data[0], held);
    int64_t count = earlier(earlier(request->data[1], MOST_RECORDS_AT_ONCE), held - first);
    if (first != request->data[0] || count != request->data[1]) {
        response->status = HARTIP_STATUS_ADJUSTED;
    }

    hart_writer_t body = hart_writer_on(response->data, sizeof response->data);
    hart_put_u8(&body, (uint8_t)first);
    hart_put_u8(&body, (uint8_t)count);
    put_time(&body, server, 0); /* power-up */
    put_time(&body, server, 0); /* the last change of security */
    hart_put_uint(&body, 0, 2); /* server status */
    hart_put_uint(&body, RECORD_LENGTH, 2);
    for (int64_t i = first; i < first + count; i++) {
        uint64_t number = server->audit_count - (uint64_t)(held - i);
        put_record(&body, server, &server->audit_log[number % AUDIT_RECORDS]);
    }
    response->length = body.length;
    return true;
}
