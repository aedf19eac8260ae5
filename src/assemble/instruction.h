// Choosing an instruction's encoding and emitting it.
#pragma once

#include "assemble/assembler.h"

void instruction_run(Assembler *a, const Stmt *statement);
void instruction_run_asm(Assembler *a, const Stmt *statement);

// COST: the plain cycles of the instructions in `text`.
Value instruction_plain_cost(Assembler *a, const String *text);
