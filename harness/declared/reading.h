/* Taking checked values out of a profile's table. A function that returns false has described the
 * mistake, with its file and line. */
#ifndef DECLARED_READING_H
#define DECLARED_READING_H

#include "hartcheck/catalogue.h"
#include "sandbox/sandbox.h"

/* Everything taken from a profile is in blocks on one list, and is freed together. */
typedef struct block block_t;
void blocks_free(block_t *blocks);

typedef struct {
    lua_State *lua;
    const char *file;
    const char *source;
    size_t source_length;
    char path[256]; /* of the table on top of the stack, such as "commands[2].request" */
    block_t *blocks;
    size_t allocated;
    problem_t *problem;
} reading_t;

/* `key` may be NULL to blame the table itself. */
bool reading_fail(reading_t *reading, const char *key, const char *format, ...) PRINTF_LIKE(3);
/* Zeroed. */
void *reading_allocate(reading_t *reading, size_t count, size_t size);

/* These read a key of the table on top of the stack, and leave `*value` alone if it is absent. */
int reading_type(reading_t *reading, const char *key);
bool reading_require(reading_t *reading, const char *key);
bool reading_integer(reading_t *reading, const char *key, lua_Integer least, lua_Integer most,
                     lua_Integer *value);
bool reading_text(reading_t *reading, const char *key, const char **value);
bool reading_flag(reading_t *reading, const char *key);
/* A table of `[number] = "text"`, sorted by number. */
bool reading_names(reading_t *reading, const char *key, lua_Integer most, hart_table_t *names);

/* Calls `visit` with the table under `key` on top of the stack, if there is one. */
typedef bool reading_visitor_t(reading_t *reading, size_t index, void *context);
bool reading_table(reading_t *reading, const char *key, reading_visitor_t *visit, void *context);
/* Calls it for each table in the list under `key`, which may have up to `most`. */
bool reading_list(reading_t *reading, const char *key, size_t most, reading_visitor_t *visit,
                  void *context);
/* 0 if there is no list. */
size_t reading_length(reading_t *reading, const char *key);

/* One entry of `commands`. */
bool declared_read_command(reading_t *reading, hart_command_t *command);

#endif
