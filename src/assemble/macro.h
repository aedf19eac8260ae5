// Defining and calling macros.
#pragma once

#include "assemble/core/assembler.h"

void macro_run_definition(Assembler *a, const Stmt *statement);
// For a word with no arguments in a Z80 source, where only a macro of that name makes it a call.
void macro_run_label_or_call(Assembler *a, const Stmt *statement);
void macro_run_call(Assembler *a, const Stmt *statement);

bool macro_is_defined_above(const Assembler *a, const Name *name);
