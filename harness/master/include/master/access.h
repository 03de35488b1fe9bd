/* The access gate: what some bytes could do to a device, and whether that is allowed. It goes by
 * every reading that a device might give them, however damaged or wrapped they are. */
#ifndef MASTER_ACCESS_H
#define MASTER_ACCESS_H

#include "hartcheck/types.h"
#include "support/problem.h"

#define ACCESS_MAX_DECLARED 1024

/* Each includes those before it. */
typedef enum {
    ACCESS_READ,
    ACCESS_WRITE,
    ACCESS_DISRUPT,
    ACCESS_CALIBRATE,
} access_level_t;

/* No device may implement a reserved number, but testing that means allowing for one that does. */
#define ACCESS_FOR_RESERVED ACCESS_DISRUPT

typedef struct {
    uint16_t command;
    access_level_t level;
} access_declaration_t;

/* All zeros allows reading and no more. */
typedef struct {
    access_level_t level;
    /* For a user's own choice of bytes: a command that nothing declares counts as `calibrate`. */
    bool undeclared_commands;
    /* 258 and 539-547, which stop a server or change its ports, keys and logging. They still have
     * to be known or declared. Never set for a built-in test. */
    bool server_commands;
    access_declaration_t declared[ACCESS_MAX_DECLARED];
    size_t declared_count; /* lower it to forget the latest */
} access_t;

/* What some bytes need. All zeros is a plain read. */
typedef struct {
    access_level_t level;
    uint16_t command; /* the one that sets the level, found inside any wrapper */
    bool undeclared;  /* `command` has an unknown effect */
    bool server;      /* `command` is one of the server commands */
} access_need_t;

const char *access_level_name(access_level_t level);
bool access_parse_level(const char *name, access_level_t *level);

/* Gives a command its effect. A declaration can raise the effect of a standard command, and never
 * lowers it. Of several for one command the highest holds. False if there are too many. */
bool access_declare(access_t *access, uint16_t command, access_level_t level);

/* These raise `*need` to what a command, a frame (from its delimiter on, or with preambles), or a
 * run of HART-IP messages calls for. */
void access_judge_command(const access_t *access, uint16_t command, hart_bytes_t data,
                          access_need_t *need);
void access_judge_frame(const access_t *access, hart_bytes_t frame, access_need_t *need);
void access_judge_hartip(const access_t *access, hart_bytes_t messages, access_need_t *need);
/* The same for characters that need not start with a frame. */
void access_judge_noise(const access_t *access, hart_bytes_t characters, access_need_t *need);

/* If not, the problem says what would allow it. */
bool access_allows(const access_t *access, const access_need_t *need, problem_t *problem);

#endif
