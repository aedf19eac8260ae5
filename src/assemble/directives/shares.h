// SHARE and SHARED: how one macro call tells another a value, in either order.
#pragma once

#include "assemble/core/assembler.h"

void shares_run(Assembler *a, const Expr *arguments);
// Gives what the last round found.
Value shares_ask(Assembler *a, const Expr *call);
// Returns whether every answer is as it was.
bool shares_answer(Assembler *a);
