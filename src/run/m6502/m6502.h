// A 6502, 65C12 or R65C02 that runs on a Board.
#pragma once

#include "run/m6502/state.h"

// The registers start at zero, with the stack empty and interrupts off.
void m6502_init(M6502 *cpu, Board *board, Cpu part);

// Runs whole instructions until a hook stops it or the clock has reached `until`.
// After a jam, `pc` is at the opcode.
Stop m6502_run(M6502 *cpu, uint64_t until);

CpuState m6502_state(const M6502 *cpu);

// What JSR and RTS do to the stack and `pc`, for a stand-in. They take no time.
void m6502_call(M6502 *cpu, unsigned routine, unsigned return_address);
void m6502_return(M6502 *cpu);
