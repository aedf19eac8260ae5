#include "assemble/directives/definitions.h"

#include "assemble/core/anonymous.h"
#include "assemble/core/evaluate.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/core/redefinition.h"
#include "assemble/core/scope.h"
#include "assemble/core/trace.h"

// Pass 1 of any definition. Returns NULL if the scope already has the name.
static Symbol *define(Assembler *a, Name *name, Value value, uint32_t depth) {
    const Symbol *first = scope_find_at(name, depth);
    if (first) {
        redefinition_note_symbol(
            a, error_at(a, NULL, "'%s' is already defined in this scope", name->text), first);
        return NULL;
    }
    Symbol *symbol = scope_define_at(a, name, value, depth);
    redefinition_remember(a, symbol);
    return symbol;
}

static uint32_t label_depth(Assembler *a, const Stmt *statement) {
    uint32_t depth = scope_depth(a);
    uint32_t target =
        statement->form == REACH_GLOBAL ? 0 : depth - (statement->form == REACH_PARENT && depth);
    for (uint32_t left = depth; left > target; left--) {
        if (scope_at(a, left)->kind != SCOPE_BRACES) {
            error_at(a, NULL, "a label cannot be lifted out of a FOR loop or a macro");
            return depth;
        }
    }
    return target;
}

// Pass 2 of a label.
static void reach_label(Assembler *a, Symbol *symbol, const Name *shown) {
    if (symbol && value_same(symbol->value, value_number(a->pass.address))) {
        symbol->reached = true;
    } else if (!a->result->diagnostics.errors) {
        Diagnostic *moved =
            error_at(a, NULL, "'%s' is not where it was on the first pass", shown->text);
        diag_note(moved, "the size of something above rests on a symbol that is defined after it");
    }
    record_label(a);
}

// For the symbol files, which show the label as part of `scope`.
static void list_label(Assembler *a, const Name *name, Scope *scope, bool is_global) {
    Label label = {.name = name->text,
                   .address = a->pass.address,
                   .is_global = is_global,
                   .is_in_library = a->reading->frame.source->is_library};
    if (a->options->wants_label_paths) {
        label.path = arena_printf(a->arena, "%s.%s", scope->dotted_path, name->text);
        label.readable_path = arena_printf(a->arena, "%s.%s", scope->readable_path, name->text);
    }
    // Messages about the frame name its handlers, wherever they are.
    if (label.path || (is_global && a->options->wants_global_labels) ||
        (a->records && (is_global || !label.is_in_library)))
        PUSH(a->arena, a->result->labels, label);
    scope->last_label = name->text;
    scope->last_label_address = a->pass.address;
}

void definitions_run_label(Assembler *a, const Stmt *statement) {
    uint32_t depth = label_depth(a, statement);
    bool is_anonymous = statement->form == REACH_ANONYMOUS;
    Name *name = is_anonymous ? anonymous_define(a, statement->name) : statement->name;
    trace_label(a, statement->name);
    if (a->pass.is_final) {
        reach_label(a, scope_find_at(name, depth), statement->name);
        if (!is_anonymous)
            list_label(a, name, scope_current(a), depth == 0);
    } else {
        Symbol *symbol = define(a, name, record_here(a), depth);
        if (symbol && statement->has_members)
            scope_expect_members(a, symbol);
    }
    record_pass_rank(a);
}

// Pass 2 of a symbol. Its value stays that of pass 1, but RND must still draw and CYCLES still ask.
static void reach_symbol(Assembler *a, Symbol *symbol, const Expr *value) {
    if (a->statement->has_effects || a->statement->asks_timing)
        evaluate(a, value);
    if (symbol && !symbol->reached && !symbol->depth && a->options->wants_label_paths &&
        symbol->value.kind == VALUE_NUMBER)
        PUSH(a->arena, a->result->constants,
             (Constant){symbol->name->text, symbol->value.number, site_at(a, a->statement->start)});
    if (symbol)
        symbol->reached = true;
}

void definitions_run_assignment(Assembler *a, const Stmt *statement) {
    if (a->pass.is_final) {
        reach_symbol(a, scope_find_here(a, statement->name), statement->arguments);
        return;
    }
    Value value = statement->is_faulty ? value_failed() : evaluate_now(a, statement->arguments);
    if (statement->kind == STMT_ASSIGN || !scope_find_here(a, statement->name))
        define(a, statement->name, value, scope_depth(a));
}

static Name *read_name(Assembler *a, const Expr *expr) {
    const String *text = string_now(a, expr);
    if (!text)
        return NULL;
    spend(a, text->length + sizeof(Name));
    if (text->length && name_length(text->bytes) == text->length)
        return names_get(&a->language.names, text->bytes);
    error_at(a, expr,
             "\"%.40s\" is not a name, which has letters, digits and _, and no digit first",
             string_for_host(text));
    return NULL;
}

void definitions_run_define(Assembler *a, const Expr *arguments) {
    if (!arguments || (arguments->next && arguments->next->next)) {
        error_at(a, NULL, "expected DEFINE \"name\" [, value]");
        return;
    }
    Name *name = read_name(a, arguments);
    const Expr *value = arguments->next;
    uint32_t depth = scope_depth(a);
    while (depth && scope_at(a, depth)->kind != SCOPE_BRACES)
        depth--;
    if (!name)
        return;
    if (!a->pass.is_final) {
        define(a, name, value ? evaluate_now(a, value) : record_here(a), depth);
    } else if (value) {
        reach_symbol(a, scope_find_at(name, depth), value);
    } else {
        reach_label(a, scope_find_at(name, depth), name);
        list_label(a, name, scope_at(a, depth), depth == 0);
    }
}
