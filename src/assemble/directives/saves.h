// The statements that ask for files to be saved.
#pragma once

#include "assemble/core/assembler.h"

void saves_run_save(Assembler *a, const Stmt *statement);
// PUTFILE, PUTTEXT and PUTBASIC.
void saves_run_put(Assembler *a, const Stmt *statement);
