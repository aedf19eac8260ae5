#include "disc/host_text.h"

#include <string.h>

#include "base/text.h"

// One warning for a file, which gives the first case of each kind.
typedef struct Findings {
    const Save *save;
    Diagnostics *diagnostics;
    Diagnostic *warning;
    Conversion reported;
} Findings;

static void report(Findings *findings, unsigned line, const char *text) {
    const Save *save = findings->save;
    if (findings->warning)
        diag_note(findings->warning, "%s:%u: %s", save->host_path, line, text);
    else
        findings->warning = diag_warning(findings->diagnostics, WARN_TEXT_FILE, save->site,
                                         "%s:%u: %s", save->host_path, line, text);
}

static void report_first(Findings *findings, unsigned line, uint32_t *reported, uint32_t character,
                         const char *outcome) {
    if (!character || *reported)
        return;
    *reported = character;
    Arena *arena = findings->diagnostics->arena;
    report(findings, line,
           arena_printf(arena, "%s %s", text_name_character(arena, character), outcome));
}

static void report_conversion(Findings *findings, unsigned line, Conversion found) {
    report_first(findings, line, &findings->reported.replaced, found.replaced,
                 "is stored as the BBC's own code for it; BeebAsm keeps the file's bytes");
    report_first(findings, line, &findings->reported.foreign, found.foreign,
                 "is not in the BBC's character set; its bytes are stored unchanged");
    report_first(findings, line, &findings->reported.ambiguous, found.ambiguous,
                 "may be meant, but the BBC reads that byte differently; it is stored unchanged");
}

// BeebAsm takes LF CR as one line ending in text, but as two in BASIC.
static size_t ending_length(const char *text, SaveKind kind) {
    return kind == SAVE_TEXT && text[0] == '\n' && text[1] == '\r' ? 2 : text_line_ending(text);
}

Buffer host_text_convert(const Save *save, Diagnostics *diagnostics) {
    Findings findings = {.save = save, .diagnostics = diagnostics};
    Buffer text = {.arena = diagnostics->arena}, out = {.arena = diagnostics->arena};
    buffer_add(&text, save->bytes, save->length);
    if (!text_is_normal(&text))
        report(&findings, 1,
               "UTF-16, a byte-order mark or a final Ctrl-Z is reduced to plain text; BeebAsm "
               "keeps the file's bytes");
    text_normalise(&text);
    unsigned line = 1;
    for (size_t start = 0; start < text.length; line++) {
        size_t end = start;
        while (end < text.length && !text_line_ending(text.data + end))
            end++;
        report_conversion(&findings, line, text_to_bbc(&out, text.data + start, end - start));
        if (end < text.length)
            buffer_add_byte(&out, '\r');
        start = end + ending_length(text.data + end, save->kind);
    }
    return out;
}

const char *host_text_name(const char *name, Site site, Diagnostics *diagnostics) {
    Buffer out = {.arena = diagnostics->arena};
    Conversion found = text_to_bbc(&out, name, strlen(name));
    if (found.foreign)
        diag_warning(
            diagnostics, WARN_CHARACTER, site,
            "in '%s', %s is not in the BBC's character set; its bytes are stored unchanged", name,
            text_name_character(out.arena, found.foreign));
    else if (found.replaced)
        diag_warning(diagnostics, WARN_CHARACTER, site,
                     "in '%s', %s is stored as the BBC's own code for it; BeebAsm keeps its bytes",
                     name, text_name_character(out.arena, found.replaced));
    return buffer_text(&out);
}
