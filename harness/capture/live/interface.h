/* Opens a network interface with libpcap. */
#ifndef CAPTURE_INTERFACE_H
#define CAPTURE_INTERFACE_H

#include "support/clock.h"
#include "support/problem.h"

#include <pcap/pcap.h>

/* How long the kernel may gather packets before it hands them over. */
#define INTERFACE_BATCH_MS 10

pcap_t *interface_open(const char *name, bool for_sniffing, problem_t *problem);

#endif
