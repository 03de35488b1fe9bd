/* Real ports, through libserialport. */
#include "driver.h"

#include <errno.h>
#include <libserialport.h>
#include <stdlib.h>

static bool succeeded(enum sp_return result) {
    if (result < 0) {
        errno = result == SP_ERR_FAIL ? sp_last_error_code() : EINVAL;
    }
    return result >= 0;
}

static bool library_set_rts(driver_t *driver, bool asserted) {
    return succeeded(sp_set_rts(driver->library_port, asserted ? SP_RTS_ON : SP_RTS_OFF));
}

static bool library_set_odd_parity(driver_t *driver, bool odd) {
    return succeeded(sp_set_parity(driver->library_port, odd ? SP_PARITY_ODD : SP_PARITY_EVEN));
}

static bool library_configure(driver_t *driver, unsigned baud) {
    struct sp_port *port = driver->library_port;
    if (!succeeded(sp_set_flowcontrol(port, SP_FLOWCONTROL_NONE))) {
        return false;
    }
    /* Opening asserts RTS, which makes an RS-232 modem jam the loop. DTR may be its power. A port
     * that lacks these lines is still of use. */
    library_set_rts(driver, false);
    sp_set_dtr(port, SP_DTR_ON);
    return succeeded(sp_set_baudrate(port, (int)baud)) && succeeded(sp_set_bits(port, 8)) &&
           library_set_odd_parity(driver, true) && succeeded(sp_set_stopbits(port, 1));
}

static ssize_t library_read(driver_t *driver, uint8_t *bytes, size_t capacity) {
    enum sp_return result = sp_nonblocking_read(driver->library_port, bytes, capacity);
    return succeeded(result) ? result : -1;
}

static ssize_t library_write(driver_t *driver, const uint8_t *bytes, size_t count) {
    enum sp_return result = sp_nonblocking_write(driver->library_port, bytes, count);
    return succeeded(result) ? result : -1;
}

static bool library_drain(driver_t *driver) {
    return succeeded(sp_drain(driver->library_port));
}

static void library_close(driver_t *driver) {
    sp_close(driver->library_port);
    sp_free_port(driver->library_port);
}

static const driver_operations_t library_operations = {
    .configure = library_configure,
    .read = library_read,
    .write = library_write,
    .drain = library_drain,
    .set_rts = library_set_rts,
    .set_odd_parity = library_set_odd_parity,
    .close = library_close,
};

static port_kind_t kind_of(struct sp_port *port) {
    switch (sp_get_port_transport(port)) {
    case SP_TRANSPORT_NATIVE:
        return PORT_KIND_UART;
    case SP_TRANSPORT_USB:
        return PORT_KIND_USB;
    default:
        return PORT_KIND_OTHER;
    }
}

bool driver_open_library(driver_t *driver, const char *path, bool receive_only) {
    /* The library knows a port only by its own name, not by one in /dev/serial/by-id. */
    char *real_path = realpath(path, NULL);
    struct sp_port *port = NULL;
    bool is_known = succeeded(sp_get_port_by_name(real_path != NULL ? real_path : path, &port));
    free(real_path);
    if (!is_known) {
        return false;
    }
    if (!succeeded(sp_open(port, receive_only ? SP_MODE_READ : SP_MODE_READ_WRITE))) {
        int cause = errno;
        sp_free_port(port);
        errno = cause;
        return false;
    }
    *driver = (driver_t){&library_operations, kind_of(port), -1, port};
    sp_get_port_handle(port, &driver->descriptor);
    return true;
}

static const char *or_empty(const char *text) {
    return text != NULL ? text : "";
}

static port_info_t describe(struct sp_port *port) {
    port_kind_t kind = kind_of(port);
    port_info_t info = {
        .path = sp_get_port_name(port),
        .description = or_empty(sp_get_port_description(port)),
        .transport = kind == PORT_KIND_UART  ? "native"
                     : kind == PORT_KIND_USB ? "usb"
                                             : "bluetooth",
        .manufacturer = or_empty(sp_get_port_usb_manufacturer(port)),
        .product = or_empty(sp_get_port_usb_product(port)),
        .serial_number = or_empty(sp_get_port_usb_serial(port)),
    };
    if (sp_get_port_usb_vid_pid(port, &info.usb_vendor, &info.usb_product) != SP_OK) {
        info.usb_vendor = -1;
        info.usb_product = -1;
    }
    return info;
}

bool port_list(port_visitor_t *visit, void *context, problem_t *problem) {
    struct sp_port **ports = NULL;
    if (!succeeded(sp_list_ports(&ports))) {
        /* A container may have no list of terminals, and then it has no ports. */
        return errno == ENOENT ||
               problem_set(problem, "cannot list the serial ports: %s", strerror(errno));
    }
    for (struct sp_port **port = ports; *port != NULL; port++) {
        port_info_t info = describe(*port);
        visit(context, &info);
    }
    sp_free_port_list(ports);
    return true;
}
