/* Busy and delayed responses from one answer to the next (HCF_SPEC-99 10.6). */
#include "state.h"

/* No specification limits these. Hosts give up at about this point. */
#define PATIENCE_NS (20 * NS_PER_SECOND)
#define PATIENCE_ANSWERS 60
/* Until this many answers have been seen, a delayed response may date from before them. */
#define SETTLING_ANSWERS 4

bool delays_are_running(const device_t *device) {
    return device->memory.masters[0].delays[0] != 0 || device->memory.masters[1].delays[0] != 0;
}

static bool is_too_long(const analysis_t *analysis, int64_t start_ns, uint32_t answers) {
    const hart_traffic_t *traffic = analysis->traffic;
    return traffic->has_time
               ? traffic->time_ns - start_ns > PATIENCE_NS && answers > SETTLING_ANSWERS
               : answers > PATIENCE_ANSWERS;
}

static void follow_busy(analysis_t *analysis, const event_t *event, master_view_t *view) {
    if (event->answer->code != HART_CODE_BUSY) {
        view->busy_answers = 0;
    } else if (view->busy_answers++ == 0) {
        view->busy_start_ns = analysis->traffic->time_ns;
    } else if (is_too_long(analysis, view->busy_start_ns, view->busy_answers) ||
               view->busy_answers > PATIENCE_ANSWERS) {
        findings_add(analysis, RULE_STAYS_BUSY, event->answer->command,
                     "Command %d was answered Busy %u times in a row", event->answer->command,
                     view->busy_answers);
        view->busy_answers = 0;
    }
}

/* Its place among the master's delayed requests, or REMEMBERED_DELAYS. */
static size_t find_delay(const master_view_t *view, uint32_t hash) {
    size_t at = 0;
    while (at < REMEMBERED_DELAYS && view->delays[at] != hash) {
        at++;
    }
    return at;
}

static void remove_delay(master_view_t *view, size_t at) {
    if (at < REMEMBERED_DELAYS) {
        memmove(&view->delays[at], &view->delays[at + 1],
                (REMEMBERED_DELAYS - 1 - at) * sizeof view->delays[0]);
        view->delays[REMEMBERED_DELAYS - 1] = 0;
    }
    if (at == 0) {
        view->delay_channel = 0;
        view->delay_polls = 0;
    }
}

static void start_delay(analysis_t *analysis, const event_t *event, master_view_t *view,
                        uint32_t hash) {
    remove_delay(view, find_delay(view, hash));
    memmove(&view->delays[1], &view->delays[0], (REMEMBERED_DELAYS - 1) * sizeof view->delays[0]);
    view->delays[0] = hash;
    view->delayed_command = event->answer->command;
    view->delay_start = moment_now(analysis, event->device);
    view->delay_channel = analysis->channel->id + 1;

    view->delay_polls = 0;
}

static void follow_delay(analysis_t *analysis, const event_t *event, master_view_t *view) {
    const device_t *device = event->device;
    uint16_t command = event->answer->command;
    uint32_t hash = requests_hash(command, event->request->data);
    size_t at = find_delay(view, hash);
    bool is_followed = view->delay_channel == analysis->channel->id + 1;
    bool is_settled = device->memory.answers > SETTLING_ANSWERS ||
                      (view->delayed_command == command && view->delays[0] == 0);
    bool is_bridge = analysis->channel->has_bridge;
    if (is_followed && at != 0 && command == view->delayed_command && event->may_change &&
        !is_bridge) {
        findings_add(analysis, RULE_HOST_DELAY_CHANGED, command,
                     "Command %d was sent with other data while its delayed response was running",
                     command);
    }
    switch (event->answer->code) {
    case HART_CODE_DR_INITIATED:
        /* A result that nobody fetches for a long time may be thrown away. */
        if (at == 0 && is_followed &&
            analysis->traffic->time_ns - view->delay_start.time_ns < PATIENCE_NS) {
            findings_add_if(analysis, devices_is_proven(analysis, device, view->delay_start),
                            RULE_DELAY_RESTARTED, command,
                            "Command %d was answered DR_INITIATE twice with no result in between",
                            command);
        }
        start_delay(analysis, event, view, hash);
        break;
    case HART_CODE_DR_RUNNING:
        if (at == REMEMBERED_DELAYS) {
            if (is_settled) {
                findings_add(
                    analysis, RULE_DELAY_UNSTARTED, command,
                    "Command %d was answered DR_RUNNING, but this request had no DR_INITIATE",
                    command);
            }
            start_delay(analysis, event, view, hash);
        } else if (at == 0 && is_followed &&
                   is_too_long(analysis, view->delay_start.time_ns, ++view->delay_polls)) {
            findings_add(analysis, RULE_DELAY_ENDLESS, command,
                         "Command %d was still running after %u requests for its result", command,
                         view->delay_polls);
            start_delay(analysis, event, view, hash);
        }
        break;
    case HART_CODE_DR_CONFLICT:
        if (is_settled && !delays_are_running(device) && !is_bridge) {
            findings_add(analysis, RULE_DELAY_UNSTARTED, command,
                         "Command %d was answered DR_CONFLICT with no delayed response running",
                         command);
        }
        break;
    case HART_CODE_BUSY:
        break;
    default:
        remove_delay(view, at);
    }
}

static void flush(master_view_t *view) {
    memset(view->delays, 0, sizeof view->delays);
    view->delay_channel = 0;
}

void delays_follow(analysis_t *analysis, const event_t *event) {
    memory_t *memory = &event->device->memory;
    master_view_t *view = &memory->masters[event->primary];
    master_view_t *other = &memory->masters[!event->primary];
    uint8_t code = event->answer->code;
    memory->answers++;
    follow_busy(analysis, event, view);
    if (view->delays[0] == 0 && other->delays[0] == 0 &&
        (code < HART_CODE_DR_INITIATED || code > HART_CODE_DR_CONFLICT)) {
        return;
    }
    /* After any of these a request may rightly start anew, or may still be running. */
    if (!event->request || event->answer->device_status & HART_STATUS_COLD_START ||
        (event->has_data && (event->answer->command == 106 || event->answer->command == 42))) {
        view->delay_channel = 0;
        other->delay_channel = 0;
    }
    if (event->answer->command == 106 && code == HART_CODE_SUCCESS) {
        flush(view);
    } else if (event->request) {
        follow_delay(analysis, event, view);
    } else {
        memory->answers = 0;
    }
}
