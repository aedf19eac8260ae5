// Stands in for libFuzzer: runs a harness on each file named.
#include <stdlib.h>

#include "base/files.h"
#include "harness.h"

int main(int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        Arena arena = {0};
        Buffer input = {.arena = &arena};
        harness_require(!file_read(argv[i], &input));
        LLVMFuzzerTestOneInput((const uint8_t *)input.data, input.length);
        arena_free(&arena);
    }
    return argc > 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
