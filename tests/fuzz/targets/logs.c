/* Text logs and raw serial bytes. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const formats[] = {"auto", "auto",    "auto",   "text",
                                          "raw",  "decimal", "hexdump"};
    fuzz_read_as_file((hart_bytes_t){data, size}, formats[size % 7]);
    return 0;
}
