// How long an instruction takes: its bus cycles, each as the machine stretches it.
#pragma once

#include "timing/solve/stepper.h"

typedef struct BusCase {
    const Instruction *instruction;
    const Address *address; // or NULL
    Set crossed, decimal;   // as flags
    bool is_taken;
    const Shape *shape; // as it starts
} BusCase;

typedef struct BusTime {
    uint16_t min, max;
    uint8_t phase; // at its end
    uint8_t causes;
    uint8_t demands; // those under which it takes this time
    uint16_t beam;   // at its end, as in a Shape
} BusTime;

static inline uint8_t phase_after(const Machine *machine, unsigned phase, unsigned fast_cycles) {
    return phase < machine->phases ? (uint8_t)((phase + fast_cycles) & (machine->phases - 1U))
                                   : UNKNOWN_PHASE;
}

// Gives `end` the phase and the beam that follow from `start` after so many cycles, if it has them.
void bus_pass_time(const Machine *machine, const Shape *start, uint64_t cycles, Shape *end);

// Whether no cycle at this address is slow, with no need of an assumption to say so.
static inline bool bus_is_plainly_fast(const Stepper *s, const Address *address) {
    return address->extent.last + 1 < s->machine->slow_from &&
           !address_is_unknown(&s->domain->sets, address);
}

// Gives a time for each phase or position that the instruction may end in, and returns how many.
unsigned bus_time(Stepper *s, const State *state, unsigned phase, const BusCase *run,
                  BusTime times[MOST_PHASES]);
