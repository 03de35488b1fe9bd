/* The emulator in this process, on a simulated 1200 bit/s loop. */
#include "backend.h"
#include "token/medium.h"

#include "emulated/emulated.h"
#include "support/clock.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    emu_loop_t *loop;
    int64_t epoch_ns; /* the time of day at which the loop's clock was 0 */
} simulated_t;

static int64_t simulated_now(const void *medium) {
    const simulated_t *simulated = medium;
    return simulated->epoch_ns + emu_loop_now(simulated->loop);
}

static link_result_t simulated_receive(void *medium, int64_t deadline_ns,
                                       const volatile sig_atomic_t *interrupted,
                                       medium_char_t *character, problem_t *problem) {
    (void)interrupted;
    simulated_t *simulated = medium;
    emu_character_t sent;
    deadline_ns = later(deadline_ns, simulated_now(simulated));
    bool has_come = emu_loop_receive(simulated->loop, deadline_ns - simulated->epoch_ns, &sent);
    if (!emu_loop_check_scripts(simulated->loop, problem)) {
        return LINK_LOST;
    }
    if (!has_come) {
        return LINK_SILENT;
    }
    *character = (medium_char_t){simulated->epoch_ns + sent.end_ns, sent.value, sent.errors};
    return LINK_OK;
}

static bool simulated_send(void *medium, const link_request_t *request, int64_t *start_ns,
                           problem_t *problem) {
    (void)problem;
    simulated_t *simulated = medium;
    *start_ns = simulated_now(simulated);
    for (size_t i = 0; i < request->character_count; i++) {
        const port_char_t *character = &request->characters[i];
        emu_character_t sent = {
            .end_ns = emu_loop_now(simulated->loop) + character->gap_ns + HART_CHARACTER_NS,
            .value = character->value,
            .errors = character->errors & (HART_CHAR_PARITY | HART_CHAR_FRAMING),
        };
        emu_loop_send(simulated->loop, sent);
    }
    return true;
}

static bool simulated_has_carrier(const void *medium) {
    const simulated_t *simulated = medium;
    return emu_loop_has_carrier(simulated->loop);
}

static bool simulated_reopen(void *medium, problem_t *problem) {
    (void)medium;
    (void)problem;
    return true;
}

static bool simulated_control(void *medium, uint64_t address, const char *action,
                              problem_t *problem) {
    simulated_t *simulated = medium;
    return emu_loop_control(simulated->loop, emu_loop_find(simulated->loop, address), action,
                            problem);
}

static void simulated_close(void *medium) {
    simulated_t *simulated = medium;
    emu_loop_free(simulated->loop);
    free(simulated);
}

static const medium_operations_t simulated_operations = {
    .now = simulated_now,
    .receive = simulated_receive,
    .send = simulated_send,
    .has_carrier = simulated_has_carrier,
    .reopen = simulated_reopen,
    .control = simulated_control,
    .close = simulated_close,
};

link_t *simulated_link_open(const char *profiles, const link_options_t *options,
                            problem_t *problem) {
    simulated_t *simulated = malloc(sizeof *simulated);
    if (simulated == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    simulated->epoch_ns = clock_wall_ns() / NS_PER_SECOND * NS_PER_SECOND;
    simulated->loop = emulated_open_target(profiles, problem);
    if (simulated->loop == NULL) {
        free(simulated);
        return NULL;
    }
    medium_timing_t timing = {.character_ns = HART_CHARACTER_NS};
    link_t *link = token_link_new(&simulated_operations, simulated, timing, options, problem);
    if (link != NULL) {
        link->abilities.parity_errors = true;
        link->abilities.framing_errors = true;
        link->abilities.gaps = true;
        link->abilities.sees_errors = true;
        link->abilities.emulator = true;
        snprintf(link->description, sizeof link->description, "the simulated loop emu:%s",
                 profiles);
        link->advice = "the addresses and tags in the profile, and the faults";
    }
    return link;
}
