// Gives the trace its costs, totals and beam positions, for the listing.
#pragma once

#include "assemble/core/assembler.h"

void figures_describe_trace(Assembler *a);
// Only its costs; see AssemblyOptions.is_sketch.
void figures_sketch_trace(Assembler *a);
// The time from going in at one entry of the trace until leaving those up to another. It may also
// be asked for once the build has ended.
Span figures_time_between(const Assembly *assembly, uint32_t first, uint32_t last,
                          const Doubt **doubt);
