/* Whatever does the steps that need hands: the emulator, a lab's Lua file, or a person. */
#ifndef RUNNER_FIXTURE_H
#define RUNNER_FIXTURE_H

#include "script/host.h"

typedef struct fixture fixture_t;

/* Shows the instruction and waits. False if the person would not do it. */
typedef bool fixture_prompt_t(const char *instruction);

/* The file, which may be NULL, is the lab's own code: it has Lua's whole library. A step that it
 * lacks is done by the emulator, else by `prompt` if that is not NULL. */
fixture_t *fixture_open(const char *path, fixture_prompt_t *prompt, problem_t *problem);
void fixture_close(fixture_t *fixture);

bool fixture_can_do(const fixture_t *fixture, const master_t *master, script_step_t step,
                    problem_t *problem);
/* MASTER_ANSWERED once it is done, MASTER_UNSUPPORTED if it was declined (it is then not asked for
 * again), and MASTER_STOPPED if the fixture broke. */
master_outcome_t fixture_do(fixture_t *fixture, const master_t *master, script_step_t step,
                            double value, problem_t *problem);

#endif
