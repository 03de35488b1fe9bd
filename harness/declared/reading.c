#include "reading.h"

#include "sandbox/locate.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define MAX_TEXT 120
#define MAX_NAMES 4096
/* A small profile can use one large table many times, and each use is copied. */
#define MAX_ALLOCATED_MIB 32

struct block {
    block_t *next;
    max_align_t content[];
};

void blocks_free(block_t *blocks) {
    while (blocks) {
        block_t *next = blocks->next;
        free(blocks);
        blocks = next;
    }
}

void *reading_allocate(reading_t *reading, size_t count, size_t size) {
    reading->allocated += sizeof(block_t) + count * size;
    if (reading->allocated > (size_t)MAX_ALLOCATED_MIB << 20) {
        reading_fail(reading, NULL, "takes the declarations past the limit of %d MiB",
                     MAX_ALLOCATED_MIB);
        return NULL;
    }
    block_t *block = calloc(1, sizeof *block + count * size);
    if (!block) {
        problem_set(reading->problem, "%s: out of memory", reading->file);
        return NULL;
    }
    block->next = reading->blocks;
    reading->blocks = block;
    return block->content;
}

/* Returns the old length of the path. */
static size_t extend_path(reading_t *reading, const char *key) {
    size_t length = strlen(reading->path);
    snprintf(reading->path + length, sizeof reading->path - length, "%s%s",
             length > 0 && *key != '[' ? "." : "", key);
    return length;
}

bool reading_fail(reading_t *reading, const char *key, const char *format, ...) {
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (key) {
        extend_path(reading, key);
    }
    unsigned line = sandbox_locate(reading->source, reading->source_length, reading->path);
    return problem_set(reading->problem, "%s:%u: %s %s", reading->file, line, reading->path,
                       message);
}

/* Raw access: a metatable would run the profile's code outside the sandbox's protection. */
static int push_key(reading_t *reading, const char *key) {
    lua_pushstring(reading->lua, key);
    return lua_rawget(reading->lua, -2);
}

int reading_type(reading_t *reading, const char *key) {
    int type = push_key(reading, key);
    lua_pop(reading->lua, 1);
    return type;
}

bool reading_require(reading_t *reading, const char *key) {
    return reading_type(reading, key) != LUA_TNIL || reading_fail(reading, key, "is missing");
}

static bool to_integer(lua_State *lua, int index, lua_Integer least, lua_Integer most,
                       lua_Integer *value) {
    int is_integer = 0;
    if (lua_type(lua, index) == LUA_TNUMBER) {
        *value = lua_tointegerx(lua, index, &is_integer);
    }
    return is_integer && *value >= least && *value <= most;
}

bool reading_integer(reading_t *reading, const char *key, lua_Integer least, lua_Integer most,
                     lua_Integer *value) {
    bool ok =
        push_key(reading, key) == LUA_TNIL || to_integer(reading->lua, -1, least, most, value);
    lua_pop(reading->lua, 1);
    return ok || reading_fail(reading, key, "must be an integer from %lld to %lld", least, most);
}

/* Names go into every kind of output, so they are held to one line of printable text. */
static bool copy_text(reading_t *reading, const char *key, const char **value) {
    size_t length = 0;
    const char *text =
        lua_type(reading->lua, -1) == LUA_TSTRING ? lua_tolstring(reading->lua, -1, &length) : NULL;
    bool ok = text && length <= MAX_TEXT;
    for (size_t i = 0; ok && i < length; i++) {
        ok = (unsigned char)text[i] >= ' ' && text[i] != 0x7F;
    }
    if (!ok) {
        return reading_fail(reading, key, "must be one line of text, of up to %d bytes", MAX_TEXT);
    }
    char *copy = reading_allocate(reading, length + 1, 1);
    *value = copy ? memcpy(copy, text, length) : NULL;
    return copy != NULL;
}

bool reading_text(reading_t *reading, const char *key, const char **value) {
    bool ok = push_key(reading, key) == LUA_TNIL || copy_text(reading, key, value);
    lua_pop(reading->lua, 1);
    return ok;
}

bool reading_flag(reading_t *reading, const char *key) {
    push_key(reading, key);
    bool is_set = lua_toboolean(reading->lua, -1);
    lua_pop(reading->lua, 1);
    return is_set;
}

size_t reading_length(reading_t *reading, const char *key) {
    size_t length = push_key(reading, key) == LUA_TTABLE ? lua_rawlen(reading->lua, -1) : 0;
    lua_pop(reading->lua, 1);
    return length;
}

/* Visits the value on top of the stack, and pops it. */
static bool visit_top(reading_t *reading, const char *key, size_t index, reading_visitor_t *visit,
                      void *context) {
    size_t path_length = extend_path(reading, key);
    bool ok = lua_istable(reading->lua, -1) ? visit(reading, index, context)
                                            : reading_fail(reading, NULL, "must be a table");
    reading->path[path_length] = '\0';
    lua_pop(reading->lua, 1);
    return ok;
}

bool reading_table(reading_t *reading, const char *key, reading_visitor_t *visit, void *context) {
    if (reading_type(reading, key) == LUA_TNIL) {
        return true;
    }
    push_key(reading, key);
    return visit_top(reading, key, 0, visit, context);
}

typedef struct {
    size_t most;
    reading_visitor_t *visit;
    void *context;
} list_t;

static bool visit_list(reading_t *reading, size_t unused, void *context) {
    (void)unused;
    const list_t *list = context;
    size_t length = lua_rawlen(reading->lua, -1);
    if (length > list->most) {
        return reading_fail(reading, NULL, "has more than %zu entries", list->most);
    }
    for (size_t i = 0; i < length; i++) {
        char key[32];
        snprintf(key, sizeof key, "[%zu]", i + 1);
        lua_rawgeti(reading->lua, -1, (lua_Integer)i + 1);
        if (!visit_top(reading, key, i, list->visit, list->context)) {
            return false;
        }
    }
    return true;
}

bool reading_list(reading_t *reading, const char *key, size_t most, reading_visitor_t *visit,
                  void *context) {
    return reading_table(reading, key, visit_list, &(list_t){most, visit, context});
}

typedef struct {
    lua_Integer most;
    hart_table_t *table;
} names_t;

static int compare_names(const void *a, const void *b) {
    uint32_t first = ((const hart_name_t *)a)->code;
    uint32_t second = ((const hart_name_t *)b)->code;
    return (first > second) - (first < second);
}

static bool visit_names(reading_t *reading, size_t unused, void *context) {
    (void)unused;
    const names_t *target = context;
    lua_State *lua = reading->lua;
    size_t count = 0;
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1)) {
        count++;
    }
    if (count > MAX_NAMES) {
        return reading_fail(reading, NULL, "has more than %d entries", MAX_NAMES);
    }
    hart_name_t *names = reading_allocate(reading, count, sizeof *names);
    if (!names) {
        return false;
    }
    *target->table = (hart_table_t){names, count};
    hart_name_t *name = names;
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1), name++) {
        lua_Integer code = 0;
        if (!to_integer(lua, -2, 0, target->most, &code)) {
            return reading_fail(reading, NULL, "must have keys from 0 to %lld", target->most);
        }
        name->code = (uint32_t)code;
        if (!copy_text(reading, NULL, &name->name)) {
            return false;
        }
    }
    qsort(names, count, sizeof *names, compare_names);
    return true;
}

bool reading_names(reading_t *reading, const char *key, lua_Integer most, hart_table_t *names) {
    return reading_table(reading, key, visit_names, &(names_t){most, names});
}
