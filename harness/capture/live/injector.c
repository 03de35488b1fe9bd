#include "capture/injector.h"

#include "hartcheck/hartip.h"
#include "input/reader_packets.h"
#include "live/interface.h"
#include "record/envelope.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

/* The pauses between packets are kept, up to this length. */
#define LONGEST_PAUSE_NS (100 * NS_PER_MS)
#define MAX_SESSIONS 65536

/* Without the server's port, which a UDP session may change. Its bytes can be compared. */
typedef struct {
    ip_address_t client;
    ip_address_t server;
    uint32_t client_port;
    uint32_t protocol;
} session_key_t;

typedef struct {
    const capture_injection_t *injection;
    capture_injected_t *injected;
    problem_t *problem;
    bool failed;
    pcap_t *pcap;
    uint64_t number; /* of the packet or frame at hand */
    int64_t last_time_ns;
    uint64_t last_session_id;
    size_t session_count;
    session_key_t sessions[MAX_SESSIONS];
    envelope_t envelope;
} injector_t;

typedef struct {
    hart_bytes_t ip_bytes;
    ip_packet_t ip;
    segment_t segment;
} layers_t;

static bool goes_on(const injector_t *injector) {
    return !injector->failed && !*injector->injection->interrupted;
}

static int compare_keys(const void *one, const void *other) {
    return memcmp(one, other, sizeof(session_key_t));
}

static void remember_session(injector_t *injector, const hart_session_t *session) {
    if (session == NULL || session->id <= injector->last_session_id) {
        return;
    }
    if (injector->session_count == MAX_SESSIONS) {
        problem_set(injector->problem, "%s has more than the limit of %d sessions",
                    injector->injection->path, MAX_SESSIONS);
        injector->failed = true;
        return;
    }
    session_key_t *key = &injector->sessions[injector->session_count++];
    memcpy(&key->client, session->client.address, sizeof key->client);
    memcpy(&key->server, session->server.address, sizeof key->server);
    key->client_port = session->client.port;
    key->protocol = session->tcp ? PROTOCOL_TCP : PROTOCOL_UDP;
    injector->last_session_id = session->id;
}

static bool is_session(const injector_t *injector, session_key_t key) {
    return bsearch(&key, injector->sessions, injector->session_count, sizeof key, compare_keys) !=
           NULL;
}

/* Messages of known kinds that end where they say. Part of one could be read in any way. */
static bool are_whole_messages(hart_bytes_t bytes, bool *has_request) {
    while (bytes.length > 0) {
        hartip_message_t message;
        if (hartip_parse(bytes, &message) != HART_PARSE_OK || !hartip_is_plausible(&message)) {
            return false;
        }
        *has_request |= message.type == HARTIP_REQUEST;
        bytes = hart_bytes_from(bytes, message.length);
    }
    return true;
}

static bool may_send(injector_t *injector, hart_bytes_t payload, bool to_server) {
    const capture_injection_t *injection = injector->injection;
    bool has_request = false;
    bool whole = are_whole_messages(payload, &has_request);
    bool allowed = payload.length == 0 || !(to_server || has_request) ||
                   injection->may_send(injection->context, injector->number, payload, whole);
    injector->injected->withheld += !allowed;
    return allowed;
}

static void send_packet(injector_t *injector, hart_bytes_t packet, int64_t time_ns) {
    if (injector->injected->sent > 0 && time_ns > injector->last_time_ns) {
        bool is_long = time_ns - LONGEST_PAUSE_NS > injector->last_time_ns;
        clock_sleep_ns(is_long ? LONGEST_PAUSE_NS : time_ns - injector->last_time_ns);
    }
    injector->last_time_ns = time_ns;
    if (pcap_inject(injector->pcap, packet.data, packet.length) < 0) {
        problem_set_device(injector->problem,
                           "cannot send packet %" PRIu64 " (%zu bytes) on interface '%s': %s",
                           injector->number, packet.length, injector->injection->interface,
                           pcap_geterr(injector->pcap));
        injector->failed = true;
        return;
    }
    injector->injected->sent++;
}

static bool parse_layers(const packet_t *packet, layers_t *layers) {
    return packet_find_ip(packet, &layers->ip_bytes) &&
           packet_parse_ip(layers->ip_bytes, &layers->ip) && !packet_is_fragment(&layers->ip) &&
           layers->ip.missing == 0 && packet_parse_segment(&layers->ip, &layers->segment);
}

