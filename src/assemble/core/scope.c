#include "assemble/core/scope.h"

#include "assemble/core/messages.h"

enum { DEEPEST_SCOPE = 1000, NO_STORE = 0 };

typedef struct Store {
    uint32_t serial;
    Symbol *symbols;
} Store;

typedef struct Scopes {
    Scope *stack; // with room for the deepest, which is left untouched
    uint32_t depth, next_serial, next_store;
    VECTOR(Store) stores; // in order of opening; the first is the global scope's
    Symbol *spare, *given;
} Scopes;

void scopes_start_round(Assembler *a) {
    a->round.scopes = NEW(a->arena, Scopes);
    a->round.scopes->stack = arena_resize(a->arena, NULL, (DEEPEST_SCOPE + 1) * sizeof(Scope));
    PUSH(a->arena, a->round.scopes->stores, (Store){0});
    for (Name *name = a->language.names.first; name; name = name->next) {
        name->binding = NULL;
        name->macro = name->library_macro = NULL;
        name->function = NULL;
    }
}

void scopes_start_pass(Assembler *a) {
    Scopes *scopes = a->round.scopes;
    scopes->next_serial = 0;
    scopes->next_store = 1;
    scopes->stack[0] = (Scope){.dotted_path = "", .readable_path = ""};
    for (Symbol *symbol = scopes->stores.items[0].symbols; symbol != scopes->given;
         symbol = symbol->sibling)
        symbol->reached = false;
}

void scopes_keep_as_given(Assembler *a) {
    a->round.scopes->given = a->round.scopes->stores.items[0].symbols;
}

Scope *scope_current(const Assembler *a) {
    return &a->round.scopes->stack[a->round.scopes->depth];
}

Scope *scope_at(const Assembler *a, uint32_t depth) {
    return &a->round.scopes->stack[depth];
}

uint32_t scope_depth(const Assembler *a) {
    return a->round.scopes->depth;
}

static void set_paths(Assembler *a, Scope *outer, Scope *scope) {
    bool named = outer->last_label &&
                 (scope->kind == SCOPE_LOOP || outer->last_label_address == a->pass.address);
    const char *label = named ? arena_printf(a->arena, ".%s", outer->last_label) : "", *own = "";
    char number[32];
    if (scope->kind == SCOPE_LOOP)
        own = arena_printf(a->arena, "._%s_%s", scope->loop.variable->name->text,
                           number_text(number, scope->loop.variable->value.number));
    else if (outer->last_label_address != a->pass.address)
        own = arena_printf(a->arena, "._%u", scope->serial - outer->serial);
    scope->dotted_path = arena_printf(a->arena, "%s%s%s", outer->dotted_path, label, own);
    scope->readable_path = arena_printf(a->arena, "%s%s%s", outer->readable_path, label,
                                        scope->kind == SCOPE_MACRO ? "" : own);
    outer->last_label = NULL;
    outer->last_label_address = outer->start_address;
    spend(a, strlen(scope->dotted_path) + 50);
}

void scope_name_macro(Assembler *a, const Name *name) {
    if (!a->pass.is_final || !a->options->wants_label_paths)
        return;
    Scope *scope = scope_current(a);
    scope->readable_path = arena_printf(a->arena, "%s.%s", scope->readable_path, name->text);
    spend(a, strlen(scope->readable_path));
}

Scope *scope_open(Assembler *a, ScopeKind kind, const Stmt *opener, const Loop *loop) {
    Scopes *scopes = a->round.scopes;
    if (scopes->depth == DEEPEST_SCOPE) {
        error_at(a, NULL, "macros, loops and braces nest past the limit of %d", DEEPEST_SCOPE);
        a->pass.stopped = true;
        return NULL;
    }
    Scope *outer = &scopes->stack[scopes->depth++], *scope = outer + 1;
    scope->kind = kind;
    scope->opener = opener;
    scope->serial = scopes->next_serial++;
    scope->path =
        hash_mix(outer->path + (loop ? loop->trips : 0), a->reading->path + opener->start);
    scope->store = NO_STORE;
    scope->transient = NULL;
    scope->anonymous_counts = NULL;
    scope->last_label = NULL;
    scope->start_address = scope->last_label_address = a->pass.address;
    if (loop)
        scope->loop = *loop;
    if (!a->pass.is_final) {
        scope->store = scopes->stores.count;
        PUSH(a->arena, scopes->stores, (Store){.serial = scope->serial});
        return scope;
    }
    if (a->options->wants_label_paths)
        set_paths(a, outer, scope);
    if (scopes->next_store < scopes->stores.count &&
        scopes->stores.items[scopes->next_store].serial == scope->serial) {
        scope->store = scopes->next_store++;
        for (Symbol *s = scopes->stores.items[scope->store].symbols; s; s = s->sibling) {
            s->hidden = s->name->binding;
            s->name->binding = s;
            s->depth = (uint16_t)scopes->depth;
            s->reached = false;
        }
    }
    return scope;
}

void scope_drop_transient(Assembler *a) {
    Scope *scope = scope_current(a);
    Symbol *symbol = scope->transient;
    scope->transient = symbol->sibling;
    symbol->name->binding = symbol->hidden;
    symbol->sibling = a->round.scopes->spare;
    a->round.scopes->spare = symbol;
}

