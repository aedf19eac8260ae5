#include "assemble/core/unknown_names.h"

#include "assemble/core/messages.h"
#include "assemble/core/scope.h"

typedef struct Nearest {
    const char *wanted, *best;
    unsigned distance;
} Nearest;

static Nearest nearest_to(const Name *name) {
    return (Nearest){name->text, NULL, strlen(name->text) < 3 ? 1 : strlen(name->text) < 6 ? 2 : 3};
}

static void consider(Nearest *nearest, const char *candidate) {
    unsigned distance = text_distance(nearest->wanted, candidate);
    if (distance < nearest->distance && strcmp(nearest->wanted, candidate) != 0) {
        nearest->distance = distance;
        nearest->best = candidate;
    }
}

static void suggest_symbol(Assembler *a, Diagnostic *diagnostic, const Name *wanted) {
    if (!diagnostic)
        return;
    Nearest nearest = nearest_to(wanted);
    for (const Name *name = a->language.names.table; name; name = name->hh.next)
        if (name->binding)
            consider(&nearest, name->text);
    if (nearest.best)
        buffer_printf(&diagnostic->message, "; did you mean '%s'?", nearest.best);
    if (scope_ever_held(a, wanted))
        diag_note(diagnostic, "'%s' exists only inside other braces, or a loop or macro",
                  wanted->text);
    if (keyword_function(wanted->text, strlen(wanted->text)) >= 0)
        diag_note(diagnostic, "a function's bracket must touch its name: %s(...)", wanted->text);
}

void report_undefined_symbol(Assembler *a, const Expr *symbol) {
    Diagnostic *diagnostic = error_at(a, symbol, "'%s' is not defined", symbol->name->text);
    suggest_symbol(a, diagnostic, symbol->name);
    const Stmt *statement = a->statement;
    const char *text = a->reading->frame.source->text + statement->start;
    int keyword = (int)(symbol->offset - statement->start);
    if (!a->in_snippet && keyword > 0 && (size_t)keyword < name_length(text))
        diag_note(diagnostic, "'%.*s' was read as %.*s followed by '%s'", (int)name_length(text),
                  text, keyword, text, symbol->name->text);
}

void report_unknown_statement(Assembler *a, const Name *word) {
    Diagnostic *diagnostic = error_at(
        a, NULL, "'%s' is not an instruction, a directive or a macro defined so far", word->text);
    if (!diagnostic)
        return;
    Nearest nearest = nearest_to(word);
    for (const Name *name = a->language.names.table; name; name = name->hh.next)
        if (name->macro || name->library_macro)
            consider(&nearest, name->text);
    for (int kind = 0; kind < STMT_INSTRUCTION; kind++)
        consider(&nearest, directive_info[kind].name);
    for (int mnemonic = 0; mnemonic <= OP_TSB; mnemonic++)
        consider(&nearest, mnemonic_names[mnemonic]);
    if (nearest.best)
        buffer_printf(&diagnostic->message, "; did you mean '%s'?", nearest.best);
    if (a->reading->frame.source->text[a->statement->end] == ':' && !a->statement->is_faulty &&
        !a->statement->arguments)
        diag_note(diagnostic, "a label starts with a dot: .%s", word->text);
}

void report_early_use(Assembler *a, const Expr *where, const Name *name) {
    Diagnostic *diagnostic = error_at(a, where, "'%s' is not defined", name->text);
    if (diagnostic)
        PUSH(a->arena, a->round.early_uses, (EarlyUse){diagnostic, name});
}

void explain_early_uses(Assembler *a) {
    EACH (EarlyUse, use, a->round.early_uses) {
        if (scope_ever_held(a, use->name))
            buffer_add_text(&use->diagnostic->message,
                            " yet, and its value is needed here; define it above this line");
        else
            suggest_symbol(a, use->diagnostic, use->name);
    }
}
