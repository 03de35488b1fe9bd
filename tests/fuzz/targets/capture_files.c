/* pcap and pcapng files, gzipped or not. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_read_as_file((hart_bytes_t){data, size}, "pcap");
    return 0;
}
