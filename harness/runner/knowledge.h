/* What the answers of a run have established about the device. */
#ifndef RUNNER_KNOWLEDGE_H
#define RUNNER_KNOWLEDGE_H

#include "script/host.h"

#include <jansson.h>

typedef struct {
    uint8_t state; /* a script_knowledge_t */
    bool has_length;
    uint8_t longest_response;
} known_command_t;

typedef struct {
    bool exists;
    uint8_t classification;
    int family; /* or -1 */
} known_variable_t;

/* Start from all zeros. */
typedef struct {
    hart_device_t device;
    char tag[sizeof((hart_device_t){0}.tag)]; /* as first read, before any test wrote them */
    char long_tag[sizeof((hart_device_t){0}.long_tag)];
    known_command_t commands[UINT16_MAX + 1];
    known_variable_t variables[UINT8_MAX + 1];
} knowledge_t;

/* Takes in an undamaged exchange with the device under test. */
void knowledge_learn(knowledge_t *knowledge, const hart_frame_t *request,
                     const hart_frame_t *answer);
/* Fixes the tags that the report names the device by. */
void knowledge_keep_tags(knowledge_t *knowledge);

/* The "device" of the report. */
json_t *knowledge_json(const knowledge_t *knowledge, const master_device_t *found);

#endif
