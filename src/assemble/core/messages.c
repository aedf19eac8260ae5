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

static Diagnostic *report(Assembler *a, Severity severity, const Expr *where, const char *format,
                          va_list arguments) {
    spend(a, 100);
    if (a->pass.stopped)
        return NULL;
    uint32_t offset = where && !a->in_snippet ? where->offset
                      : a->statement          ? a->statement->start
                                              : 0;
    return diag_report(&a->result->diagnostics, severity, site_at(a, offset), format, arguments);
}

Diagnostic *error_at(Assembler *a, const Expr *where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic = report(a, SEVERITY_ERROR, where, format, arguments);
    va_end(arguments);
    return diagnostic;
}

Diagnostic *warning_at(Assembler *a, const Expr *where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic = report(a, SEVERITY_WARNING, where, format, arguments);
    va_end(arguments);
    return diagnostic;
}

void report_fault(Assembler *a, const Fault *fault) {
    error_at(a, &(Expr){.offset = fault->offset}, "%s", fault->message);
}
