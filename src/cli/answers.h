// What the program prints instead of assembling: help, its version, and the library.
#pragma once

#include "cli/options.h"

void answer_request(const Options *options, Buffer *out, Diagnostics *diagnostics);
