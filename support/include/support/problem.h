/* Why something failed, in a sentence for the user that names the cause and the place. */
#ifndef SUPPORT_PROBLEM_H
#define SUPPORT_PROBLEM_H

#include <stdbool.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

typedef enum {
    PROBLEM_INPUT,  /* bad usage, an unreadable file, a broken script */
    PROBLEM_DEVICE, /* the device could not be reached, was lost, or could not be restored */
} problem_kind_t;

typedef struct {
    problem_kind_t kind;
    char message[1024];
} problem_t;

/* These return false, so that a caller can `return problem_set(...)`. `problem` may be NULL. */
bool problem_set(problem_t *problem, const char *format, ...) PRINTF_LIKE(2);
bool problem_set_device(problem_t *problem, const char *format, ...) PRINTF_LIKE(2);
/* Puts "CONTEXT: " before the message. */
bool problem_prefix(problem_t *problem, const char *format, ...) PRINTF_LIKE(2);

#endif
