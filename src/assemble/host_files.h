// The statements that read host files or ask for files to be saved. Each file is read once.
#pragma once

#include "assemble/assembler.h"

// Walks a source file: the main one, or one named by INCLUDE at `where`.
void files_include(Assembler *a, const char *name, const Expr *where);
void files_start_pass(Assembler *a);
void files_list_inputs(Assembler *a);

void files_run_incbin(Assembler *a, const Stmt *statement);
void files_run_save(Assembler *a, const Stmt *statement);
// PUTFILE, PUTTEXT and PUTBASIC.
void files_run_put(Assembler *a, const Stmt *statement);
