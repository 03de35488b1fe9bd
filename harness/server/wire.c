/* Joins serial ports and pseudo-terminals to the emulated loop.
 *
 * A real port takes its own time over each character. A pseudo-terminal takes none, so here its
 * characters are paced to 1200 bit/s in both directions, and a master's timers work as on a wire.
 */
#include "parts.h"
#include "pty.h"
#include "transmitter.h"

#include "hartcheck/frame.h"
#include "support/clock.h"

#include <stdlib.h>
#include <unistd.h>

#define QUEUE_SIZE 1024
/* A process may be this late with its next character through no fault of its own. */
#define GAP_TOLERANCE_NS (30 * NS_PER_MS)
/* Opening a pseudo-terminal wakes nobody, so one without a client is looked at this often. */
#define ATTACH_INTERVAL_NS (10 * NS_PER_MS)

typedef struct {
    int descriptor;
    const char *link_path;      /* of a pseudo-terminal that we made */
    port_t *port;               /* of a port that we opened */
    transmitter_t *transmitter; /* of a real one */
    bool attached;
} tap_t;

typedef struct {
    emu_character_t character;
    const tap_t *source;
} queued_t;

struct wire {
    server_t *server;
    int64_t epoch_ns;
    tap_t taps[MAX_PORTS];
    size_t tap_count;

    /* What masters have written, and the loop has not yet carried. */
    queued_t queue[QUEUE_SIZE];
    size_t queue_start;
    size_t queue_length;
    int64_t queue_end_ns;
};

static void start_transmitters(void *context, const emu_character_t *characters, size_t count) {
    wire_t *wire = context;
    for (size_t i = 0; i < wire->tap_count; i++) {
        if (wire->taps[i].transmitter != NULL) {
            transmitter_send(wire->taps[i].transmitter, characters, count);
        }
    }
}

wire_t *wire_open(server_t *server, int64_t epoch_ns) {
    wire_t *wire = calloc(1, sizeof *wire);
    if (wire != NULL) {
        wire->server = server;
        wire->epoch_ns = epoch_ns;
        emu_loop_watch(server->loop, start_transmitters, wire);
    }
    return wire;
}

void wire_close(wire_t *wire) {
    for (size_t i = 0; wire != NULL && i < wire->tap_count; i++) {
        const tap_t *tap = &wire->taps[i];
        if (tap->transmitter != NULL) {
            transmitter_stop(tap->transmitter);
        }
        if (tap->port != NULL) {
            port_close(tap->port);
        } else {
            pty_close(tap->descriptor, tap->link_path);
        }
    }
    free(wire);
}

static bool check_room(const wire_t *wire, problem_t *problem) {
    return wire->tap_count < MAX_PORTS ||
           problem_set(problem, "at most %d serial ports and pseudo-terminals can be served",
                       MAX_PORTS);
}

static tap_t *add_tap(wire_t *wire, tap_t tap, int64_t latency_ns) {
    const server_t *server = wire->server;
    emu_loop_tolerate_gaps(server->loop, GAP_TOLERANCE_NS + latency_ns);
    emu_loop_observe(server->loop, server->options.observer, server->options.observer_context,
                     wire->epoch_ns);
    wire->taps[wire->tap_count] = tap;
    return &wire->taps[wire->tap_count++];
}

bool wire_add_pty(wire_t *wire, const char *path, problem_t *problem) {
    int descriptor = check_room(wire, problem) ? pty_open(path, problem) : -1;
    if (descriptor >= 0) {
        add_tap(wire, (tap_t){.descriptor = descriptor, .link_path = path}, 0);
    }
    return descriptor >= 0;
}

bool wire_add_serial(wire_t *wire, const char *path, problem_t *problem) {
    const port_options_t *options = &wire->server->options.port;
    if (options->baud != 0 && options->baud != PORT_DEFAULT_BAUD) {
        return problem_set(problem, "the emulator runs at %d bit/s only", PORT_DEFAULT_BAUD);
    }
    port_t *port = check_room(wire, problem) ? port_open(path, options, problem) : NULL;
    if (port == NULL) {
        return false;
    }
    const port_traits_t *traits = port_traits(port);
    descriptor_prepare(port_descriptor(port));
    tap_t *tap =
        add_tap(wire, (tap_t){.descriptor = port_descriptor(port), .port = port, .attached = true},
                traits->pseudo_terminal ? 0 : traits->latency_ns);
    if (traits->pseudo_terminal) {
        return true;
    }
    tap->transmitter = transmitter_start(port, problem);
    return tap->transmitter != NULL;
}

