#include "live/interface.h"

#include "support/text.h"

#define SNIFFING_BUFFER (16 * 1024 * 1024)

static void add_names(text_t *text) {
    char error[PCAP_ERRBUF_SIZE];
    pcap_if_t *all = NULL;
    if (pcap_findalldevs(&all, error) != 0) {
        return;
    }
    for (const pcap_if_t *interface = all; interface != NULL; interface = interface->next) {
        if (interface->flags & PCAP_IF_UP) {
            text_add(text, text->length == 0 ? "; these are up: " : ", ");
            text_add(text, interface->name);
        }
    }
    pcap_freealldevs(all);
}

static void explain(pcap_t *pcap, int status, problem_t *problem) {
    if (status == PCAP_ERROR_PERM_DENIED || status == PCAP_ERROR_PROMISC_PERM_DENIED) {
        problem_set_device(problem, "permission denied; run as root, or give the program the right "
                                    "with 'sudo setcap cap_net_raw=ep PATH/hartcheck'");
    } else if (status == PCAP_ERROR_NO_SUCH_DEVICE) {
        text_t names = {0};
        add_names(&names);
        problem_set_device(problem, "there is no such interface%s", text_string(&names));
        text_free(&names);
    } else {
        problem_set_device(problem, "%s",
                           status == PCAP_ERROR ? pcap_geterr(pcap) : pcap_statustostr(status));
    }
}

pcap_t *interface_open(const char *name, bool for_sniffing, problem_t *problem) {
    if (name[0] == 0) {
        problem_set(problem, "iface: needs the name of an interface, as in iface:eth0");
        return NULL;
    }
    char error[PCAP_ERRBUF_SIZE];
    pcap_t *pcap = pcap_create(name, error);
    if (pcap == NULL) {
        problem_set_device(problem, "cannot open interface '%s': %s", name, error);
        return NULL;
    }
    if (for_sniffing) {
        /* A mirror port carries packets for other machines. */
        pcap_set_promisc(pcap, 1);
        pcap_set_timeout(pcap, INTERFACE_BATCH_MS);
        pcap_set_buffer_size(pcap, SNIFFING_BUFFER);
        pcap_set_tstamp_precision(pcap, PCAP_TSTAMP_PRECISION_NANO);
    }
    int status = pcap_activate(pcap);
    if (status < 0) {
        explain(pcap, status, problem);
        problem_prefix(problem, "cannot open interface '%s'", name);
        pcap_close(pcap);
        return NULL;
    }
    return pcap;
}
