// "Already defined", with the first definition. To keep good builds fast, a symbol does not know
// where it was defined: that is noted only when a build that has failed is run again.
#pragma once

#include "assemble/core/scope.h"

typedef struct SymbolSite {
    const Symbol *symbol;
    Site site;
} SymbolSite;

// The statement being executed has just defined `symbol`.
void redefinition_remember(Assembler *a, const Symbol *symbol);

// These add to an error about a second definition, and do nothing to NULL.
void redefinition_note_symbol(Assembler *a, Diagnostic *error, const Symbol *first);
void redefinition_note_site(Diagnostic *error, Site first);
