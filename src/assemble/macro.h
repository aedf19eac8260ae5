// Defining and calling macros.
#pragma once

#include "assemble/core/assembler.h"

void macro_run_definition(Assembler *a, const Stmt *statement);
void macro_run_call(Assembler *a, const Stmt *statement);

// Runs a statement that was parsed as an instruction, if its first word is in fact a macro's name.
bool macro_run_instead(Assembler *a, const Stmt *statement);
