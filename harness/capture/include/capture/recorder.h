/* Writes traffic to a file that the reader reads back. Each item reaches the file at once, so a
 * recording survives a kill. */
#ifndef CAPTURE_RECORDER_H
#define CAPTURE_RECORDER_H

#include "hartcheck/traffic.h"
#include "support/problem.h"

typedef struct capture_recorder capture_recorder_t;

/* A path that ends in .pcap, .pcapng or .cap gets a packet capture that Wireshark opens as
 * HART-IP. Any other gets a text log, which also keeps preambles, noise and character errors. */
capture_recorder_t *capture_recorder_open(const char *path, problem_t *problem);
/* A packet capture whatever the name, as for a FIFO. */
capture_recorder_t *capture_recorder_open_pcap(const char *path, problem_t *problem);

/* A hart_traffic_observer_t, whose context is the recorder. After a failure it writes no more. */
void capture_recorder_add(void *context, const hart_traffic_t *traffic);

/* False once a write has failed, as on a full disk. */
bool capture_recorder_check(const capture_recorder_t *recorder, problem_t *problem);

/* Frees the recorder, which may be NULL. False if any write failed. */
bool capture_recorder_close(capture_recorder_t *recorder, problem_t *problem);

#endif
