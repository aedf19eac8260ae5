// The input is a source file.
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    harness_assemble(data, size, false);
    return 0;
}
