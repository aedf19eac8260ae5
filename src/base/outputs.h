// Writing files so that each appears whole, and none does unless all can.
#pragma once

#include "base/diagnostics.h"

typedef struct Output {
    const char *path;
    const void *bytes;
    size_t length;
    Site site; // the line that asked for it, if any
} Output;

// Reports what went wrong, and then leaves everything as it was.
bool outputs_write(const Output *outputs, size_t count, Diagnostics *diagnostics);

// Writes to an open descriptor, or sets errno. It is no failure if the reader of standard output
// has seen enough, as `head` does.
bool outputs_print(int descriptor, const void *bytes, size_t length);
