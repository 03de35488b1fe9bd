/* Commands as data: what each one is called, carries, may answer and does to a device.
 *
 * Lengths and offsets count data bytes only, without the status bytes and the extended command
 * number. A `revision` is 5, 6 or 7 (a later one counts as 7), or 0 if it is not known. */
#ifndef HARTCHECK_CATALOGUE_H
#define HARTCHECK_CATALOGUE_H

#include "hartcheck/frame.h"
#include "hartcheck/tables.h"

#define HART_MAX_FIELDS 255
/* The variable code of the PV; those of SV, TV and QV follow it. */
#define HART_VARIABLE_PV 246

typedef enum {
    HART_TYPE_UNSIGNED,
    HART_TYPE_SIGNED,
    HART_TYPE_ENUM,
    HART_TYPE_BITS,
    HART_TYPE_FLOAT,
    HART_TYPE_DOUBLE,
    HART_TYPE_PACKED,
    HART_TYPE_LATIN1,
    HART_TYPE_DATE,
    HART_TYPE_DURATION,    /* in 1/32 ms */
    HART_TYPE_TIME_OF_DAY, /* in 1/32 ms */
    HART_TYPE_BYTES,
    HART_TYPE_UNIX_TIME,  /* in seconds; HART-IP only */
    HART_TYPE_IP_ADDRESS, /* HART-IP only */
} hart_type_t;

/* How a field bears on its neighbours. */
typedef enum {
    HART_ROLE_NONE,
    HART_ROLE_VARIABLE,       /* a device variable code */
    HART_ROLE_CLASSIFICATION, /* of the units that follow */
    HART_ROLE_UNITS,          /* of the quantities that follow */
    HART_ROLE_QUANTITY,
    HART_ROLE_LINKED_QUANTITY, /* its units code is at `units_offset` */
    HART_ROLE_LOOP_CURRENT,    /* in volts on a voltage-mode device */
} hart_role_t;

enum {
    HART_FIELD_SECRET = 0x01,
    HART_FIELD_FLEXIBLE = 0x02, /* may be shorter than `length` */
    HART_FIELD_TRAILER = 0x04,  /* follows the last whole group of a layout with a `step` */
    HART_FIELD_PRESET = 0x08,   /* encodes as `preset` unless it is given */
    HART_FIELD_SELECTOR = 0x10, /* says which variable, channel, message or event is meant */
    HART_FIELD_HEX = 0x20,      /* people know this number in hex */
    HART_FIELD_MINOR = 0x40,    /* a one-line summary can leave it out */
    HART_FIELD_CARRIED = 0x80,  /* the bytes of embedded commands, which embedded.h reads */
};

typedef struct {
    const char *name;  /* snake_case, the same wherever the same item appears */
    const char *label; /* for people */
    hart_type_t type;
    hart_role_t role;
    uint8_t offset;
    uint8_t length;
    uint8_t mask;  /* its bits, if it shares a byte; else 0 */
    uint8_t flags; /* HART_FIELD_ bits */
    uint8_t preset;
    uint8_t units_offset;
    uint8_t variable;          /* units: the variable whose units they always are, else 0 */
    const hart_table_t *table; /* or NULL */
    const char *units;         /* the symbol of fixed units, or NULL */
} hart_field_t;

/* One form of a request or response. Its lengths go from `min_length` to `max_length` by `step`,
 * and hold the fields that fit. */
typedef struct {
    const hart_field_t *fields;
    uint8_t field_count;
    uint8_t min_length;
    uint8_t max_length;
    uint8_t step;  /* 0 counts as 1 */
    uint8_t since; /* the first and last revision that has this form; 0 for no bound */
    uint8_t until;
    bool is_short; /* kept so that older masters work */
} hart_layout_t;

/* The newest and fullest form comes first. None at all means that the content is not known. */
typedef struct {
    const hart_layout_t *items;
    size_t count;
} hart_layouts_t;

typedef enum {
    HART_CLASS_SUCCESS,
    HART_CLASS_WARNING, /* the command ran, and the answer has its data */
    HART_CLASS_ERROR,
} hart_code_class_t;

typedef struct {
    uint8_t code;
    uint8_t since;       /* the first revision that has it, or 0 */
    const char *meaning; /* NULL if it is the common one; see hart_code_meaning */
} hart_code_t;

/* In the order of the access levels. */
typedef enum {
    HART_EFFECT_READ,
    HART_EFFECT_WRITE,
    HART_EFFECT_DISRUPT,
    HART_EFFECT_CALIBRATE,
} hart_effect_t;

