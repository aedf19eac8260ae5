// A BBC BASIC listing as a program file: numbered lines, each with its length.
#pragma once

#include "assemble/core/assembly.h"

// The program for a PUTBASIC. A fault is reported at the save, with its line in the listing.
Buffer basic_tokenise(const Save *save, Diagnostics *diagnostics);

// Whether a host file is a program already, and not a listing.
bool basic_is_tokenised(const Save *save);
