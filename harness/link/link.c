#include "backend.h"

#include "link/address.h"
#include "support/clock.h"
#include "support/text.h"

#include <stdio.h>

/* A peer that never stops sending must not keep a wait from ending. */
#define MAX_ITEMS_PAST_DEADLINE 4096

static bool is_path(const char *target) {
    return strchr(target, '/') != NULL && strstr(target, "://") == NULL;
}

static link_t *open_by_kind(const char *target, const link_options_t *options, problem_t *problem) {
    if (address_is_network(target)) {
        return hartip_link_open(target, options, problem);
    }
    if (options->key_file != NULL) {
        problem_set(problem, "a key file is for udp:// and tcp:// targets, not for '%s'", target);
        return NULL;
    }
    const char *profiles = text_after(target, "emu:");
    if (profiles != NULL) {
        return simulated_link_open(profiles, options, problem);
    }
    const char *port = text_after(target, "serial:");
    if (port != NULL || is_path(target)) {
        return serial_link_open(port != NULL ? port : target, options, problem);
    }
    problem_set(problem,
                "'%s' is no target: give emu:PROFILE, serial:PORT, udp://HOST[:PORT] or "
                "tcp://HOST[:PORT]",
                target);
    return NULL;
}

link_t *link_open(const char *target, const link_options_t *options, problem_t *problem) {
    if (strlen(target) >= LINK_MAX_TARGET) {
        problem_set(problem, "the target is longer than %d characters", LINK_MAX_TARGET - 1);
        return NULL;
    }
    link_t *link = open_by_kind(target, options, problem);
    if (link != NULL) {
        snprintf(link->target, sizeof link->target, "%s", target);
    }
    return link;
}

void link_close(link_t *link) {
    if (link != NULL) {
        link->operations->close(link);
    }
}

const link_abilities_t *link_abilities(const link_t *link) {
    return &link->abilities;
}

const char *link_target(const link_t *link) {
    return link->target;
}

const char *link_description(const link_t *link) {
    return link->description;
}

const char *link_advice(const link_t *link) {
    return link->advice;
}

bool link_frame_answers(const hart_frame_t *request, const hart_frame_t *answer) {
    /* A device that does not know command 31 refuses it without repeating the number. */
    bool is_bare_refusal = request->extended && answer->command == HART_COMMAND_EXPANSION;
    return answer->long_address == request->long_address && answer->address == request->address &&
           answer->primary == request->primary &&
           (answer->command == request->command || is_bare_refusal);
}

bool link_is_primary(const link_t *link) {
    return !link->options.secondary;
}

const volatile sig_atomic_t *link_set_interrupt(link_t *link,
                                                const volatile sig_atomic_t *interrupted) {
    const volatile sig_atomic_t *previous = link->options.interrupted;
    link->options.interrupted = interrupted;
    return previous;
}

bool link_is_interrupted(const link_t *link) {
    return link->options.interrupted != NULL && *link->options.interrupted != 0;
}

link_result_t link_interruption(problem_t *problem) {
    problem_set_device(problem, "interrupted");
    return LINK_INTERRUPTED;
}

bool link_observe(link_t *link, hart_traffic_observer_t *observer, void *context) {
    for (size_t i = 0; i < COUNT_OF(link->observers); i++) {
        if (link->observers[i].observe == NULL) {
            link->observers[i].observe = observer;
            link->observers[i].context = context;
            return true;
        }
    }
    return false;
}

void link_unobserve(link_t *link, hart_traffic_observer_t *observer, void *context) {
    for (size_t i = 0; i < COUNT_OF(link->observers); i++) {
        if (link->observers[i].observe == observer && link->observers[i].context == context) {
            link->observers[i].observe = NULL;
        }
    }
}

