// A BBC BASIC listing as a program file: numbered lines, each with its length.
#pragma once

#include "assemble/core/assembly.h"

// `listing` has CR line endings. A fault is reported at the save, with its line in the listing.
Buffer basic_tokenise(const Buffer *listing, const Save *save, Diagnostics *diagnostics);
