/* What the files of the profile loader share. */
#ifndef PROFILE_PARTS_H
#define PROFILE_PARTS_H

#include "reader.h"

typedef enum {
    FIELD_UNSIGNED,
    FIELD_SIGNED,
    FIELD_FLOAT,
    FIELD_DOUBLE,
    FIELD_PACKED,
    FIELD_LATIN1,
    FIELD_DATE,
    FIELD_BYTES,
} field_encoding_t;

typedef struct {
    const char *name;
    field_encoding_t encoding;
    uint8_t length;
    bool optional;
    bool is_enum;
    int values;      /* the registry's reference to an enum's table, or 0 */
    uint8_t *stored; /* shared by the fields of one name */
} field_t;

typedef struct {
    field_t *fields;
    size_t count;
} field_list_t;

typedef struct {
    emu_custom_command_t declared;
    field_list_t request;
    field_list_t response;
    int handler; /* the registry's reference to it, or 0 */
} command_t;

/* The device of a profile, or one of its sub-devices. */
typedef struct {
    emu_config_t config;
    command_t *commands; /* config.custom_command_count of them */
    emu_profile_t *profile;
} description_t;

typedef struct {
    uint16_t command;
    uint8_t code;
    bool any_request;
    hart_bytes_t request;
    hart_bytes_t data;
    hart_bytes_t instead_of;
} fixed_answer_t;

struct emu_profile {
    reader_t reader;
    const char *description;
    description_t device;
    fixed_answer_t *answers;
    size_t answer_count;
    uint8_t fixed_status;
    emu_stored_t stored;
    size_t stored_length;
    struct call *running_call;
    bool broken;
    problem_t problem;
};

void read_device(reader_t *reader, description_t *description, bool is_sub_device);
/* Into a description_t. */
read_function_t read_commands;
void check_description(reader_t *reader, const description_t *description);
/* Into the profile. */
read_function_t read_fixed_answers;

/* Reads a list of fields, and gives each the stored value of its name. */
void read_fields(reader_t *reader, description_t *description, field_list_t *list);
/* Encodes the value on top of the stack as `field->length` bytes. */
void field_encode(reader_t *reader, const field_t *field, uint8_t *bytes);
void field_push(lua_State *lua, const field_t *field, const uint8_t *bytes);
/* The first field of this name in the commands read so far, or NULL. */
const field_t *description_find_field(const description_t *description, const char *name);

emu_custom_handler_t description_handle_command;

#endif
