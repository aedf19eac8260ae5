// What an instruction costs, from its row of the table and the machine's bus.
#pragma once

#include "timing/memory.h"

// One way for an instruction to run.
typedef struct BusCase {
    const Opcode *opcode;
    const Address *address; // NULL if it has none
    bool crossed, taken, decimal;
} BusCase;

typedef struct Outcome {
    uint32_t min, max;
    uint8_t phase, causes;
} Outcome;

// One outcome for each phase that it can end in. Returns how many.
unsigned bus_run(Analysis *flow, const State *state, const BusCase *run,
                 Outcome outcomes[MOST_PHASES]);

// Whether adding the index carries into the high byte.
Truth bus_crossing(const Sets *sets, const Address *address);
