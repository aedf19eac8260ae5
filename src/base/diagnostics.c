#include "base/diagnostics.h"

enum { MOST_OF_A_KIND = 20, MOST_CALLERS = 8, EXCERPT_WIDTH = 160 };

static bool same_place(Site a, Site b) {
    return a.frame && b.frame && a.frame->source == b.frame->source && a.offset == b.offset;
}

static Diagnostic *report(Diagnostics *all, Severity severity, Warning warning, Site site,
                          const char *format, va_list arguments) {
    site = site_outside_library(site);
    EACH (Diagnostic *, earlier, all->list)
        if ((*earlier)->warning == warning && same_place((*earlier)->site, site))
            return NULL;
    uint32_t *count = severity == SEVERITY_ERROR ? &all->errors : &all->warnings;
    if (*count == MOST_OF_A_KIND) {
        all->overflowed = true;
        return NULL;
    }
    ++*count;
    Diagnostic *diagnostic = NEW(all->arena, Diagnostic);
    *diagnostic = (Diagnostic){severity, warning, site, .message.arena = all->arena};
    buffer_vprintf(&diagnostic->message, format, arguments);
    PUSH(all->arena, all->list, diagnostic);
    return diagnostic;
}

Diagnostic *diag_verror(Diagnostics *all, Site site, const char *format, va_list arguments) {
    return report(all, SEVERITY_ERROR, WARNING_COUNT, site, format, arguments);
}

Diagnostic *diag_vwarning(Diagnostics *all, Warning warning, Site site, const char *format,
                          va_list arguments) {
    WarningSet off = all->off | (site.frame ? site.frame->warnings_off : all->off_at_end);
    if (off & warning_bit(warning))
        return NULL;
    return report(all, SEVERITY_WARNING, warning, site, format, arguments);
}

Diagnostic *diag_error(Diagnostics *all, Site site, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic = diag_verror(all, site, format, arguments);
    va_end(arguments);
    return diagnostic;
}

Diagnostic *diag_warning(Diagnostics *all, Warning warning, Site site, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic = diag_vwarning(all, warning, site, format, arguments);
    va_end(arguments);
    return diagnostic;
}

void diag_turn_off(Diagnostics *all, WarningSet warnings) {
    uint32_t kept = 0;
    all->off |= warnings;
    EACH (Diagnostic *, each, all->list) {
        if ((*each)->severity == SEVERITY_WARNING && warnings & warning_bit((*each)->warning))
            all->warnings--;
        else
            all->list.items[kept++] = *each;
    }
    all->list.count = kept;
}

void diag_mark_as_check(Diagnostic *diagnostic) {
    if (diagnostic)
        diagnostic->is_check = true;
}

bool diag_only_checks_failed(const Diagnostics *all) {
    EACH (Diagnostic *, each, all->list)
        if ((*each)->severity == SEVERITY_ERROR && !(*each)->is_check)
            return false;
    return true;
}

// The source line and a caret; of a very long line, only the part around the caret.
static void add_excerpt(Buffer *out, Site site) {
    Source *source = site.frame->source;
    uint32_t start = source_line_start(source, site.offset);
    if (site.offset - start > EXCERPT_WIDTH)
        start = site.offset - EXCERPT_WIDTH / 2;
    uint32_t end = MIN(source_line_end(source, site.offset), start + EXCERPT_WIDTH * 2);
    buffer_add_text(out, "    ");
    size_t column = source_add_display_text(out, source->text + start, site.offset - start);
    source_add_display_text(out, source->text + site.offset, end - site.offset);
    buffer_printf(out, "\n    %*s^\n", (int)column, "");
}

static void add_note(Diagnostic *diagnostic, Site site, const char *format, va_list arguments) {
    Buffer text = {.arena = diagnostic->message.arena};
    buffer_vprintf(&text, format, arguments);
    PUSH(text.arena, diagnostic->notes, (Note){.site = site, .text = buffer_text(&text)});
}

void diag_note(Diagnostic *diagnostic, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (diagnostic)
        add_note(diagnostic, (Site){0}, format, arguments);
    va_end(arguments);
}

void diag_note_at(Diagnostic *diagnostic, Site site, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (diagnostic)
        add_note(diagnostic, site_outside_library(site), format, arguments);
    va_end(arguments);
}

// Recursion is folded, so that the chain stays short however deep it is.
static void add_callers(Buffer *out, Site site) {
    int lines = 0, hidden = 0;
    while (site.frame->caller) {
        const char *macro = site.frame->macro;
        const char *kind = site.frame->is_function ? "function" : "macro";
        int repeats = 1;
        site = site_caller(site);
        for (; same_place(site, site_caller(site)); repeats++)
            site = site_caller(site);
        if (++lines > MOST_CALLERS && site.frame->caller) {
            hidden += repeats;
            continue;
        }
        if (hidden)
            buffer_printf(out, "  ... %d more\n", hidden);
        if (macro)
            buffer_printf(out, "  in %s %s, called from ", kind, macro);
        else
            buffer_add_text(out, "  included from ");
        buffer_printf(out, "%s:%d", site.frame->shown_name, site_line(site));
        if (repeats > 1)
            buffer_printf(out, " (%d times)", repeats);
        buffer_add_byte(out, '\n');
    }
}

static void add_diagnostic(Buffer *out, const Diagnostic *diagnostic, DiagnosticStyle style) {
    Site site = diagnostic->site;
    bool is_error = diagnostic->severity == SEVERITY_ERROR;
    const char *plain = style.colour ? "\033[0m" : "";
    const char *tint = !style.colour ? "" : is_error ? "\033[1;31m" : "\033[1;35m";
    if (site.frame)
        buffer_printf(out, style.visual_c ? "%s(%d): " : "%s:%d: ", site.frame->shown_name,
                      site_line(site));
    else
        buffer_add_text(out, "beamlock: ");
    buffer_printf(out, "%s%s:%s %s", tint, is_error ? "error" : "warning", plain,
                  buffer_text(&diagnostic->message));
    // The text of a WARNING statement is the user's own, so nothing is added to it.
    if (!is_error && diagnostic->warning != WARN_USER)
        buffer_printf(out, " [%s]", warning_name(diagnostic->warning));
    buffer_add_byte(out, '\n');
    if (site.frame) {
        add_excerpt(out, site);
        add_callers(out, site);
    }
    EACH (const Note, note, diagnostic->notes) {
        buffer_add_text(out, "  ");
        if (note->site.frame)
            buffer_printf(out, "%s:%d: ", note->site.frame->shown_name, site_line(note->site));
        buffer_printf(out, "%s\n", note->text);
        if (note->site.frame)
            add_excerpt(out, note->site);
    }
}

const char *diag_text(const Diagnostics *all, DiagnosticStyle style) {
    Buffer out = {.arena = all->arena};
    EACH (Diagnostic *, diagnostic, all->list)
        add_diagnostic(&out, *diagnostic, style);
    if (all->overflowed)
        buffer_add_text(&out, "beamlock: further messages are not shown\n");
    return buffer_text(&out);
}
