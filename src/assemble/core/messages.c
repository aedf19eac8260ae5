#include "assemble/core/messages.h"

static const Frame *keep_frame(Assembler *a, Reading *reading) {
    if (reading && !reading->kept) {
        Frame *frame = NEW(a->arena, Frame);
        *frame = reading->frame;
        frame->caller = keep_frame(a, reading->caller);
        reading->kept = frame;
        spend(a, sizeof *frame);
    }
    return reading ? reading->kept : NULL;
}

Site site_at(Assembler *a, uint32_t offset) {
    return (Site){keep_frame(a, a->reading), offset};
}

static Site site_to_blame(Assembler *a, const Expr *where) {
    spend(a, 100);
    return site_at(a, where && !a->in_snippet ? where->offset
                      : a->statement          ? a->statement->start
                                              : 0);
}

Diagnostic *error_at(Assembler *a, const Expr *where, const char *format, ...) {
    if (a->pass.stopped)
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic =
        diag_verror(&a->result->diagnostics, site_to_blame(a, where), format, arguments);
    va_end(arguments);
    return diagnostic;
}

Diagnostic *warning_at(Assembler *a, Warning warning, const Expr *where, const char *format, ...) {
    if (a->pass.stopped)
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic =
        diag_vwarning(&a->result->diagnostics, warning, site_to_blame(a, where), format, arguments);
    va_end(arguments);
    return diagnostic;
}

void set_warnings_off(Assembler *a, WarningSet warnings) {
    if (a->reading->frame.warnings_off != warnings)
        a->reading->kept = NULL;
    a->reading->frame.warnings_off = warnings;
}
