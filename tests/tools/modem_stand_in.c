/* modem_stand_in DEVICE_PORT HOST_PORT
 *
 * A modem with every bad habit, between an emulator's pseudo-terminal and a new one at HOST_PORT.
 * It echoes the host, puts a false character before each carrier and a dribble byte after it, and
 * hands everything over in batches, as a USB adapter does. */
#include "hartcheck/frame.h"
#include "link/port.h"
#include "support/clock.h"
#include "support/text.h"

#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

#define BATCH_NS (16 * NS_PER_MS)
#define CAPACITY 1024

typedef struct {
    int host;
    port_t *device;
    text_t echo;
    int64_t echo_due_ns;
    uint8_t frame[CAPACITY]; /* what has come from the device since its delimiter */
    size_t frame_length;
    bool has_carrier;
} modem_t;

static int open_host_port(const char *path) {
    int host = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    if (host < 0 || grantpt(host) != 0 || unlockpt(host) != 0) {
        return -1;
    }
    /* It stays open, so that the port outlives each host. */
    int other_end = open(ptsname(host), O_RDWR | O_NOCTTY);
    struct termios settings;
    if (tcgetattr(other_end, &settings) != 0) {
        return -1;
    }
    cfmakeraw(&settings);
    return tcsetattr(other_end, TCSANOW, &settings) == 0 && symlink(ptsname(host), path) == 0 ? host
                                                                                              : -1;
}

static bool pass_request(modem_t *modem) {
    uint8_t bytes[CAPACITY];
    port_char_t characters[CAPACITY];
    ssize_t count = read(modem->host, bytes, sizeof bytes);
    if (count <= 0) {
        return true;
    }
    for (ssize_t i = 0; i < count; i++) {
        characters[i] = (port_char_t){.value = bytes[i]};
    }
    if (modem->echo.length == 0) {
        modem->echo_due_ns = clock_monotonic_ns() + HART_CHARACTER_NS;
    }
    text_add_span(&modem->echo, (const char *)bytes, (size_t)count);
    return port_send(modem->device, characters, (size_t)count, NULL);
}

static void add_echo(modem_t *modem, text_t *batch) {
    text_t *echo = &modem->echo;
    for (; echo->length > 0 && modem->echo_due_ns <= clock_monotonic_ns(); echo->length--) {
        text_add_char(batch, echo->data[0]);
        memmove(echo->data, echo->data + 1, echo->length - 1);
        modem->echo_due_ns += HART_CHARACTER_NS;
    }
}

static void add_from_device(modem_t *modem, uint8_t value, text_t *batch) {
    if (!modem->has_carrier) {
        text_add_char(batch, 0x00);
        modem->has_carrier = true;
    }
    text_add_char(batch, (char)value);
    if (modem->frame_length > 0 || hart_is_delimiter(value)) {
        modem->frame[modem->frame_length++] = value;
    }
    hart_frame_t frame;
    if (hart_frame_parse((hart_bytes_t){modem->frame, modem->frame_length}, &frame) ==
        HART_PARSE_OK) {
        text_add_char(batch, 0x7C);
        modem->frame_length = 0;
        /* A burst follows an answer on the same carrier. */
        modem->has_carrier = frame.burst_mode && frame.type == HART_FRAME_RESPONSE;
    }
}

static bool hand_over_batch(modem_t *modem) {
    text_t batch = {0};
    port_char_t characters[CAPACITY];
    size_t count = 0;
    add_echo(modem, &batch);
    bool is_alive =
        modem->echo.length > 0 || port_read(modem->device, characters, CAPACITY, &count, NULL);
    for (size_t i = 0; i < count; i++) {
        add_from_device(modem, characters[i].value, &batch);
    }
    if (batch.length > 0 && write(modem->host, batch.data, batch.length) < 0) {
        tcflush(modem->host, TCOFLUSH);
    }
    text_free(&batch);
    return is_alive;
}

int main(int argc, char **argv) {
    problem_t problem = {.message = "usage: modem_stand_in DEVICE_PORT HOST_PORT"};
    modem_t modem = {.device =
                         argc == 3 ? port_open(argv[1], &(port_options_t){0}, &problem) : NULL};
    if (modem.device == NULL) {
        fprintf(stderr, "%s\n", problem.message);
        return 2;
    }
    modem.host = open_host_port(argv[2]);
    if (modem.host < 0) {
        perror(argv[2]);
    }
    int64_t batch_due_ns = 0;
    bool is_running = modem.host >= 0;
    while (is_running) {
        poll(&(struct pollfd){.fd = modem.host, .events = POLLIN}, 1,
             clock_poll_timeout(batch_due_ns));
        is_running = pass_request(&modem);
        if (is_running && clock_monotonic_ns() >= batch_due_ns) {
            batch_due_ns = clock_monotonic_ns() + BATCH_NS;
            is_running = hand_over_batch(&modem);
        }
    }
    port_close(modem.device);
    text_free(&modem.echo);
    return 1;
}
