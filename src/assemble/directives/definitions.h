// Labels and assignments.
#pragma once

#include "assemble/core/assembler.h"

void definitions_run_label(Assembler *a, const Stmt *statement);
void definitions_run_assignment(Assembler *a, const Stmt *statement);
