/* Commands carried inside another (77, 78, 98, 99, a HART-IP direct PDU), and the two questions
 * that have to look inside them: what a request does, and where the secrets are. */
#ifndef HARTCHECK_EMBEDDED_H
#define HARTCHECK_EMBEDDED_H

#include "hartcheck/catalogue.h"
#include "hartcheck/hartip.h"

/* How many levels below the outermost frame are decoded and judged. */
#define HART_MAX_NESTING 4

/* `frame` has type, command, extended, byte_count, has_status, code, data, bytes and missing. Only
 * if `addressed` (command 77) has it an address, a master bit and a device status, and can its code
 * be a communication error. What 98 and 99 carry is a request, even in their answers.
 * `checksum_ok` says that it is whole. */
typedef struct {
    hart_frame_t frame;
    bool addressed;
} hart_embedded_t;

typedef struct {
    uint16_t carrier;
    hart_frame_type_t type;
    hart_bytes_t rest; /* after the walk: bytes that make no command */
} hart_walk_t;

/* A walk over one level. A frame that carries nothing gives an empty walk. */
hart_walk_t hart_walk_frame(const hart_frame_t *frame);
hart_walk_t hart_walk_direct(const hartip_message_t *message);
/* A command that is cut short is given too, with `frame.missing` set. */
bool hart_walk_next(hart_walk_t *walk, hart_embedded_t *embedded);

typedef struct {
    hart_effect_t effect; /* the worst among the known commands */
    uint16_t command;     /* the one that has it */
    bool has_unknown;     /* it holds a command that is not known, or too little to tell which */
    uint16_t unknown_command;
} hart_impact_t;

/* What a request may do, judged by its data too (48, 89 and 119 have forms that only read) and by
 * all that it carries, at any depth. A write with too few bytes still counts as a write. */
hart_impact_t hart_request_impact(const hart_extension_t *extension, const hart_frame_t *request);

/* Passwords and keys. `hidden` has one entry for each of `bytes`. If there is a secret, these fill
 * it in and return true; else they leave it alone. They see through nesting, truncation and wrong
 * byte counts, and hide a check byte that covers a secret. */
bool hart_secrets_in_frame(hart_bytes_t bytes, bool *hidden);
bool hart_secrets_in_hartip(hart_bytes_t bytes, bool *hidden);
/* For bytes that parse as nothing: hides all after what looks like the start of such a command. */
bool hart_secrets_in_noise(hart_bytes_t bytes, bool *hidden);

#endif
