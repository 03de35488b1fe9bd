/* A saved clock goes on running. Values are requests of command 89. */
#ifndef RUNNER_DEVICE_CLOCK_H
#define RUNNER_DEVICE_CLOCK_H

#include "snapshot.h"

/* Writes the value that the saved clock would show by now. */
void device_clock_advance(hart_writer_t *writer, const saved_t *saved, int64_t now_ns);
bool device_clock_agrees(const saved_t *saved, hart_bytes_t present, int64_t now_ns);

#endif
