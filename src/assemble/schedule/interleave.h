// Plans an INTERLEAVE: between which pieces each write goes.
#pragma once

#include "assemble/schedule/plan.h"

// `writes` are the block's, in order of time. The plan is in the round's arena, and is empty after
// an error.
Plan interleave_plan(Assembler *a, const Block *block, const Write *writes, Start start);
