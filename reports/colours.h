#ifndef REPORTS_COLOURS_H
#define REPORTS_COLOURS_H

#include "support/text.h"

#define COLOUR_RED "\033[31m"
#define COLOUR_GREEN "\033[32m"
#define COLOUR_YELLOW "\033[33m"
#define COLOUR_BOLD "\033[1m"
#define COLOUR_FAINT "\033[2m"
#define COLOUR_RESET "\033[0m"

static inline void colour_add(text_t *out, bool enabled, const char *colour) {
    if (enabled) {
        text_add(out, colour);
    }
}

#endif
