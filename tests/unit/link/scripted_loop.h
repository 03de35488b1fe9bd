/* A loop with a master on it, whose other stations do exactly what a test says. */
#ifndef TESTS_SCRIPTED_LOOP_H
#define TESTS_SCRIPTED_LOOP_H

#include "master/master.h"
#include "token/medium.h"
#include "unit.h"

#define CT HART_CHARACTER_NS
#define LOOP_START_NS INT64_C(1000000000)
#define LOOP_CAPACITY 8192
#define LOOP_MAX_REQUESTS 512

typedef struct {
    link_t *link;
    master_t *master; /* it has chosen the device 2601000001 */
    int64_t now_ns;

    medium_char_t coming[LOOP_CAPACITY];
    size_t coming_count;
    size_t heard_count;

    /* One for each request, and the last for all that follow. An empty one is silence. */
    const char *const *answers;
    int64_t answer_delay_ns;

    struct {
        int64_t start_ns;
        int64_t end_ns;
        unsigned preambles;
    } requests[LOOP_MAX_REQUESTS];
    size_t request_count;
    uint8_t last_request[MASTER_MAX_REQUEST];
    size_t last_request_length;
} scripted_loop_t;

#define ANSWERS(...) ((const char *const[]){__VA_ARGS__, NULL})

scripted_loop_t *loop_open(link_options_t options, const char *const *answers);
void loop_close(scripted_loop_t *loop);

/* Hex that ends in "cs" gets five preambles and its check byte. Gives the time at which it ends. */
int64_t loop_say(scripted_loop_t *loop, int64_t start_ns, const char *hex);

hart_bytes_t loop_last_request(const scripted_loop_t *loop);

#endif
