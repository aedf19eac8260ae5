// Labels, assignments and DEFINE.
#pragma once

#include "assemble/core/assembler.h"

void definitions_run_label(Assembler *a, const Stmt *statement);
void definitions_run_assignment(Assembler *a, const Stmt *statement);
// The name is given as a string, and outlives any macro calls and loops around the statement.
void definitions_run_define(Assembler *a, const Expr *arguments);
