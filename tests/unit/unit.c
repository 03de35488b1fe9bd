#include "unit.h"

#include <CUnit/Basic.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>

#define MAX_TESTS 4096

typedef struct allocation {
    struct allocation *previous;
    uint8_t bytes[];
} allocation_t;

static struct {
    const char *name;
    CU_TestFunc test;
} tests[MAX_TESTS];
static size_t test_count;
static allocation_t *allocations;

void unit_register(const char *name, CU_TestFunc test) {
    if (test_count == MAX_TESTS) {
        abort();
    }
    tests[test_count].name = name;
    tests[test_count++].test = test;
}

hart_bytes_t unit_hex(const char *hex) {
    static uint8_t parsed[1 << 17];
    hart_writer_t writer = hart_writer_on(parsed, sizeof parsed);
    REQUIRE(hart_put_hex(&writer, hex));
    /* Sized exactly, so that ASan sees a read past the end. */
    allocation_t *allocation = malloc(sizeof *allocation + writer.length);
    REQUIRE(allocation);
    allocation->previous = allocations;
    allocations = allocation;
    memcpy(allocation->bytes, parsed, writer.length);
    return (hart_bytes_t){allocation->bytes, writer.length};
}

static void free_allocations(void) {
    while (allocations) {
        allocation_t *last = allocations;
        allocations = last->previous;
        free(last);
    }
}

uint32_t unit_random(uint64_t *state) {
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(*state >> 32);
}

static void record(bool passed, text_t *message, const char *file, int line) {
    CU_assertImplementation(passed, (unsigned)line, text_string(message), file, "", CU_FALSE);
    text_free(message);
}

void unit_check_int(int64_t actual, int64_t expected, const char *what, const char *file,
                    int line) {
    text_t message = {0};
    text_add_format(&message, "%s is %" PRId64 ", not %" PRId64, what, actual, expected);
    record(actual == expected, &message, file, line);
}

void unit_check_text(const char *actual, const char *expected, bool whole, const char *file,
                     int line) {
    text_t message = {0};
    text_add_format(&message, "got \"%s\", expected %s\"%s\"", actual ? actual : "(null)",
                    whole ? "" : "it to hold ", expected);
    bool passed = actual && (whole ? strcmp(actual, expected) == 0 : !!strstr(actual, expected));
    record(passed, &message, file, line);
}

void unit_check_bytes(hart_bytes_t actual, const char *hex, const char *file, int line) {
    text_t message = {0};
    text_add(&message, "got ");
    text_add_hex(&message, actual.data, actual.length, ' ');
    text_add_format(&message, ", expected %s", hex);
    record(hart_bytes_equal(actual, unit_hex(hex)), &message, file, line);
}

void unit_abandon(const char *condition, const char *file, int line) {
    CU_assertImplementation(CU_FALSE, (unsigned)line, condition, file, "", CU_TRUE);
    abort();
}

int main(int argc, char **argv) {
    signal(SIGPIPE, SIG_IGN);
    if (CU_initialize_registry() != CUE_SUCCESS) {
        return EXIT_FAILURE;
    }
    CU_pSuite suite =
        CU_add_suite_with_setup_and_teardown(argv[0], NULL, NULL, NULL, free_allocations);
    for (size_t i = 0; i < test_count; i++) {
        if (argc < 2 || strstr(tests[i].name, argv[1])) {
            CU_add_test(suite, tests[i].name, tests[i].test);
        }
    }
    CU_basic_set_mode(CU_BRM_NORMAL);
    CU_basic_run_tests();
    bool passed = CU_get_number_of_tests_run() > 0 && CU_get_number_of_failures() == 0;
    CU_cleanup_registry();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
