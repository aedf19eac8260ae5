// Choosing an instruction's encoding and emitting it.
#pragma once

#include "assemble/core/assembler.h"

void instruction_run(Assembler *a, const Stmt *statement);
void instruction_run_packed(Assembler *a, const Stmt *statement);
void instruction_run_asm(Assembler *a, const Stmt *statement);

// Whether a statement is a branch with only a target for its operand, and on a condition that
// another branch has the opposite of.
bool instruction_has_opposite(const Assembler *a, const Stmt *statement);
Stmt instruction_opposite(const Assembler *a, const Stmt *branch);

enum { JUMP_SIZE = 3 };

// Bytes that code may run into: a JMP and zeros, or NOPs if there is no room for that.
void instruction_fill_gap(Assembler *a, uint32_t gap);
// COST: the plain cycles of the instructions in a string.
Value instruction_plain_cost(Assembler *a, const Expr *call);
