// Errors and warnings at the statement being executed.
#pragma once

#include "assemble/core/assembler.h"

Site site_at(Assembler *a, uint32_t offset);

// `where` may be NULL, for the statement as a whole.
Diagnostic *error_at(Assembler *a, const Expr *where, const char *format, ...) PRINTF_LIKE(3);
Diagnostic *warning_at(Assembler *a, Warning warning, const Expr *where, const char *format, ...)
    PRINTF_LIKE(4);

// From here on in the file or macro that is being read.
void set_warnings_off(Assembler *a, WarningSet warnings);
