/* What the files of the fault mechanism share. */
#ifndef FAULT_PARTS_H
#define FAULT_PARTS_H

#include "emu/hooks.h"
#include "sandbox/sandbox.h"

/* Keys of the Lua registry. */
#define MESSAGE_METHODS "hartcheck.message"
#define ENGINE "hartcheck.engine"

struct emu_faults {
    lua_State *lua;
    emu_instrument_t *instrument;
    const char *pending_reset; /* its cause, or NULL */
    bool broken;
    problem_t problem;
};

typedef enum {
    MEMBER_BOOL,
    MEMBER_U8,
    MEMBER_U16,
    MEMBER_I32,
    MEMBER_U64,
    MEMBER_DOUBLE,
    MEMBER_MILLISECONDS, /* nanoseconds in C */
    MEMBER_BYTES,
    MEMBER_FORM,
    MEMBER_REASONS,
    MEMBER_FRAME, /* its members appear in the table round it */
} member_kind_t;

typedef struct {
    const char *name;
    member_kind_t kind;
    size_t offset;
    size_t length_offset;
    size_t capacity;
} member_t;

/* How a C structure appears as a Lua table: a list of members that ends with {0}. */
extern const member_t request_shape[], answer_shape[], heard_shape[], outgoing_shape[],
    hartip_shape[], settings_shape[];

/* Pushes a message, or nil for NULL. */
void shape_push(lua_State *lua, const member_t *shape, const void *structure);
/* A key that the table lacks leaves its member alone; a value of the wrong type raises an error. */
void shape_read(lua_State *lua, int index, const member_t *shape, void *structure);

/* Pushes the table of functions through which the engine reaches the instrument. */
void honest_push(emu_faults_t *faults);
void engine_push_function(lua_State *lua, const char *name);

#endif
