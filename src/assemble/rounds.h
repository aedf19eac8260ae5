// Runs the source in rounds of two passes each, until no guess changes.
#pragma once

#include "assemble/core/assembly.h"

// Fills in a zeroed Assembly. It has failed if diagnostics.errors is not 0.
// The caller frees both arenas when it has finished with the result.
void assemble(const AssemblyOptions *options, Arena *arena, Assembly *result);
