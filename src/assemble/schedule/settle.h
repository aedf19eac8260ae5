// At the end of a round, proves each BALANCE and INTERLEAVE, or else plans it again.
#pragma once

#include "assemble/core/assembler.h"

// Needs the round's analysis.
void schedules_settle(Assembler *a);
