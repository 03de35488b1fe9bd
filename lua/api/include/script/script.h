/* Loads test files, and runs their tests against a host that does the talking. */
#ifndef SCRIPT_SCRIPT_H
#define SCRIPT_SCRIPT_H

#include "script/host.h"

#define SCRIPT_MAX_FILE_BYTES ((size_t)4 << 20)
#define SCRIPT_MAX_MEMORY_BYTES ((size_t)64 << 20)
/* Between two calls that reach the device. */
#define SCRIPT_MAX_INSTRUCTIONS 50000000
#define SCRIPT_MAX_TESTS 100000

typedef struct script script_t;

typedef struct {
    char *id;
    char *title;
    char *spec;
    char *suite;
    access_level_t level;
    bool opt_in;
    bool shipped; /* one of our own, and not a user's */
} script_test_t;

/* A device-specific command that a test file declares. */
typedef struct {
    uint16_t command;
    access_level_t level;
    int read_by; /* the command whose answer undoes it, or -1 */
} script_declaration_t;

typedef enum {
    SCRIPT_DONE,
    SCRIPT_SKIPPED,
    SCRIPT_RAISED, /* a Lua error */
    SCRIPT_BROKEN, /* by a limit, the link or a fixture */
} script_ending_t;

/* `profile` names the profile that `extension` came from; both may be NULL. */
script_t *script_open(const char *profile, const hart_extension_t *extension, problem_t *problem);
void script_close(script_t *script);

/* From NAME=VALUE, for the table `parameters`. */
bool script_set_parameter(script_t *script, const char *assignment, problem_t *problem);

/* Adds the tests of one file. Its `require` looks in the folder lib/ beside it first. */
bool script_load(script_t *script, const char *path, const char *suite, bool shipped,
                 problem_t *problem);

/* These two give NULL past the last. */
const script_test_t *script_test_at(const script_t *script, size_t index);
const script_declaration_t *script_declaration_at(const script_t *script, size_t index);

/* Findings go to the host, which has to be the same for every test. Unless the test is done,
 * `reason` says why. */
script_ending_t script_run(script_t *script, size_t index, const script_host_t *host,
                           problem_t *reason);
/* Runs the cleanup steps that the last test added. False if one of them broke. */
bool script_clean_up(script_t *script, problem_t *reason);

#endif
