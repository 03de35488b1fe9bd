/* The packets behind a reader's traffic. */
#ifndef CAPTURE_READER_PACKETS_H
#define CAPTURE_READER_PACKETS_H

#include "capture/reader.h"
#include "network/packet.h"

/* Whether the file is a pcap or a pcapng, once it has given an item. */
bool reader_has_packets(const capture_reader_t *reader);

/* For a reader that gives no traffic: the next packet of such a file, or false. */
bool reader_next_packet(capture_reader_t *reader, packet_t *packet);

#endif
