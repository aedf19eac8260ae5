// A Z80 that runs on a CPC's Board, whose clock counts NOPs.
#pragma once

#include "run/z80/state.h"

enum { Z80_FIRMWARE_STACK = 0xC000 };

// The registers start at zero, but for the stack pointer, which is where the firmware puts it.
// Interrupts are off, and in mode 1.
void z80_init(Z80 *cpu, Board *board);

// Runs whole instructions until a hook stops it or the clock has reached `until`. Each trip of
// LDIR and its kin is a step, and so is each NOP of a HALT. Taking an interrupt releases the line.
Stop z80_run(Z80 *cpu, uint64_t until);

CpuState z80_state(const Z80 *cpu);

// What CALL and RET do to the stack and `pc`, for a stand-in. They take no time.
void z80_call(Z80 *cpu, unsigned routine, unsigned return_address);
void z80_return(Z80 *cpu);
