/* Stands in for libFuzzer, and runs the target once on each file. */
#include "fuzz.h"

#include <stdio.h>

int main(int count, char **paths) {
    static uint8_t content[1 << 20];
    for (int i = 1; i < count; i++) {
        FILE *file = fopen(paths[i], "rb");
        if (file == NULL) {
            perror(paths[i]);
            return 1;
        }
        size_t size = fread(content, 1, sizeof content, file);
        fclose(file);
        fprintf(stderr, "%s\n", paths[i]);
        LLVMFuzzerTestOneInput(content, size);
    }
    return count > 1 ? 0 : 1;
}
