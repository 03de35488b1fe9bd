/* Finds the HART-IP traffic on a live network interface, through libpcap. */
#ifndef CAPTURE_SNIFFER_H
#define CAPTURE_SNIFFER_H

#include "hartcheck/traffic.h"
#include "support/problem.h"

/* HART-IP may be on any port, and a UDP session may move to another. A filter that was changed
 * after the move would miss the first packets there, so this one only keeps out busy services. */
#define CAPTURE_DEFAULT_FILTER "not tcp port (22 or 80 or 443 or 445 or 3389)"

typedef struct capture_sniffer capture_sniffer_t;

/* `filter` is a pcap filter expression, or NULL for the default. */
capture_sniffer_t *capture_sniffer_open(const char *interface, const char *filter,
                                        hart_traffic_observer_t *observer, void *context,
                                        problem_t *problem);

/* Gives the observer what arrives within `patience_ns`, and returns as soon as anything has, or at
 * a signal. False if the interface has gone. */
bool capture_sniffer_listen(capture_sniffer_t *sniffer, int64_t patience_ns, problem_t *problem);

/* Gives the observer the last of it, frees the sniffer, and returns how many packets were dropped
 * before they could be read. */
uint64_t capture_sniffer_close(capture_sniffer_t *sniffer);

#endif
