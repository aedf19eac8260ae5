#include "assemble/core/unknown_names.h"

#include "assemble/core/messages.h"
#include "assemble/core/nearest.h"
#include "assemble/core/scope.h"
#include "assemble/core/unknown_words.h"

// The label whose braces hold `wanted`, among those in scope; or NULL.
static const Name *owner_of(const Assembler *a, const Name *wanted) {
    for (const Name *name = a->language.names.first; name; name = name->next)
        for (const Symbol *member = name->binding ? scope_members(a, name->binding) : NULL; member;
             member = member->sibling)
            if (member->name == wanted && name_length(name->text))
                return name;
    return NULL;
}

static void suggest_symbol(Assembler *a, Diagnostic *diagnostic, const Name *wanted,
                           const char *misreading) {
    Nearest nearest = nearest_to(wanted->text);
    for (const Name *name = a->language.names.first; name; name = name->next)
        if (name->binding)
            nearest_consider(&nearest, name->text);
    nearest_suggest(nearest, diagnostic);
    const Name *owner = owner_of(a, wanted);
    if (scope_ever_held(a, wanted))
        diag_note(diagnostic, "'%s' exists only inside other braces, or a loop or macro",
                  wanted->text);
    if (owner)
        diag_note(diagnostic, "from here, its name is %s.%s", owner->text, wanted->text);
    if (wanted->function || keyword_function(wanted->text, strlen(wanted->text)) >= 0)
        diag_note(diagnostic, "a function's bracket must touch its name: %s(...)", wanted->text);
    if (misreading)
        diag_note(diagnostic, "%s", misreading);
}

static void suggest_function(Assembler *a, Diagnostic *diagnostic, const Name *wanted) {
    Nearest nearest = nearest_to(wanted->text);
    for (const Name *name = a->language.names.first; name; name = name->next)
        if (name->function)
            nearest_consider(&nearest, name->text);
    for (int function = 0; function < FUNCTION_COUNT; function++)
        nearest_consider(&nearest, function_info[function].name);
    nearest_suggest(nearest, diagnostic);
}

void report_undefined_symbol(Assembler *a, const Expr *symbol) {
    Diagnostic *error = error_at(a, symbol, "'%s' is not defined", symbol->name->text);
    if (error)
        suggest_symbol(a, error, symbol->name, misread_word_note(a, symbol));
}

void report_undefined_member(Assembler *a, const Expr *path, const Symbol *label,
                             const Name *member) {
    Diagnostic *error =
        error_at(a, path,
                 label->members ? "'%s' is not defined: the braces after '%s' hold no '%s'"
                                : "'%s' is not defined: '%s' is not a label with braces straight "
                                  "after it, to hold '%s'",
                 path->name->text, label->name->text, member->text);
    Nearest nearest = nearest_to(member->text);
    for (const Symbol *other = scope_members(a, label); error && other; other = other->sibling)
        nearest_consider(&nearest, other->name->text);
    nearest_suggest(nearest, error);
}

void report_undefined_function(Assembler *a, const Expr *name) {
    Diagnostic *error = report_misread_word(a)
                            ? NULL
                            : error_at(a, name, "there is no function %s", name->name->text);
    if (error)
        suggest_function(a, error, name->name);
}

void report_early_use(Assembler *a, const Expr *where, const Name *name) {
    Diagnostic *error = error_at(a, where, "'%s' is not defined", name->text);
    if (error)
        PUSH(a->arena, a->round.early_uses, (EarlyUse){error, name, misread_word_note(a, where)});
}

void explain_early_uses(Assembler *a) {
    EACH (EarlyUse, use, a->round.early_uses) {
        const char *dot = strrchr(use->name->text, '.'), *last = dot ? dot + 1 : use->name->text;
        const Name *name = names_intern(&a->language.names, last, strcspn(last, "("));
        bool is_function = strchr(last, '(');
        if (is_function ? name->function != NULL : scope_ever_held(a, name))
            buffer_add_text(&use->diagnostic->message,
                            " yet, and its value is needed here; define it above this line");
        else if (is_function)
            suggest_function(a, use->diagnostic, name);
        else
            suggest_symbol(a, use->diagnostic, use->name, use->misreading);
    }
}
