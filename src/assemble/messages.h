// Errors and warnings at the statement being executed.
#pragma once

#include "assemble/assembler.h"

typedef struct EarlyUse {
    Diagnostic *diagnostic;
    const Name *name;
} EarlyUse;

Site site_at(Assembler *a, uint32_t offset);

// `where` may be NULL, for the statement as a whole.
Diagnostic *error_at(Assembler *a, const Expr *where, const char *format, ...) PRINTF_LIKE(3);
Diagnostic *warning_at(Assembler *a, const Expr *where, const char *format, ...) PRINTF_LIKE(3);
void report_fault(Assembler *a, const Fault *fault);

void report_undefined_symbol(Assembler *a, const Expr *symbol);
void report_unknown_statement(Assembler *a, const Name *word);

// A value is needed on pass 1, and `name` is not defined yet.
void report_early_use(Assembler *a, const Expr *where, const Name *name);
// Once pass 1 is over, says whether each such name came later or never.
void explain_early_uses(Assembler *a);
