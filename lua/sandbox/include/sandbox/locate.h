/* Lua values do not remember where they were written, so a mistake in a data file is found again
 * in its text. */
#ifndef SANDBOX_LOCATE_H
#define SANDBOX_LOCATE_H

#include <stddef.h>

/* The line that best matches a path into the table that `source` returns, such as
 * "commands[2].request[1].type". It is 1 if nothing matches. */
unsigned sandbox_locate(const char *source, size_t length, const char *path);

#endif
