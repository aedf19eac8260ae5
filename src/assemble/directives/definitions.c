#include "assemble/directives/definitions.h"

#include "assemble/core/anonymous.h"
#include "assemble/core/evaluate.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/core/scope.h"
#include "assemble/core/trace.h"

static void report_twice(Assembler *a, const Name *name) {
    error_at(a, NULL, "'%s' is already defined in this scope", name->text);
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

void definitions_run_label(Assembler *a, const Stmt *statement) {
    uint32_t depth = label_depth(a, statement), address = a->pass.address;
    bool is_anonymous = statement->form == REACH_ANONYMOUS;
    Name *name = is_anonymous ? anonymous_define(a, statement->name) : statement->name;
    Symbol *symbol = scope_find_at(name, depth);
    if (!a->pass.is_final) {
        if (symbol)
            report_twice(a, name);
        else
            scope_define_at(a, name, record_here(a), depth);
        return;
    }
    if (symbol && value_same(symbol->value, value_number(address))) {
        symbol->reached = true;
    } else if (!a->result->diagnostics.errors) {
        Diagnostic *moved =
            error_at(a, NULL, "'%s' is not where it was on the first pass", statement->name->text);
        diag_note(moved, "the size of something above rests on a symbol that is defined after it");
    }
    trace_label(a, statement->name);
    record_label(a);
    if (is_anonymous)
        return;
    Scope *scope = scope_current(a);
    Label label = {name->text, NULL,       NULL,
                   address,    depth == 0, a->reading->frame.source->is_library};
    if (a->options->wants_label_paths) {
        label.path = arena_printf(a->arena, "%s.%s", scope->dotted_path, name->text);
        label.readable_path = arena_printf(a->arena, "%s.%s", scope->readable_path, name->text);
    }
    if (label.path || label.is_global)
        PUSH(a->arena, a->result->labels, label);
    scope->last_label = name->text;
    scope->last_label_address = address;
}

void definitions_run_assignment(Assembler *a, const Stmt *statement) {
    Symbol *symbol = scope_find_here(a, statement->name);
    if (a->pass.is_final) {
        // The value stays that of pass 1, but RND must still draw and CYCLES still ask.
        if (statement->has_effects || statement->asks_timing)
            evaluate(a, statement->arguments);
        if (symbol && !symbol->reached && !symbol->depth && a->options->wants_label_paths &&
            symbol->value.kind == VALUE_NUMBER)
            PUSH(a->arena, a->result->constants,
                 (Constant){statement->name->text, symbol->value.number,
                            site_at(a, statement->start)});
        if (symbol)
            symbol->reached = true;
        return;
    }
    Value value = statement->is_faulty ? value_failed() : evaluate_now(a, statement->arguments);
    if (!symbol)
        scope_define(a, statement->name, value);
    else if (statement->kind == STMT_ASSIGN)
        report_twice(a, statement->name);
}
