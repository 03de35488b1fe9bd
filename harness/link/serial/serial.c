/* A serial port as the medium of a token-passing link. */
#include "backend.h"
#include "echo.h"

#include "support/text.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>

#define QUEUE_CAPACITY 2048
/* Beyond the adapter's latency, an echo may take this long to be complete. */
#define ECHO_DELAY_CHARACTERS 4

typedef struct {
    char path[LINK_MAX_TARGET];
    port_options_t options;
    port_t *port; /* NULL once it is lost */
    port_traits_t traits;

    medium_char_t queue[QUEUE_CAPACITY];
    size_t first;
    size_t count;
    int64_t last_end_ns;

    uint8_t echo[2 * LINK_MAX_ANSWER];
    size_t echo_length; /* 0 unless an echo may still come */
    int64_t echo_deadline_ns;
} serial_t;

static int64_t serial_now(const void *medium) {
    (void)medium;
    return link_real_time();
}

static void close_port(serial_t *serial) {
    port_close(serial->port);
    serial->port = NULL;
}

static bool check_open(const serial_t *serial, problem_t *problem) {
    return serial->port != NULL || problem_set_device(problem, "%s has gone", serial->path);
}

/* A batch is taken to have arrived back to back, and to have ended just now. */
static bool fill_queue(serial_t *serial, problem_t *problem) {
    memmove(serial->queue, serial->queue + serial->first, serial->count * sizeof serial->queue[0]);
    serial->first = 0;
    port_char_t batch[QUEUE_CAPACITY];
    size_t count = 0;
    if (!port_read(serial->port, batch, QUEUE_CAPACITY - serial->count, &count, problem)) {
        close_port(serial);
        return false;
    }
    int64_t now_ns = link_real_time();
    for (size_t i = 0; i < count; i++) {
        int64_t end_ns = now_ns - (int64_t)(count - 1 - i) * serial->traits.character_ns;
        serial->last_end_ns = later(serial->last_end_ns, end_ns);
        serial->queue[serial->count++] =
            (medium_char_t){serial->last_end_ns, batch[i].value, batch[i].errors};
    }
    return true;
}

static void drop_echo(serial_t *serial) {
    size_t length = 0;
    echo_match_t match = echo_match((hart_bytes_t){serial->echo, serial->echo_length},
                                    serial->queue + serial->first, serial->count, &length);
    if (match != ECHO_POSSIBLE || serial->count == QUEUE_CAPACITY ||
        link_real_time() >= serial->echo_deadline_ns) {
        serial->first += length;
        serial->count -= length;
        serial->echo_length = 0;
    }
}

static link_result_t serial_receive(void *medium, int64_t deadline_ns,
                                    const volatile sig_atomic_t *interrupted,
                                    medium_char_t *character, problem_t *problem) {
    serial_t *serial = medium;
    while (serial->count == 0 || serial->echo_length > 0) {
        if (!check_open(serial, problem)) {
            return LINK_LOST;
        }
        bool awaits_echo = serial->echo_length > 0 && serial->echo_deadline_ns < deadline_ns;
        int64_t until_ns = awaits_echo ? serial->echo_deadline_ns : deadline_ns;
        if (link_await(port_descriptor(serial->port), POLLIN, until_ns, interrupted)) {
            if (!fill_queue(serial, problem)) {
                return LINK_LOST;
            }
        } else if (!awaits_echo || link_real_time() < until_ns) {
            return LINK_SILENT;
        }
        if (serial->echo_length > 0) {
            drop_echo(serial);
        }
    }
    *character = serial->queue[serial->first++];
    serial->count--;
    return LINK_OK;
}

static void expect_echo(serial_t *serial, const link_request_t *request, int64_t start_ns) {
    hart_writer_t echo = hart_writer_on(serial->echo, sizeof serial->echo);
    int64_t end_ns = start_ns;
    for (size_t i = 0; i < request->character_count; i++) {
        end_ns += request->characters[i].gap_ns + serial->traits.character_ns;
        if (i >= request->frame_at) {
            hart_put_u8(&echo, request->characters[i].value);
        }
    }
    serial->echo_length = echo.length;
    serial->echo_deadline_ns = later(end_ns, link_real_time()) + serial->traits.latency_ns +
                               ECHO_DELAY_CHARACTERS * serial->traits.character_ns;
}

static bool serial_send(void *medium, const link_request_t *request, int64_t *start_ns,
                        problem_t *problem) {
    serial_t *serial = medium;
    if (!check_open(serial, problem)) {
        return false;
    }
    *start_ns = link_real_time() + serial->traits.lead_ns;
    serial->last_end_ns = *start_ns + serial->traits.character_ns;
    if (!port_send(serial->port, request->characters, request->character_count, problem)) {
        close_port(serial);
        return false;
    }
    expect_echo(serial, request, *start_ns);
    return true;
}

static bool serial_reopen(void *medium, problem_t *problem) {
    serial_t *serial = medium;
    /* Closing a good port would drop DTR, which may power the modem. */
    if (serial->port != NULL) {
        return true;
    }
    serial->port = port_open(serial->path, &serial->options, problem);
    if (serial->port == NULL) {
        return false;
    }
    serial->traits = *port_traits(serial->port);
    serial->count = 0;
    serial->echo_length = 0;
    return true;
}

static void serial_close(void *medium) {
    close_port(medium);
    free(medium);
}

static const medium_operations_t serial_operations = {
    .now = serial_now,
    .receive = serial_receive,
    .send = serial_send,
    .reopen = serial_reopen,
    .close = serial_close,
};

static void describe(link_t *link, const char *path, const port_traits_t *traits) {
    const port_options_t *options = &link->options.port;
    /* Whatever is behind a pseudo-terminal may batch a gap away. */
    link->abilities.gaps = !traits->pseudo_terminal;
    link->abilities.parity_errors = traits->makes_parity_errors;
    link->abilities.sees_errors = traits->marks_errors;
    snprintf(link->description, sizeof link->description, "%s at %u bit/s, %s, %s", path,
             options->baud != 0 ? options->baud : PORT_DEFAULT_BAUD,
             traits->pseudo_terminal ? "a pseudo-terminal with no parity" : "odd parity",
             options->rts ? "keyed with RTS" : "no RTS keying");
    link->advice =
        traits->pseudo_terminal
            ? "that a program is serving the other end"
            : "that the device has power, that the loop has 230 to 600 ohms, that the modem is across the device or the resistor, and --rts for an RS-232 modem";
}

link_t *serial_link_open(const char *path, const link_options_t *options, problem_t *problem) {
    serial_t *serial = calloc(1, sizeof *serial);
    if (serial == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    snprintf(serial->path, sizeof serial->path, "%s", path);
    serial->options = options->port;
    if (!serial_reopen(serial, problem)) {
        free(serial);
        return NULL;
    }
    port_traits_t traits = serial->traits;
    medium_timing_t timing = {traits.character_ns, traits.latency_ns};
    link_t *link = token_link_new(&serial_operations, serial, timing, options, problem);
    if (link != NULL) {
        describe(link, path, &traits);
    }
    return link;
}
