/* Undoes the PARMRK encoding, by which a terminal driver marks damaged characters: FF 00 comes
 * before one, and a real FF is doubled. */
#ifndef LINK_SERIAL_MARKS_H
#define LINK_SERIAL_MARKS_H

#include "link/port.h"

/* Start from all zeros. A mark may be split between two reads. */
typedef struct {
    unsigned held; /* bytes of a mark */
    int framing_errors;
} marks_t;

/* False if the port cannot mark errors. */
bool marks_enable(marks_t *marks, int descriptor);

/* Writes at most `bytes.length` characters, and returns how many. */
size_t marks_decode(marks_t *marks, int descriptor, hart_bytes_t bytes, port_char_t *characters);

#endif
