// Walking statements: IF, FOR and braces, and the dispatch of all the rest.
#pragma once

#include "assemble/core/assembler.h"

// Runs `reading` as called from the current statement, unless its blocks have a fault.
void execute_reading(Assembler *a, Reading *reading, const Fault *block_fault);