static const queued_t *queue_head(const wire_t *wire) {
    return wire->queue_length > 0 ? &wire->queue[wire->queue_start] : NULL;
}

static int64_t start_of(const queued_t *queued) {
    return queued->character.end_ns - HART_CHARACTER_NS;
}

void wire_watch(wire_t *wire, round_t *round) {
    for (size_t i = 0; i < wire->tap_count; i++) {
        if (!wire->taps[i].attached) {
            round_wake_by(round, wire->server->now_ns + ATTACH_INTERVAL_NS);
        } else if (wire->queue_length < QUEUE_SIZE) {
            round_watch(round, wire->taps[i].descriptor, POLLIN, NULL, NULL);
        }
        round_wake_by(round, emu_loop_next_due(wire->server->loop));
    }
    if (queue_head(wire) != NULL) {
        round_wake_by(round, start_of(queue_head(wire)));
    }
}

static void enqueue(wire_t *wire, const tap_t *tap, port_char_t received) {
    int64_t now_ns = wire->server->now_ns;
    if (tap->transmitter != NULL && transmitter_is_echo(tap->transmitter, now_ns)) {
        return;
    }
    int64_t time_ns = wire->queue_end_ns > now_ns ? wire->queue_end_ns : now_ns;
    wire->queue_end_ns = tap->transmitter != NULL ? time_ns : time_ns + HART_CHARACTER_NS;
    wire->queue[(wire->queue_start + wire->queue_length++) % QUEUE_SIZE] =
        (queued_t){{wire->queue_end_ns, received.value, received.errors}, tap};
}

static bool read_tap(wire_t *wire, tap_t *tap, problem_t *problem) {
    size_t room = QUEUE_SIZE - wire->queue_length;
    if (tap->port == NULL) {
        uint8_t bytes[QUEUE_SIZE];
        bool was_attached = tap->attached;
        tap->attached = pty_is_attached(tap->descriptor);
        if (was_attached && !tap->attached) {
            pty_discard_unread(tap->descriptor);
        }
        ssize_t count = read(tap->descriptor, bytes, room);
        for (ssize_t i = 0; i < count; i++) {
            enqueue(wire, tap, (port_char_t){.value = bytes[i]});
        }
        return true;
    }
    port_char_t characters[QUEUE_SIZE];
    size_t count = 0;
    if (room > 0 && !port_read(tap->port, characters, room, &count, problem)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        enqueue(wire, tap, characters[i]);
    }
    return true;
}

/* Every pseudo-terminal but the sender's hears it. One that is full loses it, as a UART would. */
static void deliver(const wire_t *wire, uint8_t value, const tap_t *source) {
    for (const tap_t *tap = wire->taps; tap < wire->taps + wire->tap_count; tap++) {
        if (tap != source && tap->attached && tap->transmitter == NULL) {
            ssize_t written = write(tap->descriptor, &value, 1);
            (void)written;
        }
    }
}

static void deliver_until(const wire_t *wire, int64_t time_ns) {
    emu_character_t character;
    while (emu_loop_receive(wire->server->loop, time_ns, &character)) {
        deliver(wire, character.value, NULL);
    }
}

bool wire_advance(wire_t *wire, problem_t *problem) {
    for (size_t i = 0; i < wire->tap_count; i++) {
        if (!read_tap(wire, &wire->taps[i], problem)) {
            return false;
        }
    }
    int64_t now_ns = wire->server->now_ns;
    for (const queued_t *head; (head = queue_head(wire)) != NULL && start_of(head) <= now_ns;) {
        deliver_until(wire, start_of(head));
        emu_loop_send(wire->server->loop, head->character);
        deliver(wire, head->character.value, head->source);
        wire->queue_start = (wire->queue_start + 1) % QUEUE_SIZE;
        wire->queue_length--;
    }
    deliver_until(wire, now_ns);
    return true;
}