static void inject_packet(injector_t *injector, const packet_t *packet) {
    layers_t layers;
    const ip_packet_t *ip = &layers.ip;
    const segment_t *segment = &layers.segment;
    bool parsed = parse_layers(packet, &layers);
    bool to_server =
        parsed && is_session(injector, (session_key_t){ip->source, ip->destination,
                                                       segment->source_port, ip->protocol});
    bool to_client =
        parsed && is_session(injector, (session_key_t){ip->destination, ip->source,
                                                       segment->destination_port, ip->protocol});
    injector->number = packet->stamp.number;
    if (!to_client && !to_server) {
        injector->injected->left_out++;
    } else if (may_send(injector, segment->payload, to_server)) {
        hart_writer_t framed =
            hart_writer_on(injector->envelope.packet, sizeof injector->envelope.packet);
        envelope_put_ethernet(&framed, !to_server, ip->ipv6);
        hart_put_bytes(&framed, layers.ip_bytes);
        send_packet(injector,
                    packet->link_type == LINKTYPE_ETHERNET ? packet->bytes
                                                           : hart_writer_bytes(&framed),
                    packet->stamp.time_ns);
    }
}

/* Which packets belong to HART-IP is only known once the file has been read to its end. */
static void inject_packets(injector_t *injector) {
    const capture_injection_t *injection = injector->injection;
    struct stat status;
    if (strcmp(injection->path, "-") == 0 || stat(injection->path, &status) != 0 ||
        !S_ISREG(status.st_mode)) {
        problem_set(injector->problem,
                    "packets cannot be injected from a pipe, as they are read twice");
        injector->failed = true;
        return;
    }
    qsort(injector->sessions, injector->session_count, sizeof injector->sessions[0], compare_keys);
    capture_reader_t *reader = capture_reader_open(injection->path, "pcap", injector->problem);
    injector->failed = reader == NULL;
    packet_t packet;
    while (goes_on(injector) && reader_next_packet(reader, &packet)) {
        inject_packet(injector, &packet);
    }
    capture_reader_close(reader);
}

/* Each packet is judged as it will be sent, and not by the item that it was made from. */
static void inject_enveloped(void *context, hart_bytes_t bytes, int64_t time_ns) {
    injector_t *injector = context;
    layers_t layers;
    if (goes_on(injector) &&
        parse_layers(&(packet_t){.link_type = LINKTYPE_ETHERNET, .bytes = bytes}, &layers) &&
        may_send(injector, layers.segment.payload,
                 layers.segment.destination_port == HARTIP_PORT)) {
        send_packet(injector, bytes, time_ns);
    }
}

static void inject_file(injector_t *injector, capture_reader_t *reader) {
    injector->envelope.receive = inject_enveloped;
    injector->envelope.context = injector;
    const hart_traffic_t *traffic = NULL;
    while (goes_on(injector) && (traffic = capture_reader_next(reader)) != NULL) {
        injector->number = traffic->packet;
        if (reader_has_packets(reader)) {
            remember_session(injector, traffic->session);
        } else {
            envelope_add(&injector->envelope, traffic);
        }
    }
    if (goes_on(injector)) {
        injector->injected->outcome =
            capture_reader_outcome(reader, &injector->injected->file_problem);
    }
    if (goes_on(injector) && injector->session_count > 0) {
        inject_packets(injector);
    }
}

static pcap_t *open_ethernet(const char *name, problem_t *problem) {
    pcap_t *pcap = interface_open(name, false, problem);
    if (pcap != NULL && pcap_datalink(pcap) != DLT_EN10MB) {
        problem_set(problem, "cannot inject on interface '%s', as it is not Ethernet", name);
        pcap_close(pcap);
        return NULL;
    }
    return pcap;
}

bool capture_inject(const capture_injection_t *injection, capture_injected_t *injected,
                    problem_t *problem) {
    *injected = (capture_injected_t){0};
    injector_t *injector = calloc(1, sizeof *injector);
    if (injector == NULL) {
        return problem_set(problem, "out of memory");
    }
    injector->injection = injection;
    injector->injected = injected;
    injector->problem = problem;
    capture_reader_t *reader = capture_reader_open(injection->path, injection->format, problem);
    injector->pcap = reader != NULL ? open_ethernet(injection->interface, problem) : NULL;
    injector->failed = injector->pcap == NULL;
    if (!injector->failed) {
        inject_file(injector, reader);
        pcap_close(injector->pcap);
    }
    capture_reader_close(reader);
    bool done = !injector->failed;
    free(injector);
    return done;
}