void link_emit(link_t *link, hart_traffic_t traffic) {
    if (traffic.kind == HART_TRAFFIC_FRAME || traffic.kind == HART_TRAFFIC_HARTIP) {
        link->packets++;
    }
    traffic.packet = link->packets;
    traffic.has_time = true;
    traffic.time_resolution_ns = link->abilities.time_resolution_ns;
    for (size_t i = 0; i < COUNT_OF(link->observers); i++) {
        if (link->observers[i].observe != NULL) {
            link->observers[i].observe(link->observers[i].context, &traffic);
        }
    }
}

int64_t link_now(const link_t *link) {
    return link->operations->now(link);
}

void link_answer_set_bytes(link_answer_t *answer, hart_bytes_t bytes) {
    hart_writer_t writer = hart_writer_on(answer->bytes, sizeof answer->bytes);
    hart_put_bytes(&writer, hart_bytes_slice(bytes, 0, sizeof answer->bytes));
    answer->length = writer.length;
}

link_result_t link_exchange(link_t *link, const link_request_t *request, link_answer_t *answer,
                            problem_t *problem) {
    *answer = (link_answer_t){0};
    if (link_is_interrupted(link)) {
        return link_interruption(problem);
    }
    link_result_t result = link->operations->exchange(link, request, answer, problem);
    if (answer->ended_ns == 0) {
        answer->ended_ns = link_now(link);
    }
    return result;
}

static link_result_t listen_until(link_t *link, int64_t deadline_ns, bool stop_at_burst,
                                  problem_t *problem) {
    unsigned overtime = 0;
    while (!stop_at_burst || link->burst_count == 0) {
        if (link_is_interrupted(link)) {
            return link_interruption(problem);
        }
        link_result_t result = link->operations->listen(link, deadline_ns, problem);
        if (result == LINK_LOST) {
            return result;
        }
        if (link_now(link) >= deadline_ns &&
            (result == LINK_SILENT || ++overtime > MAX_ITEMS_PAST_DEADLINE)) {
            return stop_at_burst && link->burst_count > 0 ? LINK_OK : LINK_SILENT;
        }
    }
    return LINK_OK;
}

bool link_wait_until(link_t *link, int64_t deadline_ns, problem_t *problem) {
    return listen_until(link, deadline_ns, false, problem) != LINK_LOST;
}

void link_pause(link_t *link, int64_t duration_ns) {
    int64_t deadline_ns = link_now(link) + duration_ns;
    if (link->abilities.emulator) {
        link_wait_until(link, deadline_ns, NULL);
    } else {
        link_await(-1, 0, deadline_ns, link->options.interrupted);
    }
}

static link_answer_t *take_oldest_burst(link_t *link) {
    link_answer_t *burst = &link->bursts[link->oldest_burst];
    link->oldest_burst = (link->oldest_burst + 1) % LINK_KEPT_BURSTS;
    link->burst_count--;
    return burst;
}

link_answer_t *link_new_burst(link_t *link) {
    if (link->burst_count == LINK_KEPT_BURSTS) {
        take_oldest_burst(link);
    }
    size_t place = (link->oldest_burst + link->burst_count++) % LINK_KEPT_BURSTS;
    link->bursts[place] = (link_answer_t){0};
    return &link->bursts[place];
}

link_result_t link_next_burst(link_t *link, int64_t deadline_ns, link_answer_t *burst,
                              problem_t *problem) {
    link_result_t result = listen_until(link, deadline_ns, true, problem);
    *burst = result == LINK_OK ? *take_oldest_burst(link) : (link_answer_t){0};
    return result;
}

void link_forget_bursts(link_t *link) {
    /* A lost link shows again at the next use. */
    link_wait_until(link, link_now(link), NULL);
    link->burst_count = 0;
}

bool link_reconnect(link_t *link, problem_t *problem) {
    return link->operations->reconnect(link, problem);
}

bool link_control(link_t *link, uint64_t address, const char *action, problem_t *problem) {
    if (!link->abilities.emulator) {
        return problem_set(problem, "only an emu: target can do '%s' by itself", action);
    }
    return link->operations->control(link, address, action, problem);
}
