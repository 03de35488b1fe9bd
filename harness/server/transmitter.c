#include "transmitter.h"

#include "hartcheck/frame.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

struct transmitter {
    port_t *port;
    pthread_t thread;
    int queue[2]; /* one packet for each transmission: written at 0, read at 1 */

    int64_t busy_until_ns;
    size_t echo_owed;
    bool echoes; /* something came in while the last transmission was going out */
};

static void *send_all(void *context) {
    transmitter_t *transmitter = context;
    port_char_t characters[EMU_LOOP_MAX_TRANSMISSION];
    ssize_t size;
    do {
        size = recv(transmitter->queue[1], characters, sizeof characters, 0);
        /* A port that has gone is noticed by its reader. */
        if (size > 0) {
            port_send(transmitter->port, characters, (size_t)size / sizeof characters[0], NULL);
        }
    } while (size > 0 || (size < 0 && errno == EINTR));
    return NULL;
}

transmitter_t *transmitter_start(port_t *port, problem_t *problem) {
    transmitter_t *transmitter = calloc(1, sizeof *transmitter);
    if (transmitter != NULL && socketpair(AF_UNIX, SOCK_SEQPACKET, 0, transmitter->queue) == 0) {
        transmitter->port = port;
        if (pthread_create(&transmitter->thread, NULL, send_all, transmitter) == 0) {
            return transmitter;
        }
        close(transmitter->queue[0]);
        close(transmitter->queue[1]);
    }
    free(transmitter);
    problem_set(problem, "cannot start a thread to send on the serial port");
    return NULL;
}

void transmitter_stop(transmitter_t *transmitter) {
    close(transmitter->queue[0]);
    pthread_join(transmitter->thread, NULL);
    close(transmitter->queue[1]);
    free(transmitter);
}

void transmitter_send(transmitter_t *transmitter, const emu_character_t *characters, size_t count) {
    port_char_t packet[EMU_LOOP_MAX_TRANSMISSION] = {0};
    for (size_t i = 0; i < count; i++) {
        packet[i].value = characters[i].value;
        packet[i].errors = characters[i].errors;
        packet[i].gap_ns =
            i > 0 ? characters[i].end_ns - characters[i - 1].end_ns - HART_CHARACTER_NS : 0;
    }
    send(transmitter->queue[0], packet, count * sizeof packet[0], MSG_DONTWAIT | MSG_NOSIGNAL);

    /* The echo of an answer may still be arriving when the burst message behind it begins. */
    bool follows_on = characters[0].end_ns - HART_CHARACTER_NS <= transmitter->busy_until_ns;
    transmitter->echo_owed = count + (follows_on ? transmitter->echo_owed : 0);
    transmitter->echoes &= follows_on;
    transmitter->busy_until_ns = characters[count - 1].end_ns;
}

bool transmitter_is_echo(transmitter_t *transmitter, int64_t now_ns) {
    transmitter->echoes |= now_ns < transmitter->busy_until_ns;
    if (!transmitter->echoes || transmitter->echo_owed == 0) {
        return false;
    }
    transmitter->echo_owed--;
    return true;
}
