/* A serial port: a real one through libserialport, or a pseudo-terminal. */
#ifndef LINK_PORT_H
#define LINK_PORT_H

#include "hartcheck/traffic.h"
#include "support/problem.h"

#define PORT_DEFAULT_BAUD 1200

typedef struct port port_t;

/* All zeros is the default for each. */
typedef struct {
    unsigned baud;
    bool rts;            /* key the modem with RTS */
    int64_t rts_lead_ns; /* from RTS to the first start bit */
    int64_t rts_hold_ns; /* from the last stop bit to the release of RTS */
    int64_t latency_ns;  /* how long the adapter may hold characters back; 0 goes by its kind */
    bool receive_only;
} port_options_t;

typedef struct {
    uint8_t value;
    uint8_t errors; /* HART_CHAR_ bits: seen, or to be made on purpose */
    int64_t gap_ns; /* sending: idle time before it */
} port_char_t;

typedef struct {
    bool pseudo_terminal; /* it has no parity, and moves characters at no particular rate */
    bool marks_errors;
    bool makes_parity_errors;
    int64_t lead_ns; /* from the call of port_send to the first start bit */
    int64_t character_ns;
    int64_t latency_ns;
} port_traits_t;

port_t *port_open(const char *path, const port_options_t *options, problem_t *problem);
void port_close(port_t *port);
const port_traits_t *port_traits(const port_t *port);
/* For poll(). */
int port_descriptor(const port_t *port);

/* Takes what has arrived, without waiting. False if the port has gone. */
bool port_read(port_t *port, port_char_t *characters, size_t capacity, size_t *count,
               problem_t *problem);
/* Keys the modem, sends, and returns once the last stop bit is out and the modem is released. A
 * parity error is made on purpose where the port has parity; other errors are not. */
bool port_send(port_t *port, const port_char_t *characters, size_t count, problem_t *problem);

/* Its strings hold during the call. Those that are not known are empty. */
typedef struct {
    const char *path;
    const char *description;
    const char *transport; /* "native", "usb" or "bluetooth" */
    const char *manufacturer;
    const char *product;
    const char *serial_number;
    int usb_vendor; /* or -1 */
    int usb_product;
} port_info_t;

typedef void port_visitor_t(void *context, const port_info_t *info);
bool port_list(port_visitor_t *visit, void *context, problem_t *problem);

#endif
