// Symbols and the scopes that hold them. Each Name points at its innermost symbol, so a look-up
// is one load. Symbols are made on pass 1 and put back in place when pass 2 reopens their scope.
#pragma once

#include "assemble/core/assembler.h"

typedef enum SymbolKind { SYMBOL_PLAIN, SYMBOL_HERE, SYMBOL_CPU } SymbolKind;

typedef struct Symbol {
    Value value;
    Name *name;
    struct Symbol *hidden;  // the next one out of the same name
    struct Symbol *sibling; // in the same scope
    uint32_t members;       // for a label straight before braces, their store; or 0
    uint16_t depth;
    uint8_t kind;
    bool is_built_in : 1;
    bool reached : 1; // this pass has come to its definition
} Symbol;

typedef enum ScopeKind { SCOPE_GLOBAL, SCOPE_BRACES, SCOPE_LOOP, SCOPE_MACRO } ScopeKind;

typedef struct Loop {
    Symbol *variable;
    double last, step;
    uint32_t body, trips;
    uint32_t traced; // from trace_loop
} Loop;

typedef struct Scope {
    ScopeKind kind;
    const Stmt *opener;
    uint64_t path;
    uint32_t serial;
    uint32_t store;    // its entry among the scopes that have symbols
    Symbol *transient; // parameters and loop variables, which are made anew on each pass
    const char *dotted_path, *readable_path, *last_label;
    uint32_t start_address, last_label_address;
    uint32_t *anonymous_counts; // of the labels so far, for each run of signs; or NULL
    Loop loop;
} Scope;

void scopes_start_round(Assembler *a);
void scopes_start_pass(Assembler *a);
// The symbols so far are not from the source, so they count as defined on every pass.
void scopes_keep_as_given(Assembler *a);

// Reports a depth past the limit, and then returns NULL. `loop` is NULL but for SCOPE_LOOP.
Scope *scope_open(Assembler *a, ScopeKind kind, const Stmt *opener, const Loop *loop);
// Puts the macro into the paths of the labels in the scope that has just been opened for it.
void scope_name_macro(Assembler *a, const Name *name);
void scope_close(Assembler *a);
Scope *scope_current(const Assembler *a);
// The global scope has depth 0.
Scope *scope_at(const Assembler *a, uint32_t depth);
uint32_t scope_depth(const Assembler *a);

// The scopes that are open in pass 2, kept so that they can be opened again after it.
typedef struct KeptScopes {
    const Scope *scopes;
    uint32_t count;
} KeptScopes;

KeptScopes scopes_keep(Assembler *a);
void scopes_reopen(Assembler *a, KeptScopes kept);
void scopes_close_all(Assembler *a);

// The symbol of this name in the current scope itself, or NULL.
Symbol *scope_find_here(const Assembler *a, const Name *name);
Symbol *scope_find_at(const Name *name, uint32_t depth);
bool scope_ever_held(const Assembler *a, const Name *name);

// The next scope to open holds the members of this label.
void scope_expect_members(Assembler *a, Symbol *label);
// The first of a label's members, which are linked as siblings.
const Symbol *scope_members(const Assembler *a, const Symbol *label);

Symbol *scope_define(Assembler *a, Name *name, Value value);
Symbol *scope_define_at(Assembler *a, Name *name, Value value, uint32_t depth);
Symbol *scope_add_transient(Assembler *a, Name *name, Value value);
void scope_drop_transient(Assembler *a);
