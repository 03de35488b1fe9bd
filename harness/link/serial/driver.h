/* The two ways to drive a port: libserialport, and plain termios for what that cannot open. */
#ifndef LINK_SERIAL_DRIVER_H
#define LINK_SERIAL_DRIVER_H

#include "link/port.h"

#include <sys/types.h>

typedef enum {
    PORT_KIND_UART,
    PORT_KIND_USB,
    PORT_KIND_PSEUDO_TERMINAL,
    PORT_KIND_OTHER,
} port_kind_t;

typedef struct driver driver_t;

/* A failure leaves its cause in errno. Reading and writing never wait, and may move no bytes. */
typedef struct {
    bool (*configure)(driver_t *driver, unsigned baud);
    ssize_t (*read)(driver_t *driver, uint8_t *bytes, size_t capacity);
    ssize_t (*write)(driver_t *driver, const uint8_t *bytes, size_t count);
    bool (*drain)(driver_t *driver);
    bool (*set_rts)(driver_t *driver, bool asserted);
    bool (*set_odd_parity)(driver_t *driver, bool odd); /* of a PORT_KIND_UART */
    void (*close)(driver_t *driver);
} driver_operations_t;

struct driver {
    const driver_operations_t *operations;
    port_kind_t kind;
    int descriptor;
    struct sp_port *library_port;
};

bool driver_open_library(driver_t *driver, const char *path, bool receive_only);
bool driver_open_terminal(driver_t *driver, const char *path, bool receive_only);
bool driver_is_pseudo_terminal(const char *path);

#endif
