/* A way to reach devices: a serial port, a HART-IP server, or the emulator in this process.
 * Sending is left to the master (master/master.h), which holds the access gate. */
#ifndef LINK_LINK_H
#define LINK_LINK_H

#include "hartcheck/traffic.h"
#include "link/port.h"

#include <signal.h>

#define LINK_MAX_OBSERVERS 4

typedef struct link link_t;

/* All zeros is the default for each. */
typedef struct {
    bool secondary;     /* the master that we are */
    int64_t timeout_ns; /* how long an answer may take to start */
    port_options_t port;
    const char *key_file;  /* HART-IP version 2 */
    int64_t inactivity_ns; /* the time that a HART-IP session asks for */
    /* Once it is not 0, waits end early. An exchange that has begun is finished. */
    const volatile sig_atomic_t *interrupted;
} link_options_t;

typedef struct {
    bool preambles;        /* it moves characters: preambles are sent and counted, dribble seen */
    bool parity_errors;    /* it can send a character with the wrong parity */
    bool framing_errors;   /* ... or without its stop bit */
    bool gaps;             /* it can leave the line idle inside a frame */
    bool sees_errors;      /* it sees parity and framing errors in what it receives */
    bool other_master;     /* it can send as either master */
    bool hartip;           /* HART-IP messages and further sessions */
    bool secure;           /* HART-IP version 2 */
    bool tcp;              /* HART-IP over TCP and not UDP */
    bool emulator;         /* link_control works, and the clock is simulated */
    bool times_the_device; /* its times are those of a HART wire, with no network between */
    int64_t time_resolution_ns; /* how far a measured time may be off; 0 if it is exact */
} link_abilities_t;

/* `target` is emu:PROFILE[,fault=NAME]..., serial:PORT, a path, udp://HOST[:PORT] or
 * tcp://HOST[:PORT]. Nothing is sent yet, so that an observer can see all of it. */
link_t *link_open(const char *target, const link_options_t *options, problem_t *problem);
/* Ends the HART-IP session properly. */
void link_close(link_t *link);

const link_abilities_t *link_abilities(const link_t *link);
/* As it was given to link_open. */
const char *link_target(const link_t *link);
/* For people: "/dev/ttyUSB0 at 1200 bit/s, odd parity, no RTS keying". */
const char *link_description(const link_t *link);
/* What to check when nothing answers. */
const char *link_advice(const link_t *link);

/* The observer sees all that is sent and received. False if there are too many. */
bool link_observe(link_t *link, hart_traffic_observer_t *observer, void *context);
void link_unobserve(link_t *link, hart_traffic_observer_t *observer, void *context);

/* The link's own clock, which counts from 1970 and never steps. Traffic is stamped with it. */
int64_t link_now(const link_t *link);

/* Listens until that time, or until interrupted, keeping the session alive. False if the link is
 * lost. This is all that a sniffer needs, with `port.receive_only`. */
bool link_wait_until(link_t *link, int64_t deadline_ns, problem_t *problem);

/* Does what a hand would do to the emulated device with that long address, such as "power-cycle"
 * (see emu_loop_control). */
bool link_control(link_t *link, uint64_t address, const char *action, problem_t *problem);

#endif
