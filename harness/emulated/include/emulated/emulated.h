/* Reads the files of profiles and faults, which the emulator cannot do for itself. */
#ifndef EMULATED_EMULATED_H
#define EMULATED_EMULATED_H

#include "emu/loop.h"

typedef struct {
    const char *const *profiles; /* names or paths, one for each device; none means hart7 */
    size_t profile_count;
    const char *const *faults; /* NAME[:ARG]... or a Lua file; every device gets them all */
    size_t fault_count;
} emulated_options_t;

/* The caller frees the loop with emu_loop_free. */
emu_loop_t *emulated_open(const emulated_options_t *options, problem_t *problem);

/* From what follows "emu:" in a target: PROFILE[,profile=PROFILE]...[,fault=NAME]... */
emu_loop_t *emulated_open_target(const char *target, problem_t *problem);

/* A shipped profile by its name, or a file. */
struct emu_profile *emulated_read_profile(const char *name, problem_t *problem);
/* All the shipped faults, with none switched on. */
struct emu_faults *emulated_read_faults(problem_t *problem);

#endif
