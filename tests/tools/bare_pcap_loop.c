/* The least that a program can do with a capture through libpcap: the benchmark's yardstick. */
#include <pcap/pcap.h>

int main(int argc, char **argv) {
    char error[PCAP_ERRBUF_SIZE] = "usage: bare_pcap_loop FILE";
    pcap_t *pcap = argc == 2 ? pcap_open_offline(argv[1], error) : NULL;
    if (!pcap) {
        fprintf(stderr, "%s\n", error);
        return 2;
    }
    struct pcap_pkthdr *header = NULL;
    const u_char *data = NULL;
    unsigned long packets = 0;
    while (pcap_next_ex(pcap, &header, &data) == 1) {
        packets++;
    }
    printf("%lu packets\n", packets);
    pcap_close(pcap);
    return 0;
}
