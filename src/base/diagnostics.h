// Errors and warnings: collected first, so that a round that is thrown away says nothing.
#pragma once

#include <stdio.h>

#include "base/source.h"

typedef enum Severity { SEVERITY_ERROR, SEVERITY_WARNING } Severity;

// A statement that an editor can insert, straight before a site.
typedef struct Fix {
    const char *statement; // NULL if there is none
    Site site;
    bool follows_label; // so it goes before any macro call that starts at the site
} Fix;

typedef struct Note {
    Site site;
    const char *text;
    Fix fix;
} Note;

typedef struct Diagnostic {
    Severity severity;
    Warning warning; // WARNING_COUNT for an error
    Site site;
    Buffer message;
    VECTOR(Note) notes;
    bool is_check; // an assertion or a pad that failed, which leaves the code whole
} Diagnostic;

typedef struct Diagnostics {
    Arena *arena;
    VECTOR(Diagnostic *) list;
    uint32_t errors, warnings;
    WarningSet off;        // by the command line
    WarningSet off_at_end; // by the source, where it ends; for warnings that have no site
    bool overflowed;
} Diagnostics;

typedef struct DiagnosticStyle {
    bool visual_c, colour;
} DiagnosticStyle;

// These return NULL for a second message of a kind about one place, for one too many, and for a
// warning that is turned off.
Diagnostic *diag_verror(Diagnostics *all, Site site, const char *format, va_list arguments);
Diagnostic *diag_vwarning(Diagnostics *all, Warning warning, Site site, const char *format,
                          va_list arguments);
Diagnostic *diag_error(Diagnostics *all, Site site, const char *format, ...) PRINTF_LIKE(3);
Diagnostic *diag_warning(Diagnostics *all, Warning warning, Site site, const char *format, ...)
    PRINTF_LIKE(4);

// Also drops any of these warnings that have been collected already.
void diag_turn_off(Diagnostics *all, WarningSet warnings);

// Does nothing to NULL.
void diag_mark_as_check(Diagnostic *diagnostic);
bool diag_only_checks_failed(const Diagnostics *all);

// Each adds a line of explanation, and does nothing to NULL.
void diag_note(Diagnostic *diagnostic, const char *format, ...) PRINTF_LIKE(2);
void diag_note_at(Diagnostic *diagnostic, Site site, const char *format, ...) PRINTF_LIKE(3);

const char *diag_text(const Diagnostics *all, DiagnosticStyle style);
