// What the libFuzzer harnesses share.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// Aborts unless `holds`.
void harness_require(int holds);
// Assembles `text`, and makes the disc and reports in memory.
void harness_assemble(const void *text, size_t length, bool with_listing);
