#include "exchanges.h"

#include "hartcheck/hartip.h"

/* What the frames of one item have in common. */
typedef struct {
    const hart_traffic_t *traffic;
    uint16_t sequence;
    bool is_direct;
} carrier_t;

static exchange_t *waiting(exchanges_t *exchanges, size_t index) {
    return &exchanges->ring[(exchanges->first + index) % EXCHANGES_CAPACITY];
}

static uint64_t session_of(const hart_traffic_t *traffic) {
    return traffic->session != NULL ? traffic->session->id : 0;
}

static bool is_awaited_on(const exchange_t *exchange, carrier_t carrier) {
    return !exchange->is_settled && exchange->session == session_of(carrier.traffic) &&
           exchange->sequence == carrier.sequence &&
           exchange->is_hartip == (carrier.traffic->kind == HART_TRAFFIC_HARTIP);
}

static void keep(captured_frame_t *kept, const hart_frame_t *frame, carrier_t carrier) {
    hart_writer_t writer = hart_writer_on(kept->bytes, sizeof kept->bytes);
    kept->length = hart_frame_build(&writer, frame) ? writer.length : 0;
    kept->packet = carrier.traffic->packet;
}

/* A loop has one open request, and so has a sequence number. */
static void settle_earlier(exchanges_t *exchanges, carrier_t carrier) {
    for (size_t i = 0; i < exchanges->count; i++) {
        exchange_t *exchange = waiting(exchanges, i);
        exchange->is_settled |= is_awaited_on(exchange, carrier);
    }
}

static void add_request(exchanges_t *exchanges, const hart_frame_t *frame, carrier_t carrier) {
    if (exchanges->count == EXCHANGES_CAPACITY) {
        return;
    }
    exchange_t *exchange = waiting(exchanges, exchanges->count);
    *exchange = (exchange_t){.command = frame->command,
                             .is_direct = carrier.is_direct,
                             .is_hartip = carrier.traffic->kind == HART_TRAFFIC_HARTIP,
                             .session = session_of(carrier.traffic),
                             .sequence = carrier.sequence};
    if (carrier.traffic->session != NULL) {
        exchange->server = carrier.traffic->session->server;
    }
    keep(&exchange->request, frame, carrier);
    exchanges->count += exchange->request.length > 0;
}

static void add_answer(exchanges_t *exchanges, const hart_frame_t *frame, carrier_t carrier) {
    for (size_t i = 0; i < exchanges->count; i++) {
        exchange_t *exchange = waiting(exchanges, i);
        /* An error answer to command 31 may lack the 16-bit number. */
        bool fits = exchange->command == frame->command || frame->command == HART_COMMAND_EXPANSION;
        if (is_awaited_on(exchange, carrier) && fits) {
            keep(&exchange->answer, frame, carrier);
            exchange->is_settled = true;
            return;
        }
    }
}

static void add_frame(exchanges_t *exchanges, const hart_frame_t *frame, carrier_t carrier) {
    if (frame->long_address && frame->address != HART_BROADCAST_ADDRESS) {
        exchanges->latest_address = frame->address;
    }
    if (frame->type == HART_FRAME_REQUEST) {
        add_request(exchanges, frame, carrier);
    } else if (frame->type == HART_FRAME_RESPONSE && frame->has_status) {
        add_answer(exchanges, frame, carrier);
    }
}

static void add_direct(exchanges_t *exchanges, const hartip_message_t *message, carrier_t carrier) {
    bool is_answer = message->type != HARTIP_REQUEST;
    hartip_entry_t entry;
    for (size_t at = HARTIP_DIRECT_FIRST_ENTRY;
         at < message->body.length &&
         hartip_parse_entry(message->body, is_answer, &at, &entry) == HART_PARSE_OK;) {
        hart_frame_t frame = {.type = is_answer ? HART_FRAME_RESPONSE : HART_FRAME_REQUEST,
                              .long_address = exchanges->latest_address != 0,
                              .address = exchanges->latest_address,
                              .primary = true,
                              .command = entry.command,
                              .has_status = entry.has_code,
                              .code = entry.code,
                              .device_status = hart_get_u8(message->body, 0),
                              .data = entry.data};
        add_frame(exchanges, &frame, carrier);
    }
}

static void add_message(exchanges_t *exchanges, const hart_traffic_t *traffic) {
    hartip_message_t message;
    if (hartip_parse(traffic->bytes, &message) != HART_PARSE_OK || message.type > HARTIP_RESPONSE) {
        return;
    }
    carrier_t carrier = {traffic, message.sequence, message.id == HARTIP_DIRECT};
    if (message.type == HARTIP_REQUEST) {
        settle_earlier(exchanges, carrier);
    }
    hart_frame_t frame;
    if (carrier.is_direct) {
        add_direct(exchanges, &message, carrier);
    } else if (hartip_parse_frame(&message, &frame) == HART_PARSE_OK && frame.checksum_ok) {
        add_frame(exchanges, &frame, carrier);
    }
    if (message.type == HARTIP_RESPONSE) {
        settle_earlier(exchanges, carrier);
    }
}

static void add_serial(exchanges_t *exchanges, const hart_traffic_t *traffic) {
    carrier_t carrier = {.traffic = traffic};
    hart_frame_t frame;
    hart_parse_t parsed = hart_frame_parse(traffic->bytes, &frame);
    if ((hart_get_u8(traffic->bytes, 0) & 7) == HART_FRAME_REQUEST) {
        settle_earlier(exchanges, carrier);
    }
    if (parsed == HART_PARSE_OK && frame.checksum_ok && traffic->character_errors == NULL) {
        add_frame(exchanges, &frame, carrier);
    }
}

void exchanges_add(exchanges_t *exchanges, const hart_traffic_t *traffic) {
    if (traffic->kind == HART_TRAFFIC_HARTIP) {
        add_message(exchanges, traffic);
    } else if (traffic->kind == HART_TRAFFIC_FRAME) {
        add_serial(exchanges, traffic);
    }
}

const exchange_t *exchanges_take(exchanges_t *exchanges, bool ended) {
    const exchange_t *oldest = waiting(exchanges, 0);
    if (exchanges->count == 0 ||
        !(oldest->is_settled || ended || exchanges->count > EXCHANGES_MAX_WAITING)) {
        return NULL;
    }
    exchanges->first = (exchanges->first + 1) % EXCHANGES_CAPACITY;
    exchanges->count--;
    return oldest;
}
