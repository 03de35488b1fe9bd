/* The two messages that carry HART commands: token-passing frames and direct PDUs. */
#include "parts.h"

#define ENTRY_HEADER_LENGTH 3
#define CODE_PAYLOAD_TOO_LONG 60

/* Returns the change counter, by which end_work sees a write. */
static uint16_t begin_work(emu_client_t *client, station_t *station) {
    station_advance(station, client->server->now_ns);
    const emu_config_t *config = emu_device_config(station_device(station));
    if (config->identity.revision >= 7 && config->choices.publishes_on_hart_ip) {
        emu_instrument_extend(station->instrument, subscription_handle, client);
    }
    return emu_device_change_counter(station_device(station));
}

static void end_work(emu_client_t *client, modem_t *modem, uint16_t counter_before) {
    emu_instrument_extend(modem->station.instrument, NULL, NULL);
    modem_refresh(modem);
    if (emu_device_change_counter(station_device(&modem->station)) != counter_before) {
        client->audit.flags |= AUDIT_WROTE;
    }
}

bool serve_frame(emu_client_t *client, const emu_hartip_t *request, emu_hartip_t *response) {
    const emu_loop_t *loop = client->server->loop;
    if (request->length == 0) {
        response->status = HARTIP_STATUS_TOO_SHORT;
        return true;
    }
    bool answered = false;
    for (size_t i = 0; i < loop->count && !answered; i++) {
        station_t *station = &loop->modems[i]->station;
        emu_heard_t heard;
        emu_outgoing_t outgoing;
        uint16_t counter = begin_work(client, station);
        answered = receiver_take_bytes(message_body(request), &station->settings, &heard) &&
                   station_answer(station, &heard, &outgoing);
        end_work(client, loop->modems[i], counter);
        if (answered) {
            message_carry(response, &outgoing);
            server_share_frame(client->server, station, &outgoing.frame);
        }
    }
    return answered;
}

void message_carry(emu_hartip_t *message, const emu_outgoing_t *outgoing) {
    hart_writer_t body = hart_writer_on(message->data, sizeof message->data);
    outgoing_write(outgoing, &body);
    message->length = body.length;
    message->copies = outgoing->copies;
}

/* 0 unless every entry is whole. */
static size_t count_entries(hart_bytes_t body) {
    size_t count = 0;
    hartip_entry_t entry;
    for (size_t offset = HARTIP_DIRECT_FIRST_ENTRY; offset < body.length; count++) {
        if (hartip_parse_entry(body, false, &offset, &entry) != HART_PARSE_OK) {
            return 0;
        }
    }
    return count;
}

static void put_entry(hart_writer_t *body, const emu_answer_t *answer) {
    hart_bytes_t data =
        hart_bytes_slice((hart_bytes_t){answer->data, answer->length}, 0, HART_MAX_DATA - 1);
    hart_put_uint(body, answer->command, 2);
    hart_put_u8(body, (uint8_t)(1 + data.length));
    hart_put_u8(body, answer->code);
    hart_put_bytes(body, data);
}

static bool run_entry(emu_client_t *client, const hartip_entry_t *entry, emu_answer_t *answer) {
    emu_request_t request = {.command = entry->command,
                             .primary = client->primary,
                             .form = EMU_FORM_DIRECT,
                             .length = entry->data.length};
    memcpy(request.data, entry->data.data, entry->data.length);
    modem_t *modem = client->server->loop->modems[0];
    uint16_t counter = begin_work(client, &modem->station);
    bool answered = station_run(&modem->station, &request, answer);
    end_work(client, modem, counter);
    return answered;
}

bool serve_direct(emu_client_t *client, const emu_hartip_t *request, emu_hartip_t *response) {
    size_t entries = count_entries(message_body(request));
    if (entries == 0) {
        response->status = HARTIP_STATUS_TOO_SHORT;
        return true;
    }
    hart_writer_t body = hart_writer_on(response->data, sizeof response->data);
    hart_put_uint(&body, 0, HARTIP_DIRECT_FIRST_ENTRY);
    uint8_t cold_start = 0;
    for (size_t offset = HARTIP_DIRECT_FIRST_ENTRY; entries > 0; entries--) {
        hartip_entry_t entry;
        emu_answer_t answer;
        hartip_parse_entry(message_body(request), false, &offset, &entry);
        size_t room = body.capacity - body.length;
        if (room >= ENTRY_HEADER_LENGTH + HART_MAX_DATA) {
            if (run_entry(client, &entry, &answer)) {
                /* The device shows a cold start only once, and that may be in any entry. */
                cold_start |= answer.device_status & HART_STATUS_COLD_START;
                response->data[0] = answer.device_status | cold_start;
                put_entry(&body, &answer);
            }
        } else if (room > ENTRY_HEADER_LENGTH) {
            put_entry(&body,
                      &(emu_answer_t){.command = entry.command, .code = CODE_PAYLOAD_TOO_LONG});
        }
    }
    response->data[1] = emu_device_extended_status(station_device(server_station(client->server)));
    response->length = body.length;
    return body.length > HARTIP_DIRECT_FIRST_ENTRY;
}
