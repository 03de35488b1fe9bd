/* What the files of the master share. */
#ifndef MASTER_STATE_H
#define MASTER_STATE_H

#include "link/exchange.h"
#include "master/master.h"

#define MIN_PREAMBLES 5
/* For a device that has not yet said how many it needs (HCF_SPEC-99 10.3). */
#define FIRST_CONTACT_PREAMBLES 20
#define MAX_LEADING_NOISE 64

/* How the latest transactions with one command ended. */
typedef struct {
    uint16_t command;
    master_outcome_t outcome;
    uint64_t count; /* in a row */
} hang_t;

struct master {
    link_t *link;
    master_limits_t limits;
    access_t access;
    master_hooks_t hooks;
    bool has_device;
    master_device_t device;
    master_route_t route;
    master_device_t gateway; /* the one that was last asked for its sub-devices */
    bool wants_publishes;
    uint64_t subscribed_session;
    hang_t hangs[UINT8_MAX + 1];
};

/* A request as it goes on the line. `request` points into it. */
typedef struct {
    link_request_t request;
    bool damaged;
    unsigned preambles_on_wire;
    hart_bytes_t characters;
    uint8_t values[MAX_LEADING_NOISE + MASTER_MAX_PREAMBLES + MASTER_MAX_REQUEST];
    port_char_t marked[MAX_LEADING_NOISE + MASTER_MAX_PREAMBLES + MASTER_MAX_REQUEST];
} line_t;

bool line_build(line_t *line, const master_t *master, const master_request_t *request,
                const link_abilities_t *abilities, problem_t *problem);

/* Asks the gate, and then the `before` hook. MASTER_ANSWERED stands for "may be sent". */
master_outcome_t master_admit(master_t *master, const access_need_t *need, problem_t *problem);
master_outcome_t master_outcome_of(link_result_t result);

/* A command that has hung twice in a row gets a short wait, until it answers again. */
void patience_note(master_t *master, const master_request_t *request, const master_reply_t *reply);
master_limits_t patience_for(const master_t *master, master_request_t *request);

/* These fill in a reply: first its request, and then what came. */
void reply_begin(master_reply_t *reply, const line_t *line);
master_outcome_t reply_complete(master_reply_t *reply, const link_answer_t *answer,
                                problem_t *problem);

#endif
