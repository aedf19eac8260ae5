// Carries out an instruction's actions on a state, with sets of values in place of bytes.
#pragma once

#include "timing/solve/prepared.h"
#include "timing/solve/stepper.h"

// One run of one instruction.
typedef struct Execution {
    const Instruction *instruction;
    Byte slots[SLOT_ZERO - SLOT_OPERAND]; // the operands and temporaries
    Byte discarded;                       // takes the results that go nowhere
    const Reference *reference;           // the label in its operand, or NULL
    bool is_patched;                      // its operand may not be as assembled

    Prepared *with_variable; // the instruction, if its address is a Variable; or NULL

    uint32_t written; // a bit for each register
    Address address;  // the last that was in hand
    bool has_address, is_stack_slot;
    Set stored;            // or NO_BYTE
    Set ports;             // the high byte of the port that `stored` went to, or NO_BYTE
    uint32_t patch_source; // of a store to code, where its address is one of several
} Execution;

void actions_run(Stepper *s, State *state, Execution *run);

// Notes that the register or flag is being used, and returns it.
Byte *actions_read(Stepper *s, State *state, Execution *run, unsigned slot);

// A source is a place, and a register that is read there.
static inline uint32_t source_of(Place place, unsigned reg) {
    return place * MOST_REGISTERS + reg;
}
