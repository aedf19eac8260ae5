// The values that only a test can use, such as PEEK and TOOK.
#pragma once

#include "assemble/core/assembler.h"

// Works out a function, or a symbol with no definition. False if it is not one of these.
bool readouts_evaluate(Assembler *a, const Expr *expr, Value *value);
// Notes those that the statement in hand has used.
void readouts_note(Assembler *a, Diagnostic *error);
