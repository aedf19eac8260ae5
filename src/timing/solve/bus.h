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

unsigned bus_time_slowly(Stepper *s, const State *state, unsigned phase, const BusCase *run,
                         BusTime times[MOST_PHASES]);

// Gives a time for each phase or position that the instruction may end in, and returns how many.
static inline unsigned bus_time(Stepper *s, const State *state, unsigned phase, const BusCase *run,
                                BusTime times[MOST_PHASES]) {
    const Machine *machine = s->machine;
    const uint8_t *plain = run->instruction->plain_cycles;
    bool is_plain = !machine->twin && !run->crossed &&
                    (!run->decimal || plain[IF_DECIMAL] == plain[0]) &&
                    s->address + s->program->isa->longest_instruction < machine->slow_from &&
                    (!run->address || (set_is_single(run->address->high.set) &&
                                       run->address->extent.last + 1 < machine->slow_from));
    if (!is_plain)
        return bus_time_slowly(s, state, phase, run, times);
    uint16_t cycles = plain[run->is_taken ? IF_TAKEN : 0];
    times[0] = (BusTime){cycles, cycles, phase_after(machine, phase, cycles), 0, DEMANDS_ALL, 0};
    return 1;
}
