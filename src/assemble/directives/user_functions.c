// A call opens no scope, since pass 1 may skip it and the passes must open the same scopes. It
// points each parameter's name at its argument, and each other name in the function at what that
// means where the function was defined. Then it works out the value and puts the names back.
#include "assemble/directives/user_functions.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/guess.h"
#include "assemble/core/messages.h"
#include "assemble/core/redefinition.h"
#include "assemble/core/scope.h"
#include "assemble/core/unknown_names.h"

// Evaluation recurses, so both the calls and the operators inside them are bounded.
enum { MOST_PARAMETERS = 16, DEEPEST_CALL = 256, DEEPEST_OPERATORS = 10000, CALL_WORK = 10 };
enum { PARAMETER_DEPTH = UINT16_MAX }; // inside every scope

typedef struct UserFunction {
    const Stmt *statement;
    Site site;
    unsigned parameter_count;
    uint32_t depth, serial;        // of the scope that it was defined in
    VECTOR(Name *) names;          // of the symbols that it uses
    struct UserFunction *namesake; // the library's, if this is the user's, or the other way round
} UserFunction;

typedef struct Binding {
    Name *name;
    Symbol *symbol;
} Binding;

// The one defined on the same side, library or user, as the text being read; or NULL.
static const UserFunction *find_own(const Assembler *a, const Name *name) {
    const UserFunction *function = name->function;
    while (function &&
           function->site.frame->source->is_library != a->reading->frame.source->is_library)
        function = function->namesake;
    return function;
}

static void collect_names(Assembler *a, UserFunction *function, const Expr *expr) {
    spend(a, sizeof(Name *));
    if (expr->kind == EXPR_SYMBOL || expr->kind == EXPR_MEMBER) {
        const char *text = expr->name->text;
        PUSH(a->arena, function->names, names_intern(&a->language.names, text, name_length(text)));
    }
    for (const Expr *operand = expr->depth ? expr->first : NULL; operand; operand = operand->next)
        collect_names(a, function, operand);
}

// Returns whether they are fit to be used.
static bool count_parameters(Assembler *a, UserFunction *function, const Expr *parameters) {
    for (const Expr *parameter = parameters; parameter; parameter = parameter->next) {
        if (++function->parameter_count > MOST_PARAMETERS) {
            error_at(a, parameter, "a function's parameters are past the limit of %d",
                     MOST_PARAMETERS);
            return false;
        }
        for (const Expr *earlier = parameters; earlier != parameter; earlier = earlier->next)
            if (earlier->name == parameter->name)
                error_at(a, parameter, "'%s' is already a parameter", parameter->name->text);
    }
    return true;
}

void user_functions_define(Assembler *a, const Stmt *statement) {
    Name *name = statement->name;
    if (a->pass.is_final)
        return;
    if (!name->hides_built_in && keyword_function(name->text, strlen(name->text)) >= 0) {
        name->hides_built_in = a->language.has_hidden_built_ins = true;
        a->round.wants_new_parse = a->pass.stopped = true;
        return;
    }
    const UserFunction *first = find_own(a, name);
    if (first) {
        redefinition_note_site(error_at(a, NULL, "the function %s is already defined", name->text),
                               first->site);
        return;
    }
    UserFunction *function = NEW(a->arena, UserFunction);
    *function = (UserFunction){.site = site_at(a, statement->start),
                               .depth = scope_depth(a),
                               .serial = scope_current(a)->serial,
                               .namesake = name->function};
    name->function = function;
    if (statement->is_faulty || !count_parameters(a, function, statement->arguments->next))
        return;
    function->statement = statement;
    collect_names(a, function, statement->arguments);
}

static void bind(Assembler *a, Name *name, Symbol *symbol) {
    PUSH(a->arena, a->round.bindings, (Binding){name, name->binding});
    name->binding = symbol;
}

