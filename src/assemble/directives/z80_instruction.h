// Z80 instructions. The parser has found the encoding, so only the values are left to fill in.
#pragma once

#include "assemble/core/assembler.h"

void z80_instruction_run(Assembler *a, const Stmt *statement);
// The code that gets over a gap: a JP, or NOPs if there is no room for one.
void z80_instruction_fill_gap(Assembler *a, uint32_t gap);
// In NOPs, with its condition true or as it repeats.
unsigned z80_instruction_cost(const Assembler *a, const Stmt *statement);
// As instruction.h has them for any CPU.
bool z80_instruction_has_opposite(const Assembler *a, const Stmt *statement);
Stmt z80_instruction_opposite(const Assembler *a, const Stmt *branch);