/* What an entry rests on. Only the first can fail a device. */
typedef enum {
    HART_SOURCE_SPECIFICATION,
    HART_SOURCE_IMPLEMENTATIONS, /* several agree */
    HART_SOURCE_ONE_IMPLEMENTATION,
    HART_SOURCE_PROFILE,
    HART_SOURCE_NAME_ONLY,
} hart_source_t;

/* The kinds of device that must implement a command (HCF_SPEC-151 addendum). */
enum {
    HART_REQUIRED_ALWAYS = 0x01,
    HART_REQUIRED_WITH_BURST = 0x02,
    HART_REQUIRED_IN_IO_SYSTEM = 0x04,
    HART_REQUIRED_WITH_DELAYED_RESPONSE = 0x08,
};

typedef enum {
    HART_COUNTER_STAYS,
    HART_COUNTER_MOVES,
    HART_COUNTER_UNSTATED,
} hart_counter_t;

typedef struct {
    uint16_t number;
    const char *name;
    const char *spec; /* such as "HCF_SPEC-127 6.7" */
    hart_source_t source;
    hart_effect_t effect; /* of its fullest form; see hart_request_impact */
    uint8_t since;        /* the first revision that has it */
    uint8_t required;     /* HART_REQUIRED_ bits */
    uint8_t required_since;
    hart_counter_t counter; /* what success does to the configuration change counter */
    uint16_t read_by;       /* the command that shows what this one wrote, if `has_read_by` */
    bool has_read_by;
    bool is_identity;
    bool not_recommended;
    hart_layouts_t request;
    hart_layouts_t response;
    const hart_code_t *codes; /* besides 0 and 64, in rising order */
    size_t code_count;
} hart_command_t;

/* A maker's own commands and variables. Wherever one is asked for, NULL stands for none. */
typedef struct {
    const hart_command_t *commands; /* sorted by number */
    size_t command_count;
    hart_table_t variables;
    uint8_t classifications[256]; /* by variable code */
    bool has_device_type;
    uint16_t device_type; /* expanded */
} hart_extension_t;

/* NULL for an unknown command. */
const hart_command_t *hart_command_find(const hart_extension_t *extension, uint16_t number);
/* Every entry in rising order: give NULL for the first, and get NULL after the last. */
const hart_command_t *hart_command_next(const hart_extension_t *extension,
                                        const hart_command_t *previous);

bool hart_layout_applies(const hart_layout_t *layout, unsigned revision);
bool hart_layout_allows(const hart_layout_t *layout, size_t length);
/* The revision's fullest form, or NULL. */
const hart_layout_t *hart_layout_full(hart_layouts_t layouts, unsigned revision);
/* The form that has this length in this revision, or NULL if the length is not legal. */
const hart_layout_t *hart_layout_exact(hart_layouts_t layouts, unsigned revision, size_t length);
/* The best form for reading data of this length, legal or not. NULL only if there are none. */
const hart_layout_t *hart_layout_nearest(hart_layouts_t layouts, unsigned revision, size_t length);
const hart_field_t *hart_layout_field(const hart_layout_t *layout, const char *name);
/* Writes the legal lengths, as "9, 14, 19, 24" or "1-8", and returns the length of the text. */
size_t hart_layouts_describe(hart_layouts_t layouts, unsigned revision, char *text,
                             size_t capacity);

/* The class follows from the number alone (HCF_SPEC-307). */
hart_code_class_t hart_code_class(uint8_t code);
/* The command's own meaning, else the one that the code has for every command, else NULL.
 * `command` may be NULL. */
const char *hart_code_meaning(const hart_command_t *command, uint8_t code);
/* Whether the command's table has the code in this revision. 0 and 64 always count. */
bool hart_code_is_listed(const hart_command_t *command, unsigned revision, uint8_t code);

typedef enum {
    HART_NUMBER_UNIVERSAL,
    HART_NUMBER_EXPANSION,
    HART_NUMBER_COMMON_PRACTICE,
    HART_NUMBER_NON_PUBLIC,
    HART_NUMBER_DEVICE_SPECIFIC,
    HART_NUMBER_WIRELESS,
    HART_NUMBER_DEVICE_FAMILY,
    HART_NUMBER_DISCRETE,
    HART_NUMBER_RESERVED,
} hart_number_class_t;

hart_number_class_t hart_number_class(uint16_t number, unsigned revision);

/* Lower-case words, such as "common practice", "disrupt", "warning", "float", "specification". */
const char *hart_number_class_name(hart_number_class_t number_class);
const char *hart_effect_name(hart_effect_t effect);
const char *hart_code_class_name(hart_code_class_t code_class);
const char *hart_type_name(hart_type_t type);
const char *hart_source_name(hart_source_t source);

#endif
