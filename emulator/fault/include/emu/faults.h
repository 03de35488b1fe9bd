/* Loading, listing and choosing faults (docs/faults.md). */
#ifndef EMU_FAULTS_H
#define EMU_FAULTS_H

#include "support/problem.h"

#include <stddef.h>

#define EMU_FAULT_MAX_ARGUMENTS 8

typedef struct emu_faults emu_faults_t;

typedef struct {
    const char *name; /* of the file, for messages */
    const char *text;
    size_t length;
} emu_script_t;

/* The two scripts are those of emulator/faults/runtime. */
emu_faults_t *emu_faults_create(const emu_script_t *messages, const emu_script_t *engine,
                                problem_t *problem);
void emu_faults_free(emu_faults_t *faults);

/* Learns the faults of a file, and with `activate` switches them all on. */
bool emu_faults_load(emu_faults_t *faults, const emu_script_t *file, bool activate,
                     problem_t *problem);
/* Switches on NAME[:ARG]..., outside those that are on already. */
bool emu_faults_activate(emu_faults_t *faults, const char *name, problem_t *problem);

/* Its strings hold during the visit. */
typedef struct {
    const char *name;
    const char *description; /* with the default arguments filled in */
    const char *profile;
    const char *link; /* "any", "wire" or "hart-ip" */
    bool warns;
    bool visible; /* a recording alone can prove it */
    size_t argument_count;
    const char *argument_names[EMU_FAULT_MAX_ARGUMENTS];
    const char *argument_defaults[EMU_FAULT_MAX_ARGUMENTS];
} emu_fault_info_t;

typedef void emu_fault_visitor_t(void *context, const emu_fault_info_t *info);
/* In order of name. */
bool emu_faults_list(emu_faults_t *faults, emu_fault_visitor_t *visit, void *context,
                     problem_t *problem);

#endif
