#include "probe.h"

#include <stdio.h>

/* Past this many, a device that is met again is shown again. */
#define MAX_REMEMBERED 1024
#define SUMMARY_LENGTH 11

enum {
    COMMAND_READ_CAPABILITIES = 74,
    COMMAND_POLL_SUB_DEVICE = 75,
    COMMAND_READ_SUB_DEVICE = 84,
};

enum {
    CODE_NO_SUB_DEVICE = 9,
    CODE_INVALID_CARD = 21,
};

typedef struct {
    master_t *master;
    const master_visitor_t *visitor;
    problem_t *problem;
    char place[64];
    bool is_over;
    bool has_failed;
    uint64_t seen[MAX_REMEMBERED];
    size_t seen_count;
} scan_t;

static void announce(const scan_t *scan) {
    if (scan->visitor->asking != NULL) {
        scan->visitor->asking(scan->visitor->context, scan->place);
    }
}

static bool is_new(scan_t *scan, uint64_t address) {
    for (size_t i = 0; i < scan->seen_count; i++) {
        if (scan->seen[i] == address) {
            return false;
        }
    }
    if (scan->seen_count < MAX_REMEMBERED) {
        scan->seen[scan->seen_count++] = address;
    }
    return true;
}

static void report_failure(scan_t *scan, master_outcome_t outcome) {
    const master_visitor_t *visitor = scan->visitor;
    if (probe_is_fatal(outcome)) {
        scan->is_over = scan->has_failed = true;
    } else if (outcome != MASTER_SILENT && visitor->troubled != NULL) {
        visitor->troubled(visitor->context, scan->place, scan->problem);
    }
}

static void report(scan_t *scan, master_outcome_t outcome, const master_device_t *device) {
    if (outcome != MASTER_ANSWERED) {
        report_failure(scan, outcome);
    } else if (is_new(scan, device->address)) {
        scan->is_over = !scan->visitor->found(scan->visitor->context, device);
    }
}

bool master_scan_loop(master_t *master, master_range_t range, const master_visitor_t *visitor,
                      problem_t *problem) {
    scan_t scan = {.master = master, .visitor = visitor, .problem = problem};
    for (unsigned address = range.first; address <= range.last && !scan.is_over; address++) {
        snprintf(scan.place, sizeof scan.place, "polling address %u", address);
        announce(&scan);
        master_selector_t selector = {.by = MASTER_FIND_POLLING, .address = address};
        master_device_t device;
        bool probably_empty = address != 0 && range.first != range.last;
        report(&scan, probe(master, &selector, probably_empty, &device, problem), &device);
    }
    return !scan.has_failed;
}

static master_outcome_t ask_gateway(master_t *master, const master_device_t *gateway,
                                    uint16_t command, hart_bytes_t data, master_reply_t *reply,
                                    problem_t *problem) {
    master_request_t request = {
        .command = command, .data = data, .to = MASTER_TO_LONG, .address = gateway->address};
    master->gateway = *gateway;
    return probe_transact(master, (master_route_t){0}, &request, reply, problem);
}

/* Before HART 7 there is no command 77: a bridge passes on what bears a sub-device's address. */
static master_route_t route_through(const master_device_t *gateway, uint8_t card, uint8_t channel) {
    return (master_route_t){gateway->revision >= 7, gateway->address, card, channel};
}

/* MASTER_SILENT if the list has no such entry. */
static master_outcome_t find_listed(master_t *master, const master_device_t *gateway,
                                    unsigned index, master_device_t *device, problem_t *problem) {
    uint8_t data[] = {(uint8_t)(index >> 8), (uint8_t)index};
    master_reply_t reply;
    master_outcome_t outcome = ask_gateway(master, gateway, COMMAND_READ_SUB_DEVICE,
                                           (hart_bytes_t){data, sizeof data}, &reply, problem);
    hart_bytes_t summary = reply.frame.data;
    if (outcome != MASTER_ANSWERED) {
        return outcome;
    }
    if (summary.length < SUMMARY_LENGTH) {
        probe_explain_code(&reply.frame, problem);
        return MASTER_SILENT;
    }
    master_selector_t selector = {
        .by = MASTER_FIND_ADDRESS,
        .address = hart_get_uint(summary, 6, 5) & HART_LONG_ADDRESS_MASK,
        .route = route_through(gateway, hart_get_u8(summary, 2), hart_get_u8(summary, 3)),
    };
    outcome = probe(master, &selector, false, device, problem);
    /* Some HART-IP gateways go by the address alone. */
    if (outcome == MASTER_GARBLED) {
        selector.route.through_gateway = false;
        outcome = probe(master, &selector, false, device, NULL) == MASTER_ANSWERED ? MASTER_ANSWERED
                                                                                   : outcome;
    }
    device->sub_device_index = index;
    return outcome == MASTER_SILENT ? MASTER_GARBLED : outcome;
}

