// What one instruction costs, from its row of the table and the machine's bus.
#pragma once

#include "target/machine.h"

// Why an instruction costs, or may cost, more than its plain count.
typedef enum Cause {
    CAUSE_STRETCH = 1,    // a bus cycle waits for the 1 MHz clock
    CAUSE_CROSSING = 2,   // an index or a taken branch crosses a page
    CAUSE_DECIMAL = 4,    // decimal ADC or SBC on a CMOS part
    CAUSE_DISPUTED = 8,   // the sources disagree on whether the address is slow
    CAUSE_CONTENDED = 16, // the Electron's video may hold the RAM
    CAUSE_PATCHED = 32,   // the program writes to this instruction's bytes
} Cause;

// For a conditional branch, min is not taken and max is taken.
typedef struct Cost {
    unsigned min, max;
    unsigned causes;
} Cost;

enum { PATCHED_BYTE = -1 };

typedef struct Instruction {
    const Opcode *opcode;
    const Machine *machine;
    Cpu cpu;
    unsigned address;
    int bytes[3]; // PATCHED_BYTE where the assembled value is only a placeholder
    bool may_be_decimal;
} Instruction;

// Bounds over every index and starting phase. Pointers are taken to address ordinary memory.
Cost cost_of(const Instruction *instruction);
