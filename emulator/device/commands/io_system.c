/* The I/O system: commands 74, 75, 77, 84-88, 94, 101 and 102. */
#include "io_system.h"

#include "identity.h"
#include "publish.h"
#include "support/clock.h"

#define NO_PLACE 251
#define LOST_INDEX UINT16_MAX
#define EVENT_FLAG 0x80
#define MAX_POLLING_ADDRESS 63
#define MAX_PREAMBLES 20
#define MIN_RETRIES 2
#define MAX_RETRIES 5
#define EMBEDDED_OFFSET 3U

enum {
    CODE_NO_SUB_DEVICE = 9,
    CODE_INVALID_INDEX = 9,
    CODE_INVALID_CARD = 21,
    CODE_INVALID_CHANNEL = 22,
};

/* The list has the I/O system at index 0, and then the connected sub-devices. */
static uint16_t listed_up_to(const call_t *call, size_t source) {
    uint16_t count = 0;
    for (size_t i = 0; i < source; i++) {
        count = (uint16_t)(count + call->device->state.world.connected[i]);
    }
    return count;
}

static bool source_at(const call_t *call, size_t offset, uint8_t *source) {
    for (*source = 0; *source <= call->config->io.sub_device_count; ++*source) {
        if (listed_up_to(call, *source) == hart_get_u16(call->request, offset)) {
            return true;
        }
    }
    return false;
}

static uint8_t check_channel(const call_t *call) {
    if (request_u8(call, 0) >= call->config->io.cards) {
        return CODE_INVALID_CARD;
    }
    return request_u8(call, 1) >= call->config->io.channels_per_card ? CODE_INVALID_CHANNEL
                                                                     : HART_CODE_SUCCESS;
}

static uint8_t read_capabilities(call_t *call) {
    const emu_io_config_t *io = &call->config->io;
    hart_put_u8(call->answer, io->cards);
    hart_put_u8(call->answer, io->channels_per_card);
    hart_put_u8(call->answer, io->devices_per_channel);
    hart_put_uint(call->answer, listed_up_to(call, io->sub_device_count), 2);
    hart_put_u8(call->answer, call->config->choices.delay_buffers);
    hart_put_u8(call->answer, call->settings->io_primary);
    hart_put_u8(call->answer, call->settings->io_retries);
    return HART_CODE_SUCCESS;
}

/* The sub-device that has a frame's address on the request's channel, connected or not. */
static bool find_on_channel(const call_t *call, const hart_frame_t *frame, size_t *index) {
    for (*index = 0; *index < call->config->io.sub_device_count; ++*index) {
        const emu_sub_device_t *place = &call->config->io.sub_devices[*index];
        const emu_device_t *sub_device = call->device->sub_devices[*index];
        uint64_t address = frame->long_address ? emu_device_long_address(sub_device)
                                               : emu_device_polling_address(sub_device);
        if (place->card == request_u8(call, 0) && place->channel == request_u8(call, 1) &&
            frame->address == address) {
            return true;
        }
    }
    return false;
}

static uint8_t plan_delay(call_t *call, const hart_frame_t *frame) {
    size_t index;
    bool present =
        find_on_channel(call, frame, &index) && call->device->state.world.connected[index];
    int64_t attempts = present ? 1 : 1 + call->settings->io_retries;
    call->delay_ns += attempts * call->config->io.attempt_ms * NS_PER_MS;
    return HART_CODE_SUCCESS;
}

static bool transact(call_t *call, const hart_frame_t *frame, emu_answer_t *answer) {
    return emu_io_transact(call->device, request_u8(call, 0), request_u8(call, 1), frame, answer);
}

static uint8_t poll_sub_device(call_t *call) {
    hart_frame_t poll = {.type = HART_FRAME_REQUEST,
                         .primary = call->settings->io_primary,
                         .address = request_u8(call, 2)};
    uint8_t refusal = check_channel(call);
    size_t index;
    emu_answer_t answer;
    if (refusal) {
        return refusal;
    }
    if (poll.address > MAX_POLLING_ADDRESS) {
        return HART_CODE_INVALID_SELECTION;
    }
    if (!find_on_channel(call, &poll, &index)) {
        return CODE_NO_SUB_DEVICE;
    }
    if (call->rehearsal) {
        return plan_delay(call, &poll);
    }
    if (!transact(call, &poll, &answer)) {
        return HART_CODE_DR_DEAD;
    }
    hart_put_bytes(call->answer, (hart_bytes_t){answer.data, answer.length});
    return HART_CODE_SUCCESS;
}

