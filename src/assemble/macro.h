// Defining and calling macros.
#pragma once

#include "assemble/core/assembler.h"

void macro_run_definition(Assembler *a, const Stmt *statement);
void macro_run_call(Assembler *a, const Stmt *statement);

bool macro_is_defined_above(const Assembler *a, const Name *name);