/* MASTER_SILENT if nobody is there, and then `*code` tells why. */
static master_outcome_t find_polled(master_t *master, const master_device_t *gateway,
                                    const master_place_t *place, master_device_t *device,
                                    uint8_t *code, problem_t *problem) {
    uint8_t data[] = {place->card, place->channel, place->polling_address};
    master_reply_t reply;
    master_outcome_t outcome = ask_gateway(master, gateway, COMMAND_POLL_SUB_DEVICE,
                                           (hart_bytes_t){data, sizeof data}, &reply, problem);
    *code = reply.frame.code;
    if (outcome != MASTER_ANSWERED) {
        return outcome;
    }
    if (!probe_read_identity(&reply.frame, device, problem)) {
        return MASTER_SILENT;
    }
    device->polling_address = place->polling_address;
    device->route = route_through(gateway, place->card, place->channel);
    return MASTER_ANSWERED;
}

static void read_list(scan_t *scan, const master_device_t *gateway, unsigned count) {
    for (unsigned index = 1; index <= count && !scan->is_over; index++) {
        snprintf(scan->place, sizeof scan->place, "sub-device %u", index);
        announce(scan);
        master_device_t device;
        master_outcome_t outcome =
            find_listed(scan->master, gateway, index, &device, scan->problem);
        if (outcome == MASTER_SILENT) {
            return;
        }
        report(scan, outcome, &device);
    }
}

/* Gives the response code that ended it early, or 0. */
static uint8_t poll_channel(scan_t *scan, const master_device_t *gateway, master_place_t place,
                            master_range_t range, unsigned capacity) {
    for (unsigned address = range.first; address <= range.last && capacity > 0 && !scan->is_over;
         address++) {
        place.polling_address = (uint8_t)address;
        snprintf(scan->place, sizeof scan->place, "sub-device %u:%u:%u", place.card, place.channel,
                 address);
        announce(scan);
        master_device_t device;
        uint8_t code = 0;
        master_outcome_t outcome =
            find_polled(scan->master, gateway, &place, &device, &code, scan->problem);
        report(scan, outcome, &device);
        capacity -= outcome == MASTER_ANSWERED;
        if (outcome == MASTER_SILENT && code != CODE_NO_SUB_DEVICE && code != HART_CODE_DR_DEAD) {
            return code;
        }
    }
    return 0;
}

static void poll_channels(scan_t *scan, const master_device_t *gateway, hart_bytes_t capabilities,
                          const master_range_t *chosen) {
    unsigned capacity = hart_get_u8(capabilities, 2);
    /* Multidrop addresses start at 1. */
    master_range_t usual = {0, capacity < MASTER_MAX_POLLING_ADDRESS ? capacity
                                                                     : MASTER_MAX_POLLING_ADDRESS};
    for (unsigned card = 0; card < hart_get_u8(capabilities, 0); card++) {
        uint8_t code = 0;
        for (unsigned channel = 0;
             channel < hart_get_u8(capabilities, 1) && code != CODE_INVALID_CARD; channel++) {
            master_place_t place = {.card = (uint8_t)card, .channel = (uint8_t)channel};
            code = poll_channel(scan, gateway, place, chosen != NULL ? *chosen : usual, capacity);
            if (code == HART_CODE_NOT_IMPLEMENTED) {
                return;
            }
        }
    }
}

bool master_scan_gateway(master_t *master, const master_device_t *gateway,
                         const master_range_t *range, const master_visitor_t *visitor,
                         problem_t *problem) {
    scan_t scan = {
        .master = master, .visitor = visitor, .problem = problem, .place = "the gateway"};
    master_reply_t reply;
    master_outcome_t outcome =
        ask_gateway(master, gateway, COMMAND_READ_CAPABILITIES, (hart_bytes_t){0}, &reply, problem);
    hart_bytes_t capabilities = reply.frame.data;
    if (outcome == MASTER_ANSWERED && capabilities.length == 0) {
        probe_explain_code(&reply.frame, problem);
    }
    if (outcome != MASTER_ANSWERED || capabilities.length == 0) {
        report_failure(&scan, probe_is_fatal(outcome) ? outcome : MASTER_GARBLED);
        return !scan.has_failed;
    }
    read_list(&scan, gateway, hart_get_u16(capabilities, 3));
    if (scan.seen_count == 0 || range != NULL) {
        poll_channels(&scan, gateway, capabilities, range);
    }
    return !scan.has_failed;
}

bool master_identify_sub_device(master_t *master, const master_place_t *place, problem_t *problem) {
    if (!master->has_device || master->route.through_gateway ||
        !master_is_gateway(&master->device)) {
        return problem_set_device(problem, "the device is no gateway, so it has no sub-devices");
    }
    master_device_t device;
    uint8_t code = 0;
    master_outcome_t outcome =
        place->index != 0 ? find_listed(master, &master->device, place->index, &device, problem)
                          : find_polled(master, &master->device, place, &device, &code, problem);
    if (outcome != MASTER_ANSWERED) {
        return problem_prefix(problem,
                              "cannot reach that sub-device ('hartcheck scan' lists them)");
    }
    master_choose(master, &device);
    return true;
}
