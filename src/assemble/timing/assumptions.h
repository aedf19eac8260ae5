// ASSUME.
#pragma once

#include "assemble/core/assembler.h"

void assumptions_run(Assembler *a, const Expr *arguments);
// Reports those that the analysis has found to be false.
void assumptions_check(Assembler *a);