static uint8_t send_to_sub_device(call_t *call) {
    /* The embedded frame comes without its check byte, for which the spare zero stands in. */
    uint8_t bytes[HART_MAX_DATA + 1] = {0};
    hart_bytes_t embedded = hart_bytes_from(call->request, EMBEDDED_OFFSET);
    memcpy(bytes, embedded.data, embedded.length);
    hart_frame_t frame;
    hart_parse_t parsed = hart_frame_parse((hart_bytes_t){bytes, embedded.length + 1}, &frame);
    if (parsed == HART_PARSE_TRUNCATED) {
        return HART_CODE_TOO_FEW_BYTES;
    }
    uint8_t refusal = check_channel(call);
    if (refusal) {
        return refusal;
    }
    if (parsed != HART_PARSE_OK || frame.type != HART_FRAME_REQUEST ||
        request_u8(call, 2) > MAX_PREAMBLES) {
        return HART_CODE_INVALID_SELECTION;
    }
    frame.primary = call->settings->io_primary;
    if (call->rehearsal) {
        return plan_delay(call, &frame);
    }
    emu_answer_t answer;
    if (!transact(call, &frame, &answer)) {
        return HART_CODE_DR_DEAD;
    }
    return emu_io_put_embedded(call->answer, request_u8(call, 0), request_u8(call, 1), &frame,
                               &answer)
               ? HART_CODE_SUCCESS
               : CODE_RESPONSE_TOO_LONG;
}

/* A HART 5 device has no long tag, and shows its message. */
static void put_long_tag(call_t *call, const emu_device_t *listed) {
    const settings_t *settings = &listed->state.settings;
    if (revision_of(listed) > 5) {
        hart_put_bytes(call->answer, (hart_bytes_t){settings->long_tag, LONG_TAG_BYTES});
        return;
    }
    char message[HART_TEXT_CAPACITY];
    hart_unpack_ascii((hart_bytes_t){settings->message, MESSAGE_BYTES}, message, sizeof message);
    hart_put_latin1(call->answer, message, LONG_TAG_BYTES);
}

static uint8_t read_identity_summary(call_t *call) {
    uint8_t source;
    if (!source_at(call, 0, &source)) {
        return HART_CODE_INVALID_SELECTION;
    }
    const emu_device_t *listed = emu_io_source(call->device, source);
    const emu_identity_t *identity = &listed->config.identity;
    echo(call, 2);
    hart_put_u8(call->answer, source ? call->config->io.sub_devices[source - 1].card : NO_PLACE);
    hart_put_u8(call->answer, source ? call->config->io.sub_devices[source - 1].channel : NO_PLACE);
    hart_put_uint(call->answer, identity->manufacturer, 2);
    hart_put_uint(call->answer, emu_identity_expanded_type(identity), 2);
    hart_put_uint(call->answer, identity->device_id, 3);
    hart_put_u8(call->answer, identity->revision);
    put_long_tag(call, listed);
    if (call->config->choices.later_additions) {
        hart_put_u8(call->answer, identity->device_revision);
        hart_put_u8(call->answer, identity->device_profile);
        hart_put_uint(call->answer, emu_identity_private_label(identity), 2);
    }
    return HART_CODE_SUCCESS;
}

static uint8_t read_channel_statistics(call_t *call) {
    uint8_t refusal = check_channel(call);
    if (refusal) {
        return refusal;
    }
    const traffic_t *traffic = &call->live->io.channels[request_u8(call, 0)][request_u8(call, 1)];
    echo(call, 2);
    hart_put_uint(call->answer, (uint16_t)traffic->requests, 2);
    hart_put_uint(call->answer, (uint16_t)traffic->answers, 2);
    hart_put_uint(call->answer, 0, 4); /* no channel has another master */
    hart_put_uint(call->answer, (uint16_t)traffic->bursts, 2);
    return HART_CODE_SUCCESS;
}

