// Errors about a symbol or function that is not defined, with the nearest name that is.
#pragma once

#include "assemble/core/scope.h"

typedef struct EarlyUse {
    Diagnostic *diagnostic;
    const Name *name;
    const char *misreading; // a note for if the name is never defined, or NULL
} EarlyUse;

void report_undefined_symbol(Assembler *a, const Expr *symbol);
void report_undefined_member(Assembler *a, const Expr *path, const Symbol *label,
                             const Name *member);
void report_undefined_function(Assembler *a, const Expr *name);

// A value is needed on pass 1, and `name` is not defined yet. A function's name ends in "()" here.
void report_early_use(Assembler *a, const Expr *where, const Name *name);
// Once pass 1 is over, says whether each such name came later or never.
void explain_early_uses(Assembler *a);