void scope_close(Assembler *a) {
    Scopes *scopes = a->round.scopes;
    const Scope *scope = scope_current(a);
    while (scope->transient)
        scope_drop_transient(a);
    if (scope->store != NO_STORE) {
        const Symbol *symbols = scopes->stores.items[scope->store].symbols;
        if (!symbols && !a->pass.is_final && scope->store + 1 == scopes->stores.count &&
            !scope->opener->has_members)
            scopes->stores.count--;
        for (; symbols; symbols = symbols->sibling)
            symbols->name->binding = symbols->hidden;
    }
    scopes->depth--;
}

Symbol *scope_find_at(const Name *name, uint32_t depth) {
    Symbol *symbol = name->binding;
    while (symbol && symbol->depth > depth)
        symbol = symbol->hidden;
    return symbol && symbol->depth == depth ? symbol : NULL;
}

Symbol *scope_find_here(const Assembler *a, const Name *name) {
    return scope_find_at(name, scope_depth(a));
}

bool scope_ever_held(const Assembler *a, const Name *name) {
    EACH (const Store, store, a->round.scopes->stores)
        for (const Symbol *symbol = store->symbols; symbol; symbol = symbol->sibling)
            if (symbol->name == name)
                return true;
    return false;
}

void scope_expect_members(Assembler *a, Symbol *label) {
    label->members = a->round.scopes->stores.count;
}

const Symbol *scope_members(const Assembler *a, const Symbol *label) {
    bool has_opened = label->members != NO_STORE && label->members < a->round.scopes->stores.count;
    return has_opened ? a->round.scopes->stores.items[label->members].symbols : NULL;
}

Symbol *scope_define_at(Assembler *a, Name *name, Value value, uint32_t depth) {
    Scopes *scopes = a->round.scopes;
    Symbol **link = &name->binding, *symbol = NEW(a->arena, Symbol);
    Store *store = &scopes->stores.items[scopes->stack[depth].store];
    while (*link && (*link)->depth > depth)
        link = &(*link)->hidden;
    *symbol = (Symbol){value,        name,  *link, store->symbols, NO_STORE, (uint16_t)depth,
                       SYMBOL_PLAIN, false, true};
    *link = store->symbols = symbol;
    spend(a, 30);
    return symbol;
}

Symbol *scope_define(Assembler *a, Name *name, Value value) {
    return scope_define_at(a, name, value, scope_depth(a));
}

Symbol *scope_add_transient(Assembler *a, Name *name, Value value) {
    Scopes *scopes = a->round.scopes;
    Scope *scope = scope_current(a);
    Symbol *symbol = scopes->spare ? scopes->spare : NEW(a->arena, Symbol);
    scopes->spare = symbol->sibling;
    *symbol = (Symbol){
        value,        name,  name->binding, scope->transient, NO_STORE, (uint16_t)scopes->depth,
        SYMBOL_PLAIN, false, true};
    name->binding = scope->transient = symbol;
    return symbol;
}

// The copies are in the opposite order, which is the order to add them in.
static Symbol *copy_transients(Assembler *a, const Symbol *symbol) {
    Symbol *copies = NULL;
    for (; symbol; symbol = symbol->sibling) {
        Symbol *copy = NEW(a->arena, Symbol);
        *copy = *symbol;
        copy->sibling = copies;
        copies = copy;
        spend(a, sizeof *copy);
    }
    return copies;
}

KeptScopes scopes_keep(Assembler *a) {
    uint32_t count = scope_depth(a) + 1;
    Scope *copies = NEW_ARRAY(a->arena, Scope, count);
    for (uint32_t depth = 0; depth < count; depth++) {
        copies[depth] = *scope_at(a, depth);
        copies[depth].transient = copy_transients(a, copies[depth].transient);
    }
    spend(a, count * sizeof(Scope));
    return (KeptScopes){copies, count};
}

// Pass 2 finds a scope's symbols by its serial number and its store, so those are put back first.
void scopes_reopen(Assembler *a, KeptScopes kept) {
    Scopes *scopes = a->round.scopes;
    uint32_t next_serial = scopes->next_serial;
    for (const Scope *scope = kept.scopes; scope < kept.scopes + kept.count; scope++) {
        scopes->next_serial = scope->serial;
        scopes->next_store = scope->store == NO_STORE ? scopes->stores.count : scope->store;
        if (scope->kind != SCOPE_GLOBAL)
            scope_open(a, scope->kind, scope->opener, NULL);
        if (scope->store != NO_STORE)
            for (Symbol *s = scopes->stores.items[scope->store].symbols; s; s = s->sibling)
                s->reached = true;
        for (const Symbol *symbol = scope->transient; symbol; symbol = symbol->sibling)
            scope_add_transient(a, symbol->name, symbol->value);
    }
    scopes->next_serial = next_serial;
    scopes->next_store = scopes->stores.count;
}

void scopes_close_all(Assembler *a) {
    while (scope_depth(a))
        scope_close(a);
    while (scope_current(a)->transient)
        scope_drop_transient(a);
}
