// What it takes to call a routine on a Board, whichever CPU runs it. `cpu` points to `size` bytes.
#pragma once

#include "base/buffer.h"
#include "run/board.h"

enum { MOST_ARGUMENTS = 4, LONGEST_CODE = 4 };

typedef struct Register {
    const char *name;
    unsigned most;
} Register;

typedef struct Processor {
    size_t size;
    // The first MOST_ARGUMENTS of these may be given to a call, in this order.
    const Register *registers;
    unsigned register_count;
    unsigned call_cycles, return_cycles; // of the two instructions, with no waits

    void (*init)(void *cpu, Board *board, Cpu part);
    unsigned (*get)(const void *cpu, unsigned index);
    void (*set_argument)(void *cpu, unsigned index, unsigned value);
    CpuState (*state)(const void *cpu);

    // Clears the registers and the stack, and turns interrupts off.
    void (*clear)(void *cpu);
    // Does what a call in main memory would, and takes its time. Gives the address to return to.
    unsigned (*call)(void *cpu, unsigned routine);
    // Returns from a routine, in no time.
    void (*leave)(void *cpu);
    Stop (*run)(void *cpu, uint64_t until);

    // Whether the opcode is a jump or a branch.
    bool (*jumps)(Cpu part, unsigned opcode);
    void (*add_instruction)(Buffer *out, Cpu part, const uint8_t *code, unsigned address);
    void (*add_state)(Buffer *out, CpuState state);
} Processor;
