#include "monitor.h"

static void report(const monitor_t *monitor, hart_traffic_t traffic, int64_t start_ns) {
    traffic.has_time = true;
    traffic.time_ns = monitor->epoch_ns + start_ns;
    monitor->observer(monitor->context, &traffic);
}

static void report_noise(monitor_t *monitor) {
    if (monitor->noise_length > 0) {
        report(monitor,
               (hart_traffic_t){.kind = HART_TRAFFIC_NOISE,
                                .bytes = {monitor->noise, monitor->noise_length}},
               monitor->noise_start_ns);
    }
    monitor->noise_length = 0;
}

static void report_frame(monitor_t *monitor) {
    receiver_t *receiver = &monitor->receiver;
    report(monitor,
           (hart_traffic_t){.kind = HART_TRAFFIC_FRAME,
                            .bytes = {receiver->bytes, receiver->length},
                            .end_ns = monitor->epoch_ns + receiver->last_end_ns,
                            .preambles = (unsigned)receiver->preambles,
                            .character_errors = receiver->errors},
           monitor->frame_start_ns);
    receiver->length = 0;
    receiver->preambles = 0;
}

void monitor_advance(monitor_t *monitor, int64_t now_ns) {
    if (monitor->observer != NULL &&
        now_ns >= receiver_gap_time(&monitor->receiver, &monitor->settings)) {
        report_noise(monitor);
        if (monitor->receiver.length > 0) {
            report_frame(monitor);
        }
    }
}

void monitor_hear(monitor_t *monitor, emu_character_t character) {
    if (monitor->observer == NULL) {
        return;
    }
    receiver_t *receiver = &monitor->receiver;
    int64_t start_ns = character.end_ns - HART_CHARACTER_NS;
    monitor_advance(monitor, character.end_ns);
    bool complete = receiver_add(receiver, &monitor->settings, character);
    if (receiver->length == 0) {
        /* It is noise until a delimiter shows that it was a preamble. */
        if (receiver->preambles == 1) {
            monitor->frame_start_ns = start_ns;
        }
        if (monitor->noise_length == sizeof monitor->noise) {
            report_noise(monitor);
        }
        if (monitor->noise_length == 0) {
            monitor->noise_start_ns = start_ns;
        }
        monitor->noise[monitor->noise_length++] = character.value;
    } else if (receiver->length == 1) {
        size_t preambles = (size_t)receiver->preambles;
        monitor->noise_length -=
            preambles < monitor->noise_length ? preambles : monitor->noise_length;
        report_noise(monitor);
    } else if (complete) {
        report_frame(monitor);
    }
}
