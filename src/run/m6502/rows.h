// The operations that the core runs: the table's mnemonics, and those below.
#pragma once

#include "run/m6502/state.h"

// The NMOS opcodes that the assembler has no name for, because what they do differs from chip to
// chip. They do here what they do on most.
enum { RUN_ANE = MNEMONIC_COUNT, RUN_LAS, RUN_LXA, RUN_SHA, RUN_SHS, RUN_SHX, RUN_SHY };

void m6502_prepare_rows(M6502Row rows[256], Cpu part);
