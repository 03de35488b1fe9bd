#include "capture/sniffer.h"

#include "live/interface.h"
#include "network/dissector.h"

#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>

#define PACKETS_AT_ONCE 4096

struct capture_sniffer {
    char *name;
    pcap_t *pcap;
    hart_traffic_observer_t *observer;
    void *context;
    backlog_t backlog;
    dissector_t *dissector;
    uint64_t dropped;
};

static void hand_on(capture_sniffer_t *sniffer) {
    for (const hart_traffic_t *traffic; (traffic = backlog_take(&sniffer->backlog)) != NULL;) {
        sniffer->observer(sniffer->context, traffic);
    }
}

static void take_packet(u_char *context, const struct pcap_pkthdr *header, const u_char *bytes) {
    capture_sniffer_t *sniffer = (capture_sniffer_t *)context;
    bool in_nanoseconds = pcap_get_tstamp_precision(sniffer->pcap) == PCAP_TSTAMP_PRECISION_NANO;
    int64_t time_ns =
        header->ts.tv_sec * NS_PER_SECOND + header->ts.tv_usec * (in_nanoseconds ? 1 : NS_PER_US);
    packet_t packet = {.stamp = {sniffer->dissector->counts.packets + 1, time_ns, true},
                       .link_type = (uint16_t)pcap_datalink(sniffer->pcap),
                       .bytes = {bytes, header->caplen}};
    dissector_add(sniffer->dissector, &packet);
    hand_on(sniffer);
}

static void note_drops(capture_sniffer_t *sniffer) {
    struct pcap_stat counts;
    /* The counter has 32 bits, and may wrap. */
    uint32_t more =
        pcap_stats(sniffer->pcap, &counts) == 0 ? counts.ps_drop - (uint32_t)sniffer->dropped : 0;
    if (more == 0) {
        return;
    }
    sniffer->dropped += more;
    char note[80];
    snprintf(note, sizeof note, "%" PRIu32 " packets came too fast, and were dropped", more);
    hart_traffic_t loss = {.kind = HART_TRAFFIC_LOSS,
                           .packet = sniffer->dissector->counts.packets + 1,
                           .note = note,
                           .has_time = true,
                           .time_ns = clock_wall_ns()};
    sniffer->observer(sniffer->context, &loss);
}

static bool prepare(capture_sniffer_t *sniffer, const char *filter, problem_t *problem) {
    pcap_t *pcap = sniffer->pcap;
    if (!packet_knows_link_type((uint16_t)pcap_datalink(pcap))) {
        return problem_set(
            problem, "interface '%s' has the link type %s, which hartcheck does not read",
            sniffer->name, pcap_datalink_val_to_description_or_dlt(pcap_datalink(pcap)));
    }
    struct bpf_program program;
    if (pcap_compile(pcap, &program, filter, 1, PCAP_NETMASK_UNKNOWN) != 0) {
        return problem_set(problem, "cannot use the filter '%s': %s", filter, pcap_geterr(pcap));
    }
    char error[PCAP_ERRBUF_SIZE];
    bool ready = pcap_setfilter(pcap, &program) == 0 && pcap_setnonblock(pcap, 1, error) == 0;
    pcap_freecode(&program);
    return ready || problem_set_device(problem, "cannot listen on interface '%s': %s",
                                       sniffer->name, pcap_geterr(pcap));
}

static void release(capture_sniffer_t *sniffer) {
    if (sniffer->pcap != NULL) {
        pcap_close(sniffer->pcap);
    }
    dissector_free(sniffer->dissector);
    backlog_free(&sniffer->backlog);
    free(sniffer->name);
    free(sniffer);
}

capture_sniffer_t *capture_sniffer_open(const char *interface, const char *filter,
                                        hart_traffic_observer_t *observer, void *context,
                                        problem_t *problem) {
    capture_sniffer_t *sniffer = calloc(1, sizeof *sniffer);
    if (sniffer == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    sniffer->name = strdup(interface);
    sniffer->observer = observer;
    sniffer->context = context;
    sniffer->dissector = dissector_new(&sniffer->backlog);
    if (sniffer->name == NULL || sniffer->dissector == NULL) {
        problem_set(problem, "out of memory");
    } else {
        sniffer->pcap = interface_open(interface, true, problem);
    }
    if (sniffer->pcap == NULL ||
        !prepare(sniffer, filter != NULL ? filter : CAPTURE_DEFAULT_FILTER, problem)) {
        release(sniffer);
        return NULL;
    }
    return sniffer;
}

bool capture_sniffer_listen(capture_sniffer_t *sniffer, int64_t patience_ns, problem_t *problem) {
    struct pollfd interface = {.fd = pcap_get_selectable_fd(sniffer->pcap), .events = POLLIN};
    poll(&interface, 1, clock_poll_timeout(clock_monotonic_ns() + patience_ns));
    int count = pcap_dispatch(sniffer->pcap, PACKETS_AT_ONCE, take_packet, (u_char *)sniffer);
    if (count < 0) {
        return problem_set_device(problem, "lost interface '%s': %s", sniffer->name,
                                  pcap_geterr(sniffer->pcap));
    }
    if (count == 0) {
        dissector_expire(sniffer->dissector, clock_wall_ns());
        hand_on(sniffer);
    }
    note_drops(sniffer);
    return !sniffer->backlog.out_of_memory || problem_set(problem, "out of memory");
}

uint64_t capture_sniffer_close(capture_sniffer_t *sniffer) {
    /* The kernel may still hold the last packets in a batch that is not full. */
    int64_t until_ns = clock_monotonic_ns() + 4 * NS_PER_MS * INTERFACE_BATCH_MS;
    while (clock_monotonic_ns() < until_ns &&
           capture_sniffer_listen(sniffer, INTERFACE_BATCH_MS * NS_PER_MS, NULL)) {
    }
    while (dissector_finish_one(sniffer->dissector)) {
        hand_on(sniffer);
    }
    uint64_t dropped = sniffer->dropped;
    release(sniffer);
    return dropped;
}
