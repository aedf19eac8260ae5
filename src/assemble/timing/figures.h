// Gives the trace its costs, totals and beam positions, for the listing.
#pragma once

#include "assemble/core/assembler.h"

void figures_describe_trace(Assembler *a);
