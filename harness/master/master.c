#include "state.h"

#include "support/clock.h"

#include <stdlib.h>

#define DEFAULT_RETRIES 3
#define DEFAULT_BUSY_RETRIES 60
#define DEFAULT_DELAYED_NS (30 * NS_PER_SECOND)
#define RECONNECT_PAUSE_NS (250 * NS_PER_MS)

master_t *master_new(link_t *link, problem_t *problem) {
    master_t *master = calloc(1, sizeof *master);
    if (master == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    master->link = link;
    master->limits = (master_limits_t){DEFAULT_RETRIES, DEFAULT_BUSY_RETRIES, DEFAULT_DELAYED_NS};
    return master;
}

void master_free(master_t *master) {
    free(master);
}

link_t *master_link(const master_t *master) {
    return master->link;
}

master_limits_t *master_limits(master_t *master) {
    return &master->limits;
}

access_t *master_access(master_t *master) {
    return &master->access;
}

link_abilities_t master_abilities(const master_t *master) {
    const link_abilities_t *abilities = link_abilities(master->link);
    if (master->route.gateway != 0) {
        return (link_abilities_t){.time_resolution_ns = abilities->time_resolution_ns};
    }
    return *abilities;
}

bool master_is_primary(const master_t *master) {
    return link_is_primary(master->link);
}

void master_set_interrupt(master_t *master, const volatile sig_atomic_t *interrupted) {
    link_set_interrupt(master->link, interrupted);
}

void master_set_hooks(master_t *master, const master_hooks_t *hooks) {
    master->hooks = hooks != NULL ? *hooks : (master_hooks_t){0};
}

const master_device_t *master_device(const master_t *master) {
    return master->has_device ? &master->device : NULL;
}

void master_choose(master_t *master, const master_device_t *device) {
    master->device = *device;
    memset(master->hangs, 0, sizeof master->hangs);
    if (device->preambles < MIN_PREAMBLES || device->preambles > FIRST_CONTACT_PREAMBLES) {
        master->device.preambles = FIRST_CONTACT_PREAMBLES;
    }
    master->route = device->route;
    master->has_device = true;
}

master_outcome_t master_admit(master_t *master, const access_need_t *need, problem_t *problem) {
    if (!access_allows(&master->access, need, problem)) {
        return MASTER_REFUSED;
    }
    if (link_is_interrupted(master->link)) {
        problem_set_device(problem, "interrupted");
        return MASTER_STOPPED;
    }
    const master_hooks_t *hooks = &master->hooks;
    return hooks->before == NULL || hooks->before(hooks->context, need, problem) ? MASTER_ANSWERED
                                                                                 : MASTER_STOPPED;
}

master_outcome_t master_outcome_of(link_result_t result) {
    static const master_outcome_t outcomes[] = {
        [LINK_OK] = MASTER_ANSWERED,     [LINK_SILENT] = MASTER_SILENT,
        [LINK_GARBLED] = MASTER_GARBLED, [LINK_INTERRUPTED] = MASTER_STOPPED,
        [LINK_LOST] = MASTER_LOST,
    };
    return outcomes[result];
}

const char *master_outcome_name(master_outcome_t outcome) {
    static const char *const names[] = {
        [MASTER_ANSWERED] = "answered",
        [MASTER_SILENT] = "silent",
        [MASTER_GARBLED] = "garbled",
        [MASTER_BUSY] = "busy",
        [MASTER_UNFINISHED] = "unfinished",
        [MASTER_REFUSED] = "refused",
        [MASTER_UNSUPPORTED] = "unsupported",
        [MASTER_STOPPED] = "stopped",
        [MASTER_LOST] = "lost",
    };
    return names[outcome];
}

bool master_wait(master_t *master, int64_t duration_ns, problem_t *problem) {
    if (!link_wait_until(master->link, link_now(master->link) + duration_ns, problem)) {
        return false;
    }
    return !link_is_interrupted(master->link) || problem_set_device(problem, "interrupted");
}

bool master_reconnect(master_t *master, int64_t patience_ns, problem_t *problem) {
    int64_t deadline_ns = link_now(master->link) + patience_ns;
    while (!link_reconnect(master->link, problem)) {
        if (link_now(master->link) >= deadline_ns || link_is_interrupted(master->link)) {
            return false;
        }
        link_pause(master->link, RECONNECT_PAUSE_NS);
    }
    return true;
}
