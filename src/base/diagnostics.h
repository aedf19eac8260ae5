// Errors and warnings: collected first, so that a round that is thrown away says nothing.
#pragma once

#include <stdio.h>

#include "base/source.h"

typedef enum Severity { SEVERITY_ERROR, SEVERITY_WARNING } Severity;

typedef struct Diagnostic {
    Severity severity;
    Site site;
    Buffer message;
    Buffer notes;
} Diagnostic;

typedef struct Diagnostics {
    Arena *arena;
    VECTOR(Diagnostic *) list;
    uint32_t errors, warnings;
    bool overflowed;
} Diagnostics;

typedef struct DiagnosticStyle {
    bool visual_c, colour;
} DiagnosticStyle;

// These return NULL for a second message about one place, or one too many.
Diagnostic *diag_report(Diagnostics *all, Severity severity, Site site, const char *format,
                        va_list arguments);
Diagnostic *diag_error(Diagnostics *all, Site site, const char *format, ...) PRINTF_LIKE(3);
Diagnostic *diag_warning(Diagnostics *all, Site site, const char *format, ...) PRINTF_LIKE(3);

// Each adds a line of explanation, and does nothing to NULL.
void diag_note(Diagnostic *diagnostic, const char *format, ...) PRINTF_LIKE(2);
void diag_note_at(Diagnostic *diagnostic, Site site, const char *format, ...) PRINTF_LIKE(3);

const char *diag_text(const Diagnostics *all, DiagnosticStyle style);
