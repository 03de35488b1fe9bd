/* CUnit tests that register themselves. A test program runs those whose name holds its argument. */
#ifndef TESTS_UNIT_H
#define TESTS_UNIT_H

#include "hartcheck/types.h"
#include "support/text.h"

#include <CUnit/CUnit.h>

void unit_register(const char *name, CU_TestFunc test);

#define TEST(name)                                                   \
    static void name(void);                                          \
    __attribute__((constructor)) static void register_##name(void) { \
        unit_register(#name, name);                                  \
    }                                                                \
    static void name(void)

/* The bytes that hex digits spell. They hold until the test ends. */
hart_bytes_t unit_hex(const char *hex);

/* A seeded generator for property tests. */
uint32_t unit_random(uint64_t *state);

/* Unlike CUnit's own assertions, these show what came. */
#define CHECK_INT(actual, expected) \
    unit_check_int((int64_t)(actual), (int64_t)(expected), #actual, __FILE__, __LINE__)
#define CHECK_TEXT(actual, expected) unit_check_text(actual, expected, true, __FILE__, __LINE__)
#define CHECK_CONTAINS(actual, part) unit_check_text(actual, part, false, __FILE__, __LINE__)
#define CHECK_BYTES(actual, hex) unit_check_bytes(actual, hex, __FILE__, __LINE__)
/* Ends the test unless the condition holds, in a way that static analysis can see. */
#define REQUIRE(condition) ((condition) ? (void)0 : unit_abandon(#condition, __FILE__, __LINE__))

void unit_check_int(int64_t actual, int64_t expected, const char *what, const char *file, int line);
void unit_check_text(const char *actual, const char *expected, bool whole, const char *file,
                     int line);
void unit_check_bytes(hart_bytes_t actual, const char *hex, const char *file, int line);
_Noreturn void unit_abandon(const char *condition, const char *file, int line);

#endif
