#include "stand_in.h"

#include "support/clock.h"
#include "unit.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

stand_in_t stand_in;

#define NOTE(...) (text_add_format(&port->calls, __VA_ARGS__), text_add(&port->calls, "; "), SP_OK)

static enum sp_return fail_with(int error) {
    errno = error;
    return SP_ERR_FAIL;
}

int sp_last_error_code(void) {
    return errno;
}

enum sp_return sp_get_port_by_name(const char *portname, struct sp_port **port_ptr) {
    *port_ptr = &stand_in;
    return strcmp(portname, STAND_IN_PORT) == 0 ? SP_OK : SP_ERR_ARG;
}

void sp_free_port(struct sp_port *port) {
    (void)NOTE("free");
}

enum sp_return sp_open(struct sp_port *port, enum sp_mode flags) {
    if (port->open_error != 0) {
        return fail_with(port->open_error);
    }
    port->other_end = posix_openpt(O_RDWR | O_NOCTTY);
    REQUIRE(grantpt(port->other_end) == 0 && unlockpt(port->other_end) == 0);
    port->descriptor = open(ptsname(port->other_end), O_RDWR | O_NOCTTY);
    return NOTE(flags == SP_MODE_READ ? "open to read" : "open");
}

enum sp_return sp_close(struct sp_port *port) {
    close(port->descriptor);
    close(port->other_end);
    return NOTE("close");
}

enum sp_return sp_get_port_handle(const struct sp_port *port, void *result_ptr) {
    *(int *)result_ptr = port->descriptor;
    return SP_OK;
}

enum sp_return sp_set_baudrate(struct sp_port *port, int baudrate) {
    return NOTE("%d bit/s", baudrate);
}

enum sp_return sp_set_bits(struct sp_port *port, int bits) {
    return NOTE("%d bits", bits);
}

enum sp_return sp_set_stopbits(struct sp_port *port, int stopbits) {
    return NOTE("%d stop", stopbits);
}

enum sp_return sp_set_parity(struct sp_port *port, enum sp_parity parity) {
    return NOTE(parity == SP_PARITY_ODD    ? "odd"
                : parity == SP_PARITY_EVEN ? "even"
                                           : "other parity");
}

enum sp_return sp_set_flowcontrol(struct sp_port *port, enum sp_flowcontrol flowcontrol) {
    return NOTE(flowcontrol == SP_FLOWCONTROL_NONE ? "no flow control" : "flow control");
}

enum sp_return sp_set_rts(struct sp_port *port, enum sp_rts rts) {
    *(rts == SP_RTS_ON ? &port->keyed_ns : &port->released_ns) = clock_monotonic_ns();
    return port->lacks_modem_lines ? fail_with(ENOTTY)
                                   : NOTE(rts == SP_RTS_ON ? "RTS on" : "RTS off");
}

enum sp_return sp_set_dtr(struct sp_port *port, enum sp_dtr dtr) {
    return port->lacks_modem_lines ? fail_with(ENOTTY)
                                   : NOTE(dtr == SP_DTR_ON ? "DTR on" : "DTR off");
}

enum sp_return sp_nonblocking_write(struct sp_port *port, const void *buf, size_t count) {
    if (port->write_error != 0) {
        return fail_with(port->write_error);
    }
    port->written_ns = clock_monotonic_ns();
    text_add_hex(&port->calls, buf, count, 0);
    text_add(&port->calls, "; ");
    return (enum sp_return)count;
}

enum sp_return sp_nonblocking_read(struct sp_port *port, void *buf, size_t count) {
    if (port->write_error != 0) {
        return fail_with(port->write_error);
    }
    hart_writer_t writer = hart_writer_on(buf, count);
    hart_put_hex(&writer, port->incoming);
    return (enum sp_return)writer.length;
}

/* It returns at once, as a USB adapter's does. */
enum sp_return sp_drain(struct sp_port *port) {
    return NOTE("drain");
}

enum sp_transport sp_get_port_transport(const struct sp_port *port) {
    return port->transport;
}

enum sp_return sp_list_ports(struct sp_port ***list_ptr) {
    static struct sp_port *ports[2];
    ports[0] = &stand_in;
    *list_ptr = ports;
    return SP_OK;
}

void sp_free_port_list(struct sp_port **ports) {
    struct sp_port *port = ports[0];
    (void)NOTE("free list");
}

char *sp_get_port_name(const struct sp_port *port) {
    (void)port;
    return STAND_IN_PORT;
}

char *sp_get_port_description(const struct sp_port *port) {
    (void)port;
    return "HART modem";
}

char *sp_get_port_usb_manufacturer(const struct sp_port *port) {
    (void)port;
    return NULL;
}

char *sp_get_port_usb_product(const struct sp_port *port) {
    (void)port;
    return NULL;
}

char *sp_get_port_usb_serial(const struct sp_port *port) {
    (void)port;
    return "A1";
}

enum sp_return sp_get_port_usb_vid_pid(const struct sp_port *port, int *usb_vid, int *usb_pid) {
    (void)port;
    *usb_vid = 0x1234;
    *usb_pid = 0x5678;
    return SP_OK;
}
