/* Pseudo-terminals and ports without modem lines, which libserialport refuses. */
#include "driver.h"

#include "link/sockets.h"
#include "support/text.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

static const struct {
    unsigned baud;
    speed_t speed;
} speeds[] = {
    {300, B300},   {600, B600},     {1200, B1200},   {2400, B2400},   {4800, B4800},
    {9600, B9600}, {19200, B19200}, {38400, B38400}, {57600, B57600}, {115200, B115200},
};

static bool set_speed(struct termios *settings, unsigned baud) {
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        if (speeds[i].baud == baud) {
            return cfsetspeed(settings, speeds[i].speed) == 0;
        }
    }
    errno = EINVAL;
    return false;
}

static bool terminal_set_rts(driver_t *driver, bool asserted) {
    int line = TIOCM_RTS;
    return ioctl(driver->descriptor, asserted ? TIOCMBIS : TIOCMBIC, &line) == 0;
}

static bool terminal_configure(driver_t *driver, unsigned baud) {
    struct termios settings;
    if (tcgetattr(driver->descriptor, &settings) != 0) {
        return false;
    }
    cfmakeraw(&settings);
    settings.c_iflag &= ~(tcflag_t)IXOFF;
    settings.c_cflag &= ~(tcflag_t)(CSTOPB | CRTSCTS);
    settings.c_cflag |= CLOCAL | CREAD;
    /* A pseudo-terminal has no rate, and refuses parity. */
    if (driver->kind != PORT_KIND_PSEUDO_TERMINAL) {
        terminal_set_rts(driver, false);
        settings.c_cflag |= PARENB | PARODD;
        if (!set_speed(&settings, baud)) {
            return false;
        }
    }
    return tcsetattr(driver->descriptor, TCSANOW, &settings) == 0;
}

static ssize_t none_if_not_ready(ssize_t count) {
    return count < 0 && descriptor_must_wait() ? 0 : count;
}

static ssize_t terminal_read(driver_t *driver, uint8_t *bytes, size_t capacity) {
    return none_if_not_ready(read(driver->descriptor, bytes, capacity));
}

static ssize_t terminal_write(driver_t *driver, const uint8_t *bytes, size_t count) {
    return none_if_not_ready(write(driver->descriptor, bytes, count));
}

static bool terminal_drain(driver_t *driver) {
    return tcdrain(driver->descriptor) == 0 || errno == EINTR;
}

static void terminal_close(driver_t *driver) {
    close(driver->descriptor);
}

static const driver_operations_t terminal_operations = {
    .configure = terminal_configure,
    .read = terminal_read,
    .write = terminal_write,
    .drain = terminal_drain,
    .set_rts = terminal_set_rts,
    .close = terminal_close,
};

bool driver_is_pseudo_terminal(const char *path) {
    static const char folder[] = "/dev/pts/";
    char *real_path = realpath(path, NULL);
    bool is_pseudo = real_path != NULL && strncmp(real_path, folder, sizeof folder - 1) == 0;
    free(real_path);
    return is_pseudo;
}

bool driver_open_terminal(driver_t *driver, const char *path, bool receive_only) {
    int descriptor = open(path, (receive_only ? O_RDONLY : O_RDWR) | O_NOCTTY | O_NONBLOCK);
    if (descriptor < 0) {
        return false;
    }
    if (!isatty(descriptor)) {
        close(descriptor);
        errno = ENOTTY;
        return false;
    }
    port_kind_t kind =
        driver_is_pseudo_terminal(path) ? PORT_KIND_PSEUDO_TERMINAL : PORT_KIND_OTHER;
    *driver = (driver_t){&terminal_operations, kind, descriptor, NULL};
    return true;
}
