/* Sends the HART-IP packets of a capture on a network interface, through libpcap. */
#ifndef CAPTURE_INJECTOR_H
#define CAPTURE_INJECTOR_H

#include "capture/reader.h"

#include <signal.h>

typedef struct {
    const char *path;
    const char *format; /* as for capture_reader_open */
    const char *interface;
    /* Asked before each packet that has anything for a server. `whole` says that the bytes are
     * whole messages; if not, they cannot be judged without the packets around them. */
    bool (*may_send)(void *context, uint64_t packet, hart_bytes_t bytes, bool whole);
    void *context;
    const volatile sig_atomic_t *interrupted;
} capture_injection_t;

typedef struct {
    uint64_t sent;
    uint64_t withheld;
    uint64_t left_out;         /* other traffic, IP fragments, and packets not captured in full */
    capture_outcome_t outcome; /* of the file, whose fault is in `file_problem` */
    problem_t file_problem;
} capture_injected_t;

/* The packets of a pcap go as they are, and those of other link types in an Ethernet frame. The
 * frames of a log go as a recording would hold them. False if the interface fails. */
bool capture_inject(const capture_injection_t *injection, capture_injected_t *injected,
                    problem_t *problem);

#endif