// Scopes are numbered as they open, so one with a later number is not around the definition.
static void hide_callers_symbols(Assembler *a, const UserFunction *function) {
    uint32_t depth = MIN(function->depth, scope_depth(a));
    while (scope_at(a, depth)->serial > function->serial)
        depth--;
    EACH (Name *const, name, function->names) {
        Symbol *symbol = (*name)->binding;
        for (; symbol && symbol->depth > depth; symbol = symbol->hidden)
            spend(a, 1);
        bind(a, *name, symbol);
    }
    spend(a, function->names.count + function->depth - depth);
}

// As a reading of its own, so that an error shows both the function's line and the call's.
static Value evaluate_body(Assembler *a, const UserFunction *function, const Expr *call) {
    const Stmt *statement = a->statement;
    bool was_in_snippet = a->in_snippet;
    Reading reading = {.frame = *function->site.frame,
                       .caller = a->reading,
                       .statements = function->statement,
                       .path = guess_key(a, call)};
    reading.frame.macro = function->statement->name->text;
    reading.frame.is_function = true;
    reading.frame.call_offset = statement->start;
    reading.frame.warnings_off = a->reading->frame.warnings_off;
    a->reading = &reading;
    a->statement = function->statement;
    a->in_snippet = false;
    Value value = evaluate(a, function->statement->arguments);
    a->in_snippet = was_in_snippet;
    a->statement = statement;
    a->reading = reading.caller;
    return value;
}

static Value apply(Assembler *a, const UserFunction *function, const Expr *call,
                   Symbol *arguments) {
    const Expr *body = function->statement->arguments;
    if (a->pass.call_depth == DEEPEST_CALL || a->pass.call_operators > DEEPEST_OPERATORS) {
        error_at(a, call, "functions nest past the limit of %d calls or %d operators", DEEPEST_CALL,
                 DEEPEST_OPERATORS);
        return value_failed();
    }
    uint32_t kept = a->round.bindings.count;
    hide_callers_symbols(a, function);
    for (const Expr *parameter = body->next; parameter; parameter = parameter->next, arguments++) {
        arguments->name = parameter->name;
        arguments->hidden = parameter->name->binding;
        bind(a, parameter->name, arguments);
    }
    a->pass.call_depth++;
    a->pass.call_operators += body->depth;
    Value value = evaluate_body(a, function, call);
    a->pass.call_operators -= body->depth;
    a->pass.call_depth--;
    for (; a->round.bindings.count > kept; a->round.bindings.count--)
        LAST(a->round.bindings).name->binding = LAST(a->round.bindings).symbol;
    return value;
}

// Like a symbol, a function may be used above its definition where pass 1 can do without it.
static Value call_undefined(Assembler *a, const Expr *name) {
    if (a->pass.is_final) {
        report_undefined_function(a, name);
        return value_failed();
    }
    const char *text = arena_printf(a->arena, "%s()", name->name->text);
    spend(a, strlen(text) + CALL_WORK);
    return (Value){.missing = names_get(&a->language.names, text), .kind = VALUE_UNKNOWN};
}

Value user_functions_call(Assembler *a, const Expr *call) {
    const Name *name = call->first->name;
    const UserFunction *own = find_own(a, name), *function = own ? own : name->function;
    if (!function)
        return call_undefined(a, call->first);
    spend(a, CALL_WORK);
    if (!function->statement || a->work > a->work_limit)
        return value_failed();
    unsigned count = 0;
    for (const Expr *argument = call->first->next; argument; argument = argument->next)
        count++;
    if (count != function->parameter_count) {
        error_at(a, call, "%s takes %u argument%s, but has %u", name->text,
                 function->parameter_count, plural(function->parameter_count), count);
        return value_failed();
    }
    Symbol arguments[MOST_PARAMETERS], *next = arguments;
    for (const Expr *argument = call->first->next; argument; argument = argument->next, next++) {
        *next = (Symbol){.value = evaluate(a, argument), .depth = PARAMETER_DEPTH, .reached = true};
        if (!value_is_known(next->value))
            return next->value;
    }
    return apply(a, function, call, arguments);
}
