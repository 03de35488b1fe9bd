/* All that a running test can do. A script has no other way to the device, so the host can guard,
 * judge and record each request. */
#ifndef SCRIPT_HOST_H
#define SCRIPT_HOST_H

#include "hartcheck/decode.h"
#include "master/session.h"

typedef struct {
    bool fails; /* else it warns */
    const char *message;
    const char *spec; /* this and the next three may be NULL */
    const char *expected;
    const char *actual;
    const char *rule;
    uint64_t exchange; /* from 1 within the test; 0 for the latest */
} script_finding_t;

typedef enum {
    SCRIPT_STEP_POWER_CYCLE,
    SCRIPT_STEP_WRITE_PROTECT,
    SCRIPT_STEP_FIND_BUTTON,
    SCRIPT_STEP_PROCESS_VALUE,
    SCRIPT_STEP_DIAGNOSTIC,
    SCRIPT_STEP_COUNT,
} script_step_t;

/* As scripts and fixture files spell them; NULL after the last. */
extern const char *const script_step_names[];

typedef enum {
    SCRIPT_COMMAND_UNKNOWN,
    SCRIPT_COMMAND_ABSENT,
    SCRIPT_COMMAND_IMPLEMENTED,
} script_knowledge_t;

/* An operation that gives an outcome gives MASTER_ANSWERED for "done". MASTER_REFUSED and
 * MASTER_UNSUPPORTED skip the test, MASTER_LOST fails it, and MASTER_STOPPED breaks it off. */
typedef struct {
    master_outcome_t (*request)(void *context, const master_request_t *request, bool follow,
                                master_reply_t *reply, problem_t *problem);
    /* Forgets the bursts that have come so far. */
    master_outcome_t (*begin_listening)(void *context, problem_t *problem);
    master_outcome_t (*listen)(void *context, int64_t timeout_ns, master_reply_t *reply,
                               problem_t *problem);
    master_outcome_t (*wait)(void *context, int64_t duration_ns, problem_t *problem);
    master_outcome_t (*send_message)(void *context, unsigned session, hart_bytes_t bytes,
                                     problem_t *problem);
    master_outcome_t (*receive_message)(void *context, unsigned session, int64_t timeout_ns,
                                        hartip_message_t *message, problem_t *problem);
    master_outcome_t (*restore)(void *context, problem_t *problem);
    master_outcome_t (*do_step)(void *context, script_step_t step, double value,
                                problem_t *problem);
    bool (*can_do_step)(void *context, script_step_t step, problem_t *problem);

    void (*record)(void *context, const script_finding_t *finding);
    /* `fraction` is from 0 to 1. */
    void (*progress)(void *context, double fraction);
    uint64_t (*failures)(void *context);
    uint64_t (*exchanges)(void *context);

    script_knowledge_t (*implements)(void *context, uint16_t command);
    void (*note_implemented)(void *context, uint16_t command);
    /* `family` is -1 if it is not known. */
    void (*note_variable)(void *context, uint8_t code, uint8_t classification, int family);
} script_operations_t;

typedef struct {
    const script_operations_t *operations;
    void *context;
    master_t *master; /* for what sends no request */
    const hart_device_t *device;
    const master_reply_t *identity; /* the answer to command 0 */
    int64_t started_ns;             /* scripts count time from here */
} script_host_t;

#endif
