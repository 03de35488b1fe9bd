/* From data bytes to named values. Nothing here allocates, and results point into the input. */
#ifndef HARTCHECK_DECODE_H
#define HARTCHECK_DECODE_H

#include "hartcheck/catalogue.h"
#include "hartcheck/hartip.h"

/* What its answers have told about one device. Start from all zeros. */
typedef struct {
    uint8_t revision; /* 0 until an identity is seen, as is all down to `device_id` */
    uint8_t signaling;
    uint8_t flags;
    uint8_t device_revision;
    uint8_t software_revision;
    uint8_t hardware_revision;
    uint16_t manufacturer_id;
    uint16_t device_type; /* expanded; before HART 7, the manufacturer and the type */
    uint32_t device_id;
    char tag[9]; /* UTF-8; may hold control characters, as may `long_tag` */
    char long_tag[65];
    uint8_t classifications[256]; /* by variable code; 246-249 are PV to QV */
    uint8_t assignments[4];       /* the variables behind PV to QV, if `has_assignments` */
    bool has_assignments;
    bool has_served;           /* it has answered with something but an identity or Busy */
    uint8_t self_test_answers; /* above 0 while a self test may still be running */
} hart_device_t;

#define HART_SHORTEST_IDENTITY 12
#define HART_FLAG_BRIDGE 0x04
#define HART_SIGNALING_VOLTAGE 1

/* Takes in an undamaged answer or burst frame of this device, and ignores anything else. It does
 * not look at embedded commands, nor at command 75, which describes another device. */
void hart_device_learn(hart_device_t *device, const hart_frame_t *answer);

/* As the device has told it, else as the profile declares it, else 0. Either may be NULL. */
uint8_t hart_device_classification(const hart_extension_t *extension, const hart_device_t *device,
                                   uint8_t variable);

typedef struct {
    const hart_field_t *field;
    hart_bytes_t bytes;
    uint16_t offset;
    union {
        uint64_t number; /* unsigned, enum, bits and times; shifted down if it shares a byte */
        int64_t integer; /* signed */
        double real;     /* float and double */
    };
    const char *name;  /* of an enum value or a variable code; of units, the symbol; or NULL */
    const char *units; /* the symbol of a quantity's units, or NULL */
} hart_value_t;

typedef struct {
    const hart_command_t *command; /* NULL if it is not known */
    const hart_layout_t *layout;   /* NULL if no fields were read */
    hart_bytes_t rest;             /* data that is in no field and no embedded command */
    size_t count;
    hart_value_t values[HART_MAX_FIELDS];
} hart_decoded_t;

/* Reads the fields that are wholly present, in order; none from an answer with an error code.
 * `extension` and `device` may be NULL. For embedded commands see embedded.h. */
void hart_decode(const hart_extension_t *extension, const hart_device_t *device,
                 const hart_frame_t *frame, hart_decoded_t *decoded);

/* The body of a HART-IP message without its commands and audit records: session initiate, the two
 * status bytes of a direct PDU, the head of the audit log, the reason of a refusal. */
void hart_decode_hartip(const hartip_message_t *message, hart_decoded_t *decoded);
/* False past the last record. Offsets count from the start of the body. */
bool hart_decode_audit_record(const hartip_message_t *message, size_t index,
                              hart_decoded_t *decoded);

const hart_value_t *hart_decoded_value(const hart_decoded_t *decoded, const char *name);

/* The next two write NUL-terminated UTF-8 and return its length. Give them HART_TEXT_CAPACITY. */

/* The value of a type that is no number: text without padding, YYYY-MM-DD, hex for bytes, an IP
 * address. An impossible date gives 0. */
size_t hart_value_string(const hart_value_t *value, char *text, size_t capacity);

/* Words that explain the value: an enum's name, the bits that are set, "2.5 s", "13:05:00.250",
 * "NaN", "Infinity", "invalid date (day 0, month 0, year 1900)". 0 if there is nothing to add. */
size_t hart_value_words(const hart_value_t *value, char *text, size_t capacity);

#endif
