#include "assemble/directives/warning_words.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/messages.h"

static void report_unknown(Assembler *a, const Expr *where, const String *name) {
    error_at(a, where, "%s", warning_unknown_text(a->arena, string_for_host(name)));
}

void warning_words_run_warning(Assembler *a, const Expr *arguments) {
    if (!arguments || (arguments->next && arguments->next->next)) {
        error_at(a, NULL, "expected WARNING \"text\" [, \"name\"]");
        return;
    }
    const String *text = as_string(a, arguments, evaluate(a, arguments));
    const String *name = arguments->next ? string_now(a, arguments->next) : NULL;
    Warning warning = name ? warning_named(name->bytes) : WARN_USER;
    if (name && warning == WARNING_COUNT)
        report_unknown(a, arguments->next, name);
    else if (text && a->pass.is_final)
        warning_at(a, warning, NULL, "%s", string_for_host(text));
}

static WarningSet read_names(Assembler *a, const Expr *names) {
    WarningSet all = 0;
    if (!names)
        error_at(a, NULL, "expected a warning's name in quotes, or \"all\"");
    for (; names; names = names->next) {
        const String *name = string_now(a, names);
        WarningSet named = name ? warnings_named(name->bytes) : 0;
        if (name && !named)
            report_unknown(a, names, name);
        all |= named;
        spend(a, WARNING_COUNT);
    }
    return all;
}

void warning_words_run_off(Assembler *a, const Expr *names) {
    set_warnings_off(a, a->reading->frame.warnings_off | read_names(a, names));
}

void warning_words_run_on(Assembler *a, const Expr *names) {
    set_warnings_off(a, a->reading->frame.warnings_off & ~read_names(a, names));
}
