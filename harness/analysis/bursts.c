/* Burst messages against how the device is set up (HCF_SPEC-151 6.9), and their order on a wire. */
#include "state.h"

#define TICK_NS (NS_PER_SECOND / HART_TIME_TICKS_PER_SECOND)
/* A wire that is shared with masters and other messages delays a burst by up to this much. */
#define SLACK_NS (3 * NS_PER_SECOND)
/* One more of the old kind may already be on its way when the settings change. */
#define STRANGE_BURSTS_ALLOWED 2

static burst_message_t *message_at(detail_t *detail, hart_bytes_t data, size_t at) {
    uint8_t index = hart_get_u8(data, at);
    return index < MAX_BURST_MESSAGES ? &detail->bursts[index] : NULL;
}

static void switch_message(burst_message_t *message, uint8_t control) {
    message->is_on = control != 0;
    message->is_on_wire = control == 1 || control == 3;
}

static void read_configuration(detail_t *detail, hart_bytes_t data) {
    bool is_hart_7 = data.length >= 29;
    burst_message_t *message = message_at(detail, data, is_hart_7 ? 10 : data.length);
    if (message && data.length >= 2) {
        message->is_known = message->has_command = true;
        switch_message(message, data.data[0]);
        message->command = is_hart_7 ? hart_get_u16(data, 12) : data.data[1];
        message->period = hart_get_u32(data, 14);
        message->max_period = hart_get_u32(data, 18);
        detail->burst_count = is_hart_7 ? data.data[11] : 1;
    }
}

static void apply_write(detail_t *detail, uint16_t command, hart_bytes_t data) {
    burst_message_t *message = message_at(detail, data,
                                          command == 103   ? 0
                                          : command == 108 ? 2
                                                           : 1);
    if (!message || data.length == 0) {
        return;
    }
    if (command == 103) {
        message->period = hart_get_u32(data, 1);
        message->max_period = hart_get_u32(data, 5);
    } else if (command == 108) {
        message->command = data.length >= 3 ? hart_get_u16(data, 0) : data.data[0];
        message->has_command = true;
    } else {
        switch_message(message, data.data[0]);
        message->is_known = message->is_known || message->has_command;
    }
}

static void follow_settings(const event_t *event) {
    detail_t *detail = event->device->detail;
    uint16_t command = event->answer->command;

    if (!detail || command < 102 || command > 109) {
        return;
    }
    if (command == 105 && event->has_data) {
        read_configuration(detail, event->answer->data);
        return;
    }
    if (event->has_data && (command == 103 || command == 108 || command == 109)) {
        apply_write(detail, command, event->answer->data);
    }
    detail->strange_bursts = 0;
    for (size_t i = 0; i < MAX_BURST_MESSAGES; i++) {
        detail->bursts[i].last_ns = 0;
        detail->bursts[i].due_since_ns = 0;
    }
}

static bool is_overdue(const analysis_t *analysis, const burst_message_t *message,
                       int64_t since_ns) {
    int64_t longest_ns = message->max_period * TICK_NS;
    int64_t slack_ns = analysis->channel->is_session ? NS_PER_SECOND / 2 : SLACK_NS;
    return analysis->traffic->time_ns - since_ns > longest_ns + longest_ns / 2 + slack_ns;
}

/* Over HART-IP a session gets only what it has subscribed to, so this holds on a wire alone. */
static void check_missing(analysis_t *analysis, detail_t *detail) {
    if (analysis->channel->is_session || analysis->channel->has_bridge ||
        !analysis->traffic->has_time) {
        return;
    }
    for (size_t i = 0; i < detail->burst_count && i < MAX_BURST_MESSAGES; i++) {
        burst_message_t *message = &detail->bursts[i];
        if (!message->is_known || !message->is_on_wire || message->max_period == 0) {
            continue;
        }
        if (message->due_since_ns != 0 && is_overdue(analysis, message, message->due_since_ns)) {
            findings_add(analysis, RULE_BURST_MISSING, message->command,
                         "Burst message %zu (command %d) is enabled, but was not sent for %.1f s",
                         i, message->command,
                         (double)(analysis->traffic->time_ns - message->due_since_ns) / 1e9);
            message->due_since_ns = 0;
        } else if (message->due_since_ns == 0) {
            message->due_since_ns = analysis->traffic->time_ns;
        }
    }
}

