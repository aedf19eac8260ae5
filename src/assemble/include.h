// Walking a source file, which is parsed when it is first needed.
#pragma once

#include "assemble/core/assembler.h"

// The main file, or one named by INCLUDE at `where`.
void include_file(Assembler *a, const char *name, const Expr *where);
// Once pass 1 is over, reports a file whose blocks balance only if a word that is no macro is one.
void include_check_presumed_macros(Assembler *a);
