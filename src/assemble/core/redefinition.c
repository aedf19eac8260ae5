#include "assemble/core/redefinition.h"

#include "assemble/core/messages.h"
#include "assemble/core/scope.h"

void redefinition_remember(Assembler *a, const Symbol *symbol) {
    if (a->is_thorough)
        PUSH(a->arena, a->round.symbol_sites,
             (SymbolSite){symbol, site_at(a, a->statement->start)});
}

static bool is_same_text(Site one, Site other) {
    return one.frame && other.frame && one.frame->source == other.frame->source &&
           one.offset == other.offset;
}

void redefinition_note_site(Diagnostic *error, Site first) {
    if (!error)
        return;
    Site second = error->site;
    first = site_outside_library(first);
    if (!is_same_text(first, second)) {
        diag_note_at(error, first, "it was first defined here");
        return;
    }
    // One statement has run twice, so what helps is where each run came from.
    while (is_same_text(first, second)) {
        first = site_caller(first);
        second = site_caller(second);
    }
    diag_note_at(error, first,
                 first.frame ? "this same line defined it first, when reached from here"
                             : "this same line defined it first");
}

static bool is_parameter(const Assembler *a, const Symbol *symbol) {
    for (const Symbol *each = scope_at(a, symbol->depth)->transient; each; each = each->sibling)
        if (each == symbol)
            return true;
    return false;
}

static const Definition *given_as(const Assembler *a, const Name *name) {
    EACH (const Definition, given, a->options->definitions)
        if (name_length(given->text) == strlen(name->text) &&
            !strncmp(given->text, name->text, strlen(name->text)))
            return given;
    return NULL;
}

void redefinition_note_symbol(Assembler *a, Diagnostic *error, const Symbol *first) {
    if (!error)
        return;
    EACH (const SymbolSite, known, a->round.symbol_sites) {
        if (known->symbol == first) {
            redefinition_note_site(error, known->site);
            return;
        }
    }
    const Definition *given = first->depth ? NULL : given_as(a, first->name);
    if (first->is_built_in)
        diag_note(error, first->kind == SYMBOL_HERE ? "it is built in; ORG sets the address"
                                                    : "it is built in");
    else if (is_parameter(a, first))
        diag_note(error, "it is a macro's parameter or a loop's variable");
    else if (given)
        diag_note(error, "it was first defined by -%c %s on the command line%s",
                  given->is_string ? 'S' : 'D', given->text,
                  a->statement && a->statement->kind == STMT_ASSIGN ? "; =? would give it a default"
                                                                    : "");
}
