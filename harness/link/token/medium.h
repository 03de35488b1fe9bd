/* What carries the characters of a token-passing link: a serial port, or the simulated loop. */
#ifndef LINK_TOKEN_MEDIUM_H
#define LINK_TOKEN_MEDIUM_H

#include "link/exchange.h"

typedef struct {
    int64_t end_ns;
    uint8_t value;
    uint8_t errors;
} medium_char_t;

typedef struct {
    int64_t character_ns;
    int64_t latency_ns; /* how late a character may be handed over */
} medium_timing_t;

typedef struct {
    int64_t (*now)(const void *medium);
    /* LINK_SILENT if no character has come by the deadline, or before an interrupt. */
    link_result_t (*receive)(void *medium, int64_t deadline_ns,
                             const volatile sig_atomic_t *interrupted, medium_char_t *character,
                             problem_t *problem);
    /* Gives the time at which the first character began. */
    bool (*send)(void *medium, const link_request_t *request, int64_t *start_ns,
                 problem_t *problem);
    bool (*has_carrier)(const void *medium); /* NULL if it cannot tell */
    bool (*reopen)(void *medium, problem_t *problem);
    bool (*control)(void *medium, uint64_t address, const char *action, problem_t *problem);
    void (*close)(void *medium);
} medium_operations_t;

/* A master's data link layer on the medium, which it takes over, also on failure. */
link_t *token_link_new(const medium_operations_t *operations, void *medium, medium_timing_t timing,
                       const link_options_t *options, problem_t *problem);

#endif
