#include "backend.h"
#include "driver.h"
#include "marks.h"

#include "support/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <termios.h>

#define BITS_PER_CHARACTER 11
#define DEFAULT_RTS_LEAD_NS (5 * NS_PER_MS)
#define DEFAULT_RTS_HOLD_NS (3 * NS_PER_MS)
#define WRITE_TIMEOUT_NS (5 * NS_PER_SECOND)
#define CHUNK 1024

/* Each allows for the scheduler too. Behind a pseudo-terminal is a program that it may hold up. */
static const int64_t default_latency_ms[] = {
    [PORT_KIND_UART] = 10,
    [PORT_KIND_USB] = 25,
    [PORT_KIND_PSEUDO_TERMINAL] = 150,
    [PORT_KIND_OTHER] = 150,
};

struct port {
    char path[LINK_MAX_TARGET];
    port_options_t options;
    port_traits_t traits;
    driver_t driver;
    marks_t marks;
};

static bool explain_refusal(const char *path, problem_t *problem) {
    switch (errno) {
    case ENOENT:
    case ENODEV:
    case ENXIO:
        return problem_set_device(
            problem, "there is no serial port %s: is it plugged in? See 'hartcheck list ports'",
            path);
    case EACCES:
    case EPERM:
        return problem_set_device(problem,
                                  "no permission to open %s: join the dialout group (sudo usermod "
                                  "-aG dialout $USER) and log in again",
                                  path);
    case EBUSY:
    case EWOULDBLOCK:
        return problem_set_device(problem, "%s is busy: another program is using it", path);
    case ENOTTY:
    case EISDIR:
        return problem_set(problem, "%s is not a serial port", path);
    default:
        return problem_set_device(problem, "cannot open %s: %s", path, strerror(errno));
    }
}

static bool open_driver(port_t *port, problem_t *problem) {
    const char *path = port->path;
    bool receive_only = port->options.receive_only;
    if (!driver_is_pseudo_terminal(path)) {
        if (driver_open_library(&port->driver, path, receive_only)) {
            return true;
        }
        if (errno == EBUSY || errno == EWOULDBLOCK || errno == EACCES) {
            return explain_refusal(path, problem);
        }
    }
    return driver_open_terminal(&port->driver, path, receive_only) ||
           explain_refusal(path, problem);
}

