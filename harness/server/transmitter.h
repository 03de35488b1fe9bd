/* Sends on a real serial port from a thread of its own. Keying a modem means waiting for the last
 * stop bit, and the other clients must be served meanwhile. */
#ifndef SERVER_TRANSMITTER_H
#define SERVER_TRANSMITTER_H

#include "emu/loop.h"
#include "link/port.h"

typedef struct transmitter transmitter_t;

transmitter_t *transmitter_start(port_t *port, problem_t *problem);
/* Finishes what has been handed over. */
void transmitter_stop(transmitter_t *transmitter);

void transmitter_send(transmitter_t *transmitter, const emu_character_t *characters, size_t count);
/* Call it for each character received: some modems return what they send. */
bool transmitter_is_echo(transmitter_t *transmitter, int64_t now_ns);

#endif
