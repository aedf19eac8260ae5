// Errors about a name that is not defined, with the nearest name that is.
#pragma once

#include "assemble/core/assembler.h"

typedef struct EarlyUse {
    Diagnostic *diagnostic;
    const Name *name;
} EarlyUse;

void report_undefined_symbol(Assembler *a, const Expr *symbol);
void report_unknown_statement(Assembler *a, const Name *word);

// A value is needed on pass 1, and `name` is not defined yet.
void report_early_use(Assembler *a, const Expr *where, const Name *name);
// Once pass 1 is over, says whether each such name came later or never.
void explain_early_uses(Assembler *a);
