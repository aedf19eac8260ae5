// Plans a BALANCE: where to wait, so that every path takes one time.
#pragma once

#include "assemble/schedule/plan.h"

typedef struct Balanced {
    Plan plan;
    uint32_t cycles;
    Route *routes; // by piece; NULL if there is no way to do it
} Balanced;

// The quickest plan that starts with a wait of `lead` cycles, and takes `at_least` in all. It is in
// the round's arena.
Balanced balance_plan(Assembler *a, const Block *block, Start start, uint32_t lead,
                      uint32_t at_least);
