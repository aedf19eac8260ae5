// Emits what the plan of a BALANCE or INTERLEAVE puts between the block's own statements.
#pragma once

#include "assemble/core/assembler.h"

// For each statement while a block is open. The first returns whether it has run the statement.
bool weave_before(Assembler *a, const Stmt *statement);
void weave_after(Assembler *a, const Stmt *statement);