static bool set_up(port_t *port, problem_t *problem) {
    driver_t *driver = &port->driver;
    /* Two readers would each get some of the characters. */
    if (flock(driver->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        return explain_refusal(port->path, problem);
    }
    fcntl(driver->descriptor, F_SETFD, FD_CLOEXEC);
    if (!driver->operations->configure(driver, port->options.baud)) {
        return problem_set_device(problem, "cannot set %s to %u bit/s with odd parity: %s",
                                  port->path, port->options.baud, strerror(errno));
    }
    if (port->options.rts && !driver->operations->set_rts(driver, false)) {
        return problem_set_device(
            problem, "%s has no RTS line to key a modem with: leave out --rts", port->path);
    }
    bool is_pseudo = driver->kind == PORT_KIND_PSEUDO_TERMINAL;
    port->traits = (port_traits_t){
        .pseudo_terminal = is_pseudo,
        .marks_errors = !is_pseudo && marks_enable(&port->marks, driver->descriptor),
        /* An adapter takes so long to change parity that it would leave a gap. */
        .makes_parity_errors = driver->kind == PORT_KIND_UART,
        .lead_ns = port->options.rts ? port->options.rts_lead_ns : 0,
        .character_ns =
            (BITS_PER_CHARACTER * NS_PER_SECOND + port->options.baud - 1) / port->options.baud,
        .latency_ns = port->options.latency_ns != 0 ? port->options.latency_ns
                                                    : default_latency_ms[driver->kind] * NS_PER_MS,
    };
    /* What came earlier was read with other settings. A pseudo-terminal keeps it for a sniffer. */
    if (!is_pseudo || !port->options.receive_only) {
        tcflush(driver->descriptor, TCIFLUSH);
    }
    return true;
}

static port_options_t with_defaults(port_options_t options) {
    options.baud = options.baud != 0 ? options.baud : PORT_DEFAULT_BAUD;
    options.rts_lead_ns = options.rts_lead_ns != 0 ? options.rts_lead_ns : DEFAULT_RTS_LEAD_NS;
    options.rts_hold_ns = options.rts_hold_ns != 0 ? options.rts_hold_ns : DEFAULT_RTS_HOLD_NS;
    return options;
}

port_t *port_open(const char *path, const port_options_t *options, problem_t *problem) {
    if (path[0] == '\0') {
        problem_set(problem, "serial: needs a port, as in serial:/dev/ttyUSB0");
        return NULL;
    }
    port_t *port = calloc(1, sizeof *port);
    if (port == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    snprintf(port->path, sizeof port->path, "%s", path);
    port->options = with_defaults(*options);
    if (!open_driver(port, problem)) {
        free(port);
        return NULL;
    }
    if (!set_up(port, problem)) {
        port_close(port);
        return NULL;
    }
    return port;
}

void port_close(port_t *port) {
    if (port != NULL) {
        port->driver.operations->close(&port->driver);
        free(port);
    }
}

const port_traits_t *port_traits(const port_t *port) {
    return &port->traits;
}

int port_descriptor(const port_t *port) {
    return port->driver.descriptor;
}

static bool explain_loss(const port_t *port, problem_t *problem) {
    const char *cause = errno != EIO && errno != ENXIO && errno != ENODEV ? strerror(errno)
                        : port->traits.pseudo_terminal ? "its other end was closed"
                                                       : "was it unplugged?";
    return problem_set_device(problem, "lost the serial port %s: %s", port->path, cause);
}

static bool has_hung_up(const port_t *port) {
    struct pollfd watched = {.fd = port->driver.descriptor};
    if (poll(&watched, 1, 0) <= 0) {
        return false;
    }
    errno = EIO;
    return true;
}

bool port_read(port_t *port, port_char_t *characters, size_t capacity, size_t *count,
               problem_t *problem) {
    uint8_t bytes[CHUNK];
    *count = 0;
    ssize_t length =
        port->driver.operations->read(&port->driver, bytes, capacity < CHUNK ? capacity : CHUNK);
    if (length < 0 || (length == 0 && has_hung_up(port))) {
        return explain_loss(port, problem);
    }
    if (port->traits.marks_errors) {
        *count = marks_decode(&port->marks, port->driver.descriptor,
                              (hart_bytes_t){bytes, (size_t)length}, characters);
        return true;
    }
    for (; *count < (size_t)length; ++*count) {
        characters[*count] = (port_char_t){.value = bytes[*count]};
    }
    return true;
}

static bool write_all(port_t *port, const uint8_t *bytes, size_t count) {
    int64_t deadline_ns = link_real_time() + WRITE_TIMEOUT_NS;
    while (count > 0) {
        ssize_t written = port->driver.operations->write(&port->driver, bytes, count);
        if (written < 0) {
            return false;
        }
        if (written == 0 && (!link_await(port->driver.descriptor, POLLOUT, deadline_ns, NULL) ||
                             link_real_time() >= deadline_ns)) {
            errno = ETIMEDOUT;
            return false;
        }
        bytes += written;
        count -= (size_t)written;
    }
    return true;
}

static bool has_wrong_parity(const port_t *port, const port_char_t *character) {
    return port->traits.makes_parity_errors && (character->errors & HART_CHAR_PARITY) != 0;
}

/* How many characters can leave in one piece. */
static size_t run_length(const port_t *port, const port_char_t *characters, size_t count) {
    size_t length = 1;
    while (length < count && length < CHUNK && characters[length].gap_ns == 0 &&
           has_wrong_parity(port, &characters[length]) == has_wrong_parity(port, characters)) {
        length++;
    }
    return length;
}

/* A USB adapter calls itself drained while it still holds characters, so the clock decides too. */
static bool write_and_wait(port_t *port, const port_char_t *characters, size_t count,
                           bool is_last) {
    uint8_t bytes[CHUNK];
    for (size_t i = 0; i < count; i++) {
        bytes[i] = characters[i].value;
    }
    int64_t end_ns = link_real_time() + (int64_t)count * port->traits.character_ns;
    if (!write_all(port, bytes, count)) {
        return false;
    }
    if (port->traits.pseudo_terminal && is_last) {
        return true;
    }
    if (!port->traits.pseudo_terminal && !port->driver.operations->drain(&port->driver)) {
        return false;
    }
    clock_sleep_ns(later(end_ns - link_real_time(), 0));
    return true;
}

static bool send_characters(port_t *port, const port_char_t *characters, size_t count) {
    driver_t *driver = &port->driver;
    while (count > 0) {
        size_t length = run_length(port, characters, count);
        bool is_spoiled = has_wrong_parity(port, characters);
        if (characters->gap_ns > 0) {
            clock_sleep_ns(characters->gap_ns);
        }
        if ((is_spoiled && !driver->operations->set_odd_parity(driver, false)) ||
            !write_and_wait(port, characters, length, length == count) ||
            (is_spoiled && !driver->operations->set_odd_parity(driver, true))) {
            return false;
        }
        characters += length;
        count -= length;
    }
    return true;
}

static bool send_keyed(port_t *port, const port_char_t *characters, size_t count) {
    driver_t *driver = &port->driver;
    if (!driver->operations->set_rts(driver, true)) {
        return false;
    }
    clock_sleep_ns(port->options.rts_lead_ns);
    bool was_sent = send_characters(port, characters, count);
    int cause = errno;
    clock_sleep_ns(port->options.rts_hold_ns);
    /* Released after a failure too: a carrier that stays on silences the whole loop. */
    if (!driver->operations->set_rts(driver, false)) {
        return false;
    }
    errno = cause;
    return was_sent;
}

bool port_send(port_t *port, const port_char_t *characters, size_t count, problem_t *problem) {
    if (port->options.receive_only) {
        return problem_set(problem, "%s was opened only to listen", port->path);
    }
    bool was_sent = port->options.rts ? send_keyed(port, characters, count)
                                      : send_characters(port, characters, count);
    return was_sent || explain_loss(port, problem);
}
