/* Finding the one device that the user means. */
#include "probe.h"

#include "support/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <strings.h>

/* Where to look for a device that ignores its long address until it has been polled. */
#define LAST_ADDRESS_TO_WAKE 15

typedef struct {
    master_t *master;
    const master_selector_t *selector;
    master_device_t device;
    unsigned matches;
    master_device_t gateway;
    bool has_gateway;
} search_t;

static bool count_device(void *context, const master_device_t *device) {
    search_t *search = context;
    search->device = *device;
    return ++search->matches < 2;
}

static bool is_wanted(const search_t *search, const master_device_t *device) {
    const master_selector_t *selector = search->selector;
    if (selector->by == MASTER_FIND_ADDRESS) {
        return device->address == selector->address;
    }
    /* On the loop itself, a device with the tag would have answered. */
    if (device->route.gateway == 0) {
        return false;
    }
    master_t *master = search->master;
    master_device_t chosen = master->device;
    bool had_device = master->has_device;
    master_tags_t tags;
    master_read_tags(master, device, &tags, NULL);
    master_choose(master, &chosen);
    master->has_device = had_device;
    return selector->by == MASTER_FIND_TAG ? strcasecmp(tags.tag, selector->tag) == 0
                                           : strcmp(tags.long_tag, selector->tag) == 0;
}

static bool match_device(void *context, const master_device_t *device) {
    search_t *search = context;
    if (is_wanted(search, device)) {
        search->device = *device;
        search->matches++;
    } else if (master_is_gateway(device) && !search->has_gateway) {
        search->gateway = *device;
        search->has_gateway = true;
    }
    return search->matches == 0;
}

static bool search_further(search_t *search, problem_t *problem) {
    master_t *master = search->master;
    master_visitor_t visitor = {.found = match_device, .context = search};
    if (!master_scan_loop(master, (master_range_t){0, 0}, &visitor, problem)) {
        return false;
    }
    if (search->has_gateway) {
        return master_scan_gateway(master, &search->gateway, NULL, &visitor, problem);
    }
    return search->matches > 0 || search->selector->by != MASTER_FIND_ADDRESS ||
           master_scan_loop(master, (master_range_t){1, LAST_ADDRESS_TO_WAKE}, &visitor, problem);
}

/* On a real loop this would take most of a minute, which is what `scan` is for. */
static bool polls_every_address(const master_t *master) {
    const link_abilities_t *abilities = link_abilities(master->link);
    return abilities->hartip || abilities->emulator;
}

static bool search_only_device(search_t *search, problem_t *problem) {
    master_visitor_t visitor = {.found = count_device, .context = search};
    master_range_t others = {1, MASTER_MAX_POLLING_ADDRESS};
    if (!polls_every_address(search->master)) {
        return true;
    }
    if (!master_scan_loop(search->master, others, &visitor, problem)) {
        return false;
    }
    return search->matches < 2 ||
           problem_set(problem, "there are several devices, and none at polling address 0: choose "
                                "one with --poll ('hartcheck scan' lists them)");
}

static void describe_wanted(const master_t *master, const master_selector_t *selector,
                            text_t *text) {
    switch (selector->by) {
    case MASTER_FIND_DEFAULT:
        text_add(text,
                 polls_every_address(master) ? "polling addresses 0 to 63" : "polling address 0");
        break;
    case MASTER_FIND_POLLING:
        text_add_format(text, "polling address %" PRIu64, selector->address);
        break;
    case MASTER_FIND_ADDRESS:
        text_add_format(text, "the address %010" PRIx64, selector->address);
        break;
    default:
        text_add(text, selector->by == MASTER_FIND_TAG ? "the tag '" : "the long tag '");
        text_add_for_terminal(text, selector->tag, strlen(selector->tag));
        text_add_char(text, '\'');
    }
}

static bool explain_silence(const master_t *master, const master_selector_t *selector,
                            problem_t *problem) {
    text_t wanted = {0};
    describe_wanted(master, selector, &wanted);
    problem_set_device(problem,
                       "nothing answers to %s on %s. Check %s. 'hartcheck scan' looks at every "
                       "polling address",
                       text_string(&wanted), link_description(master->link),
                       link_advice(master->link));
    text_free(&wanted);
    return false;
}

static bool search_elsewhere(search_t *search, problem_t *problem) {
    const master_t *master = search->master;
    const master_selector_t *selector = search->selector;
    bool was_met = master->has_device && selector->by == MASTER_FIND_ADDRESS &&
                   selector->address == master->device.address;
    if (was_met || selector->by == MASTER_FIND_POLLING || selector->route.through_gateway) {
        return true;
    }
    return selector->by == MASTER_FIND_DEFAULT ? search_only_device(search, problem)
                                               : search_further(search, problem);
}

bool master_identify(master_t *master, const master_selector_t *selector, problem_t *problem) {
    master_selector_t first = *selector;
    if (selector->by == MASTER_FIND_DEFAULT) {
        first = (master_selector_t){.by = MASTER_FIND_POLLING, .route = selector->route};
    }
    search_t search = {.master = master, .selector = selector};
    master_outcome_t outcome = probe(master, &first, false, &search.device, problem);
    if (outcome == MASTER_SILENT) {
        if (!search_elsewhere(&search, problem)) {
            return false;
        }
        if (search.matches == 0) {
            return explain_silence(master, selector, problem);
        }
    } else if (outcome != MASTER_ANSWERED) {
        return !probe_is_fatal(outcome) &&
               problem_prefix(problem, "something answers on %s, but it cannot be identified",
                              link_description(master->link));
    }
    master_choose(master, &search.device);
    return true;
}
