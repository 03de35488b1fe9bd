/* A stand-in for libserialport that notes each call. Its functions take the place of the library's
 * in this program, and its port is one end of a pseudo-terminal. */
#ifndef TESTS_STAND_IN_H
#define TESTS_STAND_IN_H

#include "support/text.h"

#include <libserialport.h>

#define STAND_IN_PORT "/nonexistent/ttyHART0"

typedef struct sp_port {
    enum sp_transport transport;
    int open_error;  /* an errno, or 0 */
    int write_error; /* likewise, and reading fails too */
    bool lacks_modem_lines;
    const char *incoming; /* hex, as the terminal driver would hand it over */

    text_t calls;
    int64_t keyed_ns;
    int64_t written_ns;
    int64_t released_ns;
    int descriptor;
    int other_end;
} stand_in_t;

extern stand_in_t stand_in;

#endif
