/* The rulebook that judges one exchange, for tests and captures alike. */
#ifndef HARTCHECK_RULES_H
#define HARTCHECK_RULES_H

#include "hartcheck/decode.h"

typedef enum {
    HART_SEVERITY_NOTE,
    HART_SEVERITY_WARNING,
    HART_SEVERITY_ERROR,
} hart_severity_t;

typedef enum {
    HART_SUBJECT_DEVICE,
    HART_SUBJECT_HOST,
    HART_SUBJECT_LINK,
} hart_subject_t;

typedef struct {
    const char *id;           /* stable, such as "response.byte-count" */
    hart_severity_t severity; /* at its worst */
    hart_subject_t subject;
    const char *spec;
    const char *title; /* what has to hold */
    const char *cause; /* why it most likely does not */
} hart_rule_t;

typedef struct {
    const hart_rule_t *rule;
    hart_severity_t severity; /* lower than the rule's where the evidence is weaker */
    const char *spec;         /* the command's own section, where that states it */
    uint16_t command;
    bool of_any_command; /* the fault is in the envelope, whichever command is in it */
    bool of_sub_device;  /* it concerns the device behind command 77, at `sub_address` */
    uint64_t sub_address;
    char message[256];
    char expected[96];
    char actual[96];
} hart_finding_t;

typedef void hart_finding_observer_t(void *context, const hart_finding_t *finding);
/* What is known of the device at this long address behind command 77, or NULL. */
typedef const hart_device_t *hart_sub_device_finder_t(void *context, uint64_t address);

/* Give every answer to hart_device_learn after judging it: the rules on Busy and on delayed
 * responses depend on what the device has done. */
typedef struct {
    const hart_extension_t *extension;
    const hart_device_t *device; /* or NULL; an unknown revision gets the benefit of the doubt */
    hart_finding_observer_t *observer;
    hart_sub_device_finder_t *find_sub_device; /* or NULL */
    void *context;
    bool via_bridge; /* a gateway may be answering for the device */
} hart_judge_t;

/* Judges the device, and the commands embedded in its answer. `request` is NULL for a burst frame
 * and when the request was not seen or was damaged. A damaged answer gives one finding about the
 * link, and a communication error gives none unless it is malformed. */
void hart_judge_answer(const hart_judge_t *judge, const hart_frame_t *request,
                       const hart_frame_t *answer);
void hart_judge_direct(const hart_judge_t *judge, const hartip_message_t *request,
                       const hartip_message_t *answer);

/* Judge the host, by an undamaged request. */
void hart_judge_request(const hart_judge_t *judge, const hart_frame_t *request);
void hart_judge_direct_request(const hart_judge_t *judge, const hartip_message_t *request);

/* NULL past the last. */
const hart_rule_t *hart_rule_at(size_t index);

const char *hart_severity_name(hart_severity_t severity);
const char *hart_subject_name(hart_subject_t subject);

#endif
