#include "parts.h"

#include "support/clock.h"

#include <stdlib.h>
#include <unistd.h>

/* So that the caller sees a signal that came just before the wait. */
#define LONGEST_WAIT_NS (200 * NS_PER_MS)

static bool open_parts(server_t *server, problem_t *problem) {
    const server_options_t *options = &server->options;
    emu_hartip_options_t hartip = {
        .secure = options->key_file != NULL,
        .epoch_ns = clock_wall_ns(),
        .observer = options->observer,
        .observer_context = options->observer_context,
    };
    server->start_ns = clock_monotonic_ns();
    server->hartip = emu_hartip_create(server->loop, &hartip, problem);
    server->wire = wire_open(server, hartip.epoch_ns);
    if (server->hartip == NULL || server->wire == NULL) {
        return problem_set(problem, "out of memory");
    }
    if (options->key_file != NULL) {
        server->keys = tls_keys_read(options->key_file, problem);
        if (server->keys == NULL) {
            return false;
        }
    }
    if (options->control_path != NULL) {
        server->control = control_open(server, options->control_path, problem);
        return server->control != NULL;
    }
    return true;
}

server_t *server_open(emu_loop_t *loop, const server_options_t *options, problem_t *problem) {
    server_t *server = calloc(1, sizeof *server);
    if (server == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    server->loop = loop;
    server->options = *options;
    if (!open_parts(server, problem)) {
        server_close(server);
        return NULL;
    }
    return server;
}

void server_close(server_t *server) {
    if (server == NULL) {
        return;
    }
    connections_sweep(server, true);
    for (size_t i = 0; i < server->listener_count; i++) {
        close(server->listeners[i].socket);
    }
    control_close(server->control);
    wire_close(server->wire);
    tls_keys_free(server->keys);
    emu_hartip_free(server->hartip);
    free(server);
}

bool server_listen(server_t *server, const char *where, text_t *actual, problem_t *problem) {
    if (address_is_network(where)) {
        return listeners_open(server, where, actual, problem);
    }
    text_add(actual, where);
    const char *pty = text_after(where, "pty:");
    const char *serial = text_after(where, "serial:");
    if (pty != NULL && pty[0] != '\0') {
        return wire_add_pty(server->wire, pty, problem);
    }
    if (serial != NULL && serial[0] != '\0') {
        return wire_add_serial(server->wire, serial, problem);
    }
    return problem_set(
        problem,
        "cannot listen on '%s': give udp://HOST:PORT, tcp://HOST:PORT, pty:PATH or serial:PORT",
        where);
}

void round_watch(round_t *round, int descriptor, short events, ready_handler_t *handler,
                 void *context) {
    round->descriptors[round->count] = (struct pollfd){.fd = descriptor, .events = events};
    round->handlers[round->count] = handler;
    round->contexts[round->count++] = context;
}

void round_wake_by(round_t *round, int64_t due_ns) {
    if (due_ns < round->due_ns) {
        round->due_ns = due_ns;
    }
}

bool server_serve(server_t *server, problem_t *problem) {
    round_t round = {.due_ns = server->now_ns + LONGEST_WAIT_NS};
    control_watch(server->control, &round);
    wire_watch(server->wire, &round);
    connections_watch(server, &round);
    listeners_watch(server, &round);
    round_wake_by(&round, emu_hartip_next_due(server->hartip));

    poll(round.descriptors, round.count, clock_poll_timeout(server->start_ns + round.due_ns));
    server->now_ns = clock_monotonic_ns() - server->start_ns;

    if (!wire_advance(server->wire, problem)) {
        return false;
    }
    /* Before any request, so that one sent after a control line always sees its effect. */
    control_read(server->control);
    for (size_t i = 0; i < round.count; i++) {
        if (round.descriptors[i].revents != 0 && round.handlers[i] != NULL) {
            round.handlers[i](round.contexts[i]);
        }
    }
    emu_hartip_advance(server->hartip, server->now_ns);
    connections_sweep(server, false);
    return emu_loop_check_scripts(server->loop, problem);
}
