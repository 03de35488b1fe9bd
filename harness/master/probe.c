#include "probe.h"

#include "hartcheck/decode.h"

#define MIN_IDENTITY_LENGTH 12
#define TAG_LENGTH 6
#define LONG_TAG_LENGTH 32

enum {
    COMMAND_BY_TAG = 11,
    COMMAND_READ_TAG = 13,
    COMMAND_READ_LONG_TAG = 20,
    COMMAND_BY_LONG_TAG = 21,
};

enum {
    IDENTITY_PREAMBLES = 3,
    IDENTITY_REVISION = 4,
    IDENTITY_FLAGS = 8,
};

master_outcome_t probe_transact(master_t *master, master_route_t route,
                                const master_request_t *request, master_reply_t *reply,
                                problem_t *problem) {
    master_route_t chosen = master->route;
    master->route = route;
    master_outcome_t outcome = master_transact(master, request, reply, problem);
    master->route = chosen;
    return outcome;
}

bool probe_is_fatal(master_outcome_t outcome) {
    return outcome == MASTER_REFUSED || outcome == MASTER_UNSUPPORTED ||
           outcome == MASTER_STOPPED || outcome == MASTER_LOST;
}

bool probe_explain_code(const hart_frame_t *answer, problem_t *problem) {
    if (hart_frame_is_comm_error(answer)) {
        return problem_set_device(problem, "command %u gets the communication error 0x%02X",
                                  answer->command, answer->code);
    }
    const char *meaning = hart_code_meaning(hart_command_find(NULL, answer->command), answer->code);
    return problem_set_device(problem, "command %u gets code %u (%s) with %zu bytes of data",
                              answer->command, answer->code, meaning != NULL ? meaning : "unknown",
                              answer->data.length);
}

bool probe_read_identity(const hart_frame_t *answer, master_device_t *device, problem_t *problem) {
    hart_bytes_t identity = answer->data;
    if (identity.length < MIN_IDENTITY_LENGTH || hart_frame_is_comm_error(answer)) {
        return probe_explain_code(answer, problem);
    }
    uint8_t preambles = hart_get_u8(identity, IDENTITY_PREAMBLES);
    *device = (master_device_t){
        .address = hart_identity_address(identity),
        .polling_address = -1,
        .revision = hart_get_u8(identity, IDENTITY_REVISION),
        .preambles = preambles < MIN_PREAMBLES ? MIN_PREAMBLES : preambles,
        .device_status = answer->device_status,
        .identity_length = identity.length,
    };
    memcpy(device->identity, identity.data, identity.length);
    return true;
}

static bool ask_for_tag(const master_selector_t *selector, hart_writer_t *data,
                        master_request_t *request, problem_t *problem) {
    bool is_long = selector->by == MASTER_FIND_LONG_TAG;
    if (is_long ? !hart_put_latin1(data, selector->tag, LONG_TAG_LENGTH)
                : !hart_put_packed(data, selector->tag, TAG_LENGTH)) {
        return problem_set(
            problem, is_long ? "a long tag has up to 32 characters of Latin-1"
                             : "a tag has up to 8 capitals, digits, spaces and signs of ASCII");
    }
    request->command = is_long ? COMMAND_BY_LONG_TAG : COMMAND_BY_TAG;
    request->data = hart_writer_bytes(data);
    request->address = HART_BROADCAST_ADDRESS;
    return true;
}

master_outcome_t probe(master_t *master, const master_selector_t *selector, bool probably_empty,
                       master_device_t *device, problem_t *problem) {
    bool is_polled = selector->by == MASTER_FIND_POLLING;
    master_request_t request = {.to = is_polled ? MASTER_TO_POLLING : MASTER_TO_LONG,
                                .address = selector->address,
                                .expect_silence = probably_empty};
    uint8_t tag[LONG_TAG_LENGTH];
    hart_writer_t data = hart_writer_on(tag, sizeof tag);
    if (!is_polled && selector->by != MASTER_FIND_ADDRESS &&
        !ask_for_tag(selector, &data, &request, problem)) {
        return MASTER_UNSUPPORTED;
    }
    master_reply_t reply;
    master_outcome_t outcome = probe_transact(master, selector->route, &request, &reply, problem);
    if (outcome != MASTER_ANSWERED) {
        return outcome;
    }
    if (!probe_read_identity(&reply.frame, device, problem)) {
        return MASTER_GARBLED;
    }
    device->route = selector->route;
    if (is_polled) {
        /* A slow device may be answering the poll before this one. */
        bool is_late = probably_empty && reply.mismatched && !reply.frame.long_address;
        device->polling_address = (int)(is_late ? reply.frame.address : selector->address);
    } else if (selector->by == MASTER_FIND_ADDRESS) {
        device->address = selector->address;
    }
    return MASTER_ANSWERED;
}

bool master_is_gateway(const master_device_t *device) {
    return (device->identity[IDENTITY_FLAGS] & HART_FLAG_BRIDGE) != 0;
}

/* Empty if the device refuses the command, and after a failure, which `*outcome` keeps. */
static hart_bytes_t read_data(master_t *master, uint16_t command, master_reply_t *reply,
                              master_outcome_t *outcome, problem_t *problem) {
    if (*outcome != MASTER_ANSWERED) {
        return (hart_bytes_t){0};
    }
    *outcome = master_transact(master, &(master_request_t){.command = command}, reply, problem);
    bool is_read = *outcome == MASTER_ANSWERED && reply->frame.command == command;
    return is_read ? reply->frame.data : (hart_bytes_t){0};
}

master_outcome_t master_read_tags(master_t *master, const master_device_t *device,
                                  master_tags_t *tags, problem_t *problem) {
    master_choose(master, device);
    master_reply_t reply;
    master_outcome_t outcome = MASTER_ANSWERED;
    hart_bytes_t data = read_data(master, COMMAND_READ_TAG, &reply, &outcome, problem);
    hart_unpack_ascii(hart_bytes_slice(data, 0, TAG_LENGTH), tags->tag, sizeof tags->tag);
    tags->long_tag[0] = '\0';
    if (device->revision >= 6) {
        data = read_data(master, COMMAND_READ_LONG_TAG, &reply, &outcome, problem);
        hart_unpack_latin1(hart_bytes_slice(data, 0, LONG_TAG_LENGTH), tags->long_tag,
                           sizeof tags->long_tag);
    }
    return outcome;
}
