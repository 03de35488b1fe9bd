/* The common tables (HCF_SPEC-183): names of codes, bits and units. The tables grow with each
 * revision, so a code without a name is unknown, not illegal. */
#ifndef HARTCHECK_TABLES_H
#define HARTCHECK_TABLES_H

#include "hartcheck/types.h"

/* In a table of bits, `code` is one bit, or with `mask` one value of a group of bits. */
typedef struct {
    uint32_t code;
    uint32_t mask;
    const char *name;
} hart_name_t;

/* An enumeration is sorted by code. Bits are in the order in which to show them. */
typedef struct {
    const hart_name_t *names;
    size_t count;
} hart_table_t;

extern const hart_table_t hart_table_device_status;
extern const hart_table_t hart_table_communication_status;
extern const hart_table_t hart_table_extended_status;
extern const hart_table_t hart_table_variable_status;
extern const hart_table_t hart_table_variable_code;
extern const hart_table_t hart_table_classification;
extern const hart_table_t hart_table_manufacturer;

/* NULL for an unknown code. */
const char *hart_table_name(const hart_table_t *table, uint32_t code);

/* Finds a name, without regard to case, spaces and punctuation. */
bool hart_table_code(const hart_table_t *table, const char *name, uint32_t *code);

/* Writes the names of the bits that are set, as "Cold Start, Loop Current Fixed, 0x04", and returns
 * the length. HART_TEXT_CAPACITY is enough room for any common table. */
size_t hart_table_bits(const hart_table_t *table, uint64_t bits, char *text, size_t capacity);

/* Unit codes 170-219 depend on the classification of the variable; give 0 if it is not known.
 * NULL for an unknown code. Codes 250-253 (Not Used, None, ...) have a name but no symbol. */
const char *hart_units_symbol(uint8_t code, uint8_t classification);
const char *hart_units_name(uint8_t code, uint8_t classification);

/* Finds a unit by its symbol or its name. */
bool hart_units_code(const char *text, uint8_t *code);

#endif
