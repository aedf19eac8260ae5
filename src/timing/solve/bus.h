// How long an instruction takes: its bus cycles, each as the machine stretches it.
#pragma once

#include "timing/solve/stepper.h"

typedef struct BusCase {
    const Instruction *instruction;
    const Address *address; // or NULL
    Set crossed, decimal;   // as flags
    bool is_taken;
} BusCase;

typedef struct BusTime {
    uint16_t min, max;
    uint8_t phase; // at its end
    uint8_t causes;
} BusTime;

// Gives a time for each phase that the instruction may end in, and returns how many.
unsigned bus_time(Stepper *s, const State *state, unsigned phase, const BusCase *run,
                  BusTime times[MOST_PHASES]);