static uint8_t read_sub_device_statistics(call_t *call) {
    uint8_t source;
    if (!source_at(call, 0, &source)) {
        return HART_CODE_INVALID_SELECTION;
    }
    echo(call, 2);
    put_traffic(call, source ? &call->live->io.sub_devices[source - 1] : &call->live->traffic);
    return HART_CODE_SUCCESS;
}

static uint8_t write_master_mode(call_t *call) {
    if (request_u8(call, 0) > 1) {
        return HART_CODE_INVALID_SELECTION;
    }
    call->settings->io_primary = request_u8(call, 0);
    return echo(call, 1);
}

static uint8_t write_retry_count(call_t *call) {
    uint8_t retries = request_u8(call, 0);
    if (retries < MIN_RETRIES || retries > MAX_RETRIES) {
        return retries > MAX_RETRIES ? HART_CODE_TOO_LARGE : HART_CODE_TOO_SMALL;
    }
    call->settings->io_retries = retries;
    return echo(call, 1);
}

static uint8_t read_client_statistics(call_t *call) {
    hart_put_uint(call->answer, call->live->traffic.requests, 4);
    hart_put_uint(call->answer, call->live->traffic.answers, 4);
    hart_put_uint(call->answer, call->live->io.forwarded.requests, 4);
    hart_put_uint(call->answer, call->live->io.forwarded.answers, 4);
    return HART_CODE_SUCCESS;
}

/* Where the source of the request's burst message or event is kept. */
static uint8_t *mapped_source(call_t *call) {
    size_t number = request_u8(call, 0) & (EVENT_FLAG - 1);
    if (request_u8(call, 0) & EVENT_FLAG) {
        bool exists = call->config->commands[115].implemented && number < call->config->events;
        return exists ? &call->settings->events[number].source : NULL;
    }
    return number < call->config->burst_messages ? &call->settings->bursts[number].source : NULL;
}

static uint8_t read_message_map(call_t *call) {
    const uint8_t *source = mapped_source(call);
    if (!source) {
        return HART_CODE_INVALID_SELECTION;
    }
    bool lost = *source && !call->device->state.world.connected[*source - 1];
    echo(call, 1);
    hart_put_uint(call->answer, lost ? LOST_INDEX : listed_up_to(call, *source), 2);
    return HART_CODE_SUCCESS;
}

static uint8_t map_message(call_t *call) {
    uint8_t *mapped = mapped_source(call);
    uint8_t source;
    if (!mapped) {
        return HART_CODE_INVALID_SELECTION;
    }
    if (!source_at(call, 1, &source)) {
        return CODE_INVALID_INDEX;
    }
    *mapped = source;
    uint8_t number = request_u8(call, 0);
    if (number & EVENT_FLAG) {
        call->live->events[number - EVENT_FLAG].armed = false;
    } else {
        emu_publish_restart(call->device, number);
    }
    return echo(call, 3);
}

const command_t emu_io_commands[] = {
    {74, 7, 0, IO_SYSTEM | READS | BUSY, read_capabilities},
    {75, 7, 3, IO_SYSTEM | FORWARDS | DELAYABLE, poll_sub_device},
    {77, 7, 7, IO_SYSTEM | ACTS | FORWARDS | BUSY | DELAYABLE, send_to_sub_device},
    {84, 7, 2, IO_SYSTEM | READS, read_identity_summary},
    {85, 7, 2, IO_SYSTEM | READS, read_channel_statistics},
    {86, 7, 2, IO_SYSTEM | READS, read_sub_device_statistics},
    {87, 7, 1, IO_SYSTEM | WRITES, write_master_mode},
    {88, 7, 1, IO_SYSTEM | WRITES, write_retry_count},
    {94, 7, 0, IO_SYSTEM | READS, read_client_statistics},
    {101, 7, 1, IO_SYSTEM | READS, read_message_map},
    {102, 7, 3, IO_SYSTEM | WRITES, map_message},
    {0},
};