void bursts_follow_answer(analysis_t *analysis, const event_t *event) {
    follow_settings(event);
    if (event->device->detail && event->device->detail->burst_count > 0) {
        check_missing(analysis, event->device->detail);
    }
}

static void check_period(analysis_t *analysis, const event_t *event, burst_message_t *message,
                         bool is_only_one) {
    const channel_t *channel = analysis->channel;
    int64_t gap_ns = analysis->traffic->time_ns - message->last_ns;
    /* The times are comparable if they are of one channel, with no publish missing between them. */
    uint64_t stream = channel->id << 24 ^ channel->network.publish_gaps;
    bool is_comparable =
        message->last_ns != 0 && message->last_stream == stream && message->period != 0;
    bool is_late = is_overdue(analysis, message, message->last_ns);
    bool is_early = channel->is_session && is_only_one && gap_ns < message->period * TICK_NS / 2;
    message->early_count = is_comparable && is_early ? message->early_count + 1 : 0;
    if (is_comparable && (is_late || message->early_count > STRANGE_BURSTS_ALLOWED)) {
        findings_add(analysis, RULE_BURST_PERIOD, event->answer->command,
                     "Command %d was burst after %.3f s; its %s period is %g s",
                     event->answer->command, (double)gap_ns / 1e9, is_late ? "maximum" : "update",
                     (double)(is_late ? message->max_period : message->period) /
                         HART_TIME_TICKS_PER_SECOND);
    }
    message->last_ns = analysis->traffic->time_ns;
    message->last_stream = stream;
}

void bursts_follow(analysis_t *analysis, const event_t *event) {
    detail_t *detail = event->device->detail;
    uint16_t command = event->answer->command;
    /* Events, aggregates and forwarded messages have no burst message of their own. */
    if (!detail || command == 77 || command == 78 || command == 119) {
        return;
    }
    size_t known = 0;
    size_t matches = 0;
    burst_message_t *match = NULL;
    burst_message_t *unnamed = NULL; /* its period is known, but not its command */
    for (size_t i = 0; i < MAX_BURST_MESSAGES; i++) {
        burst_message_t *message = &detail->bursts[i];
        known += message->is_known;
        if (!message->has_command && message->period != 0) {
            unnamed = message;
        } else if (message->has_command && message->command == command &&
                   (message->is_on || !message->is_known)) {
            message->due_since_ns = 0;
            match = message;
            matches++;
        }
    }
    check_missing(analysis, detail);
    match = match ? match : unnamed;
    bool knows_all = detail->burst_count > 0 && known >= detail->burst_count;
    if (match && analysis->traffic->has_time) {
        check_period(analysis, event, match, matches == 1);
    } else if (!match && knows_all && detail->strange_bursts++ >= STRANGE_BURSTS_ALLOWED) {
        detail->strange_bursts = STRANGE_BURSTS_ALLOWED;
        findings_add(analysis, RULE_BURST_UNEXPECTED, command,
                     "Command %d was burst, though no enabled burst message has it", command);
    }
}

void bursts_follow_line(analysis_t *analysis, const hart_frame_t *burst) {
    line_t *line = &analysis->channel->line;
    if (burst->address != line->burst_address) {
        if (burst->address == line->earlier_burst_address) {
            findings_add(analysis, RULE_BURST_DEVICES, NO_COMMAND,
                         "Devices %010llx and %010llx burst by turns",
                         (unsigned long long)burst->address,
                         (unsigned long long)line->burst_address);
        }
        line->earlier_burst_address = line->burst_address;
        line->burst_address = burst->address;
    } else if (line->burst_run == analysis->channel->run && line->type == HART_FRAME_BURST &&
               line->primary == burst->primary) {
        findings_add(analysis, RULE_BURST_MASTER_BIT, NO_COMMAND,
                     "Two burst messages in a row went to the %s master",
                     burst->primary ? "primary" : "secondary");
    }
    line->burst_run = analysis->channel->run;
}
