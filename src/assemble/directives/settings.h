// The statements that emit nothing: settings, checks and messages.
#pragma once

#include "assemble/core/assembler.h"

// CPU, PRINT, ERROR, ASSERT, RANDOMIZE and SOURCELINE.
void settings_run(Assembler *a, const Stmt *statement);

void settings_run_machine(Assembler *a, const Expr *argument);
void settings_run_remark(Assembler *a, const Expr *argument);
void settings_run_undocumented(Assembler *a, const Expr *argument);

void select_machine(Assembler *a, const Machine *machine);
