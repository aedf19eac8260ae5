// Finding and reading host files. Each file is read once.
#pragma once

#include "assemble/assembler.h"

// Walks a source file: the main one, or one named by INCLUDE at `where`.
void files_include(Assembler *a, const char *name, const Expr *where);
void files_start_pass(Assembler *a);
void files_list_inputs(Assembler *a);

void files_run_incbin(Assembler *a, const Stmt *statement);
// Makes a host file the contents of `save`. False if it cannot be read.
bool files_fill_save(Assembler *a, const char *name, const Expr *where, Save *save);
