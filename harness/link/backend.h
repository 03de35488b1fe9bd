/* What each kind of link provides, and what they all share. */
#ifndef LINK_BACKEND_H
#define LINK_BACKEND_H

#include "link/exchange.h"

#define LINK_KEPT_BURSTS 64
#define LINK_MAX_TARGET 4096

typedef struct {
    int64_t (*now)(const link_t *link);
    link_result_t (*exchange)(link_t *link, const link_request_t *request, link_answer_t *answer,
                              problem_t *problem);
    /* Takes in the next thing that arrives. LINK_SILENT once the deadline has passed. */
    link_result_t (*listen)(link_t *link, int64_t deadline_ns, problem_t *problem);
    bool (*reconnect)(link_t *link, problem_t *problem);
    bool (*control)(link_t *link, uint64_t address, const char *action, problem_t *problem);
    void (*close)(link_t *link);
} link_operations_t;

/* The first member of each kind's own structure. */
struct link {
    const link_operations_t *operations;
    link_options_t options;
    link_abilities_t abilities;
    char target[LINK_MAX_TARGET];
    char description[400];
    const char *advice;

    struct {
        hart_traffic_observer_t *observe;
        void *context;
    } observers[LINK_MAX_OBSERVERS];
    uint64_t packets;

    link_answer_t bursts[LINK_KEPT_BURSTS];
    size_t oldest_burst;
    size_t burst_count;
};

link_t *simulated_link_open(const char *profiles, const link_options_t *options,
                            problem_t *problem);
link_t *serial_link_open(const char *path, const link_options_t *options, problem_t *problem);
link_t *hartip_link_open(const char *url, const link_options_t *options, problem_t *problem);

/* Numbers the item and shows it to the observers. */
void link_emit(link_t *link, hart_traffic_t traffic);
/* The place for a burst that has arrived, cleared. The oldest gives way. */
link_answer_t *link_new_burst(link_t *link);
void link_answer_set_bytes(link_answer_t *answer, hart_bytes_t bytes);
link_result_t link_interruption(problem_t *problem);

/* The clock of a real link: it starts at the time of day, and never steps. */
int64_t link_real_time(void);
/* Waits until the descriptor has one of the events or has failed. False after the deadline, and
 * once `interrupted` (which may be NULL) is set. */
bool link_await(int descriptor, short events, int64_t deadline_ns,
                const volatile sig_atomic_t *interrupted);

static inline int64_t earlier(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t later(int64_t a, int64_t b) {
    return a > b ? a : b;
}

#endif
