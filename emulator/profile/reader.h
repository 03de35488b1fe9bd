/* Reads Lua tables into C structures, by lists of keys.
 *
 * Each function reads the value on top of the Lua stack and leaves it there. A mistake raises a
 * Lua error with the file, line and key, so they run only inside a protected call. */
#ifndef PROFILE_READER_H
#define PROFILE_READER_H

#include "emu/profile.h"
#include "sandbox/sandbox.h"

typedef struct {
    lua_State *lua;
    const char *file;
    const char *text;
    size_t text_length;
    char path[256]; /* of the value being read */
    size_t entries_read;
    emu_profile_t *profile;
} reader_t;

typedef void read_function_t(reader_t *reader, void *target);

/* A list of keys ends with {0}. They are read in the order of the list. */
typedef struct {
    const char *name;
    read_function_t *read; /* NULL: allowed, and read by someone else */
    size_t offset;
    bool required;
} reader_key_t;

#define READ_BY_TYPE(value) \
    _Generic((value), bool: read_bool, uint8_t: read_u8, uint16_t: read_u16, uint32_t: read_u32, \
             double: read_double, char *: read_text)

/* A key with the name of the member that it fills. */
#define KEY(type, member) KEY_BY(type, member, READ_BY_TYPE(((type *)0)->member))
#define KEY_BY(type, member, function) \
    { #member, function, offsetof(type, member), false }
#define REQUIRED_KEY(type, member, function) \
    { #member, function, offsetof(type, member), true }
/* A key whose function gets the whole structure. */
#define KEY_WITH(name, function) \
    { name, function, 0, false }

_Noreturn void reader_fail(reader_t *reader, const char *format, ...) PRINTF_LIKE(2);
/* The same, about a key below the present value. */
_Noreturn void reader_fail_at(reader_t *reader, const char *key, const char *message);
/* For a message that names its subject itself: `key` only gives the line. */
_Noreturn void reader_fail_near(reader_t *reader, const char *key, const char *message);
/* Zeroed memory that lasts as long as the Lua state. */
void *reader_allocate(reader_t *reader, size_t size);

void read_table(reader_t *reader, const reader_key_t *keys, void *target);
/* Reads one key of the table, if it is there. */
bool read_key(reader_t *reader, const char *name, read_function_t *read, void *target);
size_t read_list_length(reader_t *reader, size_t limit);
/* Reads element n into `elements + n * stride`, and returns the count. */
size_t read_list(reader_t *reader, size_t limit, read_function_t *read, void *elements,
                 size_t stride);
/* Reads a table whose keys are numbers up to `max_key`. */
typedef void read_entry_t(reader_t *reader, uint32_t key, void *target);
void read_map(reader_t *reader, uint32_t max_key, read_entry_t *read, void *target);

int64_t read_integer(reader_t *reader, int64_t min, int64_t max);
/* Valid only while the value is on the stack. */
const char *read_string(reader_t *reader);
/* The index of a string among NULL-terminated `names`. */
unsigned read_choice(reader_t *reader, const char *const *names);
size_t read_hex(reader_t *reader, uint8_t *bytes, size_t capacity);

read_function_t read_bool, read_u8, read_u16, read_u24, read_u32, read_double, read_date;
/* Into char[EMU_TEXT_CAPACITY]. */
read_function_t read_text;
/* Into a `const char *`, as a lasting copy. */
read_function_t read_name;
/* Checks that it is a string, for a key that only other readers of profiles use. */
read_function_t read_label;

#endif
