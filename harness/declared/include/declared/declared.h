/* What a profile declares about a maker's device, as an extension of the catalogue. */
#ifndef DECLARED_DECLARED_H
#define DECLARED_DECLARED_H

#include "hartcheck/catalogue.h"
#include "support/problem.h"

typedef struct declared declared_t;

/* `profile` is the name of a shipped profile, or a path. */
declared_t *declared_load(const char *profile, problem_t *problem);
void declared_free(declared_t *declared);

/* The device-specific commands and the variables. NULL if `declared` is NULL. */
const hart_extension_t *declared_extension(const declared_t *declared);

/* Every command that the profile says the device implements, standard ones too, in rising order.
 * NULL if the profile does not say. */
const uint16_t *declared_commands(const declared_t *declared, size_t *count);

#endif
