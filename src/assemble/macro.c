#include "assemble/macro.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/guess.h"
#include "assemble/core/messages.h"
#include "assemble/core/redefinition.h"
#include "assemble/core/scope.h"
#include "assemble/core/trace.h"
#include "assemble/core/unknown_words.h"
#include "assemble/directives/definitions.h"
#include "assemble/execute.h"
#include "assemble/extensions.h"
#include "assemble/testing/words.h"
#include "syntax/z80_words.h"

enum { USUAL_ARGUMENTS = 8 };

typedef struct Macro {
    Reading body;
    Site site;
    bool is_reached; // by pass 2
    const Expr *parameters;
    unsigned fewest, most;
} Macro;

// A user's macro may have the name of one in the library. Each side then gets its own.
static const Macro *find_macro(const Assembler *a, const Name *name) {
    if (a->reading->frame.source->is_library)
        return name->library_macro;
    return name->macro ? name->macro : name->library_macro;
}

void macro_run_definition(Assembler *a, const Stmt *statement) {
    Reading *reading = a->reading;
    Reading body = {.frame = reading->frame,
                    .statements = reading->statements,
                    .next = reading->next,
                    .end = statement->link};
    reading->next = statement->link;
    Name *name = statement->arguments->name;
    Macro **slot = body.frame.source->is_library ? &name->library_macro : &name->macro;
    if (a->pass.is_final) {
        if (*slot)
            (*slot)->is_reached = true;
        return;
    }
    if (*slot) {
        redefinition_note_site(
            error_at(a, statement->arguments, "the macro %s is already defined", name->text),
            (*slot)->site);
        return;
    }
    Macro *macro = *slot = NEW(a->arena, Macro);
    body.frame.macro = name->text;
    *macro = (Macro){.body = body,
                     .site = site_at(a, statement->arguments->offset),
                     .parameters = statement->arguments->next};
    for (const Expr *parameter = macro->parameters; parameter; parameter = parameter->next) {
        if (parameter->kind != EXPR_DEFAULT && macro->fewest++ != macro->most)
            error_at(a, parameter, "this parameter needs a default, as the one before it has one");
        macro->most++;
    }
    int directive = keyword_directive(name->text);
    if (a->language.z80 && (z80_word_operation(name->text, strlen(name->text)) >= 0 ||
                            z80_word_directive(name->text, strlen(name->text)) >= 0))
        error_at(a, statement->arguments,
                 "a macro cannot be named %s, which is an instruction or a directive", name->text);
    else if (directive >= 0 && text_same_word(name->text, directive_info[directive].name))
        warning_at(a, WARN_MACRO_NAME, statement->arguments,
                   "%s cannot be called, as that word is the directive %s", name->text,
                   directive_info[directive].name);
    if (directive >= 0 || text_same_word(name->text, "FUNCTION") ||
        keyword_mnemonic(&a->language.keywords, name->text, strlen(name->text)) >= 0)
        a->round.has_macro_like_keyword = true;
}

// Not the key of a function, such as CYCLES, that is the whole argument.
static uint64_t argument_key(const Assembler *a, const Expr *argument) {
    return hash_mix(guess_key(a, argument), 0);
}

// An argument with a forward reference is unknown on pass 1. If the body cannot do without it,
// it becomes a guess, which both passes use and pass 2 corrects.
static Value argument_value(Assembler *a, const Expr *argument) {
    Value value = evaluate(a, argument);
    const Value *guess = a->guesses ? guess_find(a, argument_key(a, argument)) : NULL;
    if (guess) {
        Value guessed = *guess;
        if (a->pass.is_final)
            guess_set(a, argument_key(a, argument), value);
        // The value knows which label it came from, and a guess does not.
        return a->pass.is_final && value_same(guessed, value) ? value : guessed;
    }
    if (value.kind == VALUE_UNKNOWN && !value.argument) {
        PUSH(a->arena, a->round.unknown_arguments, argument_key(a, argument));
        value.argument = a->round.unknown_arguments.count;
        spend(a, sizeof(uint64_t));
    }
    return value;
}

static void expand(Assembler *a, const Macro *macro, const Name *name, const Expr *arguments) {
    Value usual[USUAL_ARGUMENTS];
    Value *values = macro->most > USUAL_ARGUMENTS ? NEW_ARRAY(a->arena, Value, macro->most) : usual;
    unsigned count = 0;
    uint64_t guessed = 0; // a bit for each argument
    spend(a, 10 + (values == usual ? macro->most : macro->most * sizeof(Value)));
    for (const Expr *argument = arguments; argument; argument = argument->next, count++) {
        if (count >= macro->most)
            continue;
        values[count] = argument_value(a, argument);
        guessed |= (uint64_t)(a->guesses && guess_find(a, argument_key(a, argument)))
                   << (count & 63);
    }
    if (count < macro->fewest || count > macro->most) {
        unsigned wanted = count < macro->fewest ? macro->fewest : macro->most;
        const char *bound = macro->fewest == macro->most ? ""
                            : count < wanted             ? "at least "
                                                         : "at most ";
        error_at(a, NULL, "%s takes %s%u argument%s, but has %u", name->text, bound, wanted,
                 plural(wanted), count);
        return;
    }
    uint32_t call = trace_call(a, name, macro->body.frame.source->is_library);
    if (!scope_open(a, SCOPE_MACRO, a->statement, NULL))
        return;
    scope_name_macro(a, name);
    bool was_in_snippet = a->in_snippet;
    a->in_snippet = true; // a default's offsets belong to the file that defined it
    unsigned index = 0;
    for (const Expr *parameter = macro->parameters; parameter;
         parameter = parameter->next, index++) {
        bool is_guessed = index < MIN(count, 64) && guessed >> index & 1;
        const Expr *symbol = parameter->kind == EXPR_DEFAULT ? parameter->first : parameter;
        Value value = index < count  ? values[index]
                      : symbol->next ? argument_value(a, symbol->next)
                                     : value_failed();
        if (symbol->name->binding && is_guessed && !macro->body.frame.source->is_library)
            warning_at(a, WARN_HIDDEN_SYMBOL, NULL,
                       "'%s' is the argument here; BeebAsm would first use the outer symbol",
                       symbol->name->text);
        scope_add_transient(a, symbol->name, value);
    }
    a->in_snippet = false;
    Reading body = macro->body;
    execute_reading(a, &body, NULL);
    a->in_snippet = was_in_snippet;
    scope_close(a);
    trace_return(a, name, call);
}

void macro_run_label_or_call(Assembler *a, const Stmt *statement) {
    const Name *name = statement->name;
    const Macro *macro = find_macro(a, name);
    const Extension *extension = macro ? NULL : extension_named(name);
    if (macro && !macro->fewest && !macro_is_defined_above(a, name))
        error_at(a, NULL, "the macro %s is not defined until later", name->text);
    else if (macro && !macro->fewest)
        expand(a, macro, name, NULL);
    else if (extension && extension_stands_alone(extension))
        extension_run(a, extension, NULL);
    else
        definitions_run_label(a, statement);
}

// Z80 assemblers take a word alone at the start of a line as a label.
static bool is_bare_label(const Assembler *a, const Stmt *statement) {
    const char *text = a->reading->frame.source->text;
    return a->language.z80 && statement->name && !statement->arguments && !a->in_snippet &&
           (!statement->start || strchr("\r\n", text[statement->start - 1])) &&
           !macro_is_defined_above(a, statement->name) && !extension_named(statement->name);
}

void macro_run_call(Assembler *a, const Stmt *statement) {
    if (is_bare_label(a, statement)) {
        warning_at(a, WARN_BARE_LABEL, NULL,
                   "'%s' is taken as a label; a colon after it would say so",
                   statement->name->text);
        macro_run_label_or_call(a, statement);
        return;
    }
    const Macro *macro = statement->name ? find_macro(a, statement->name) : NULL;
    if (statement->name && !macro && !statement->name->macro && test_words_run(a, statement))
        return;
    const Extension *extension =
        statement->name && !macro ? extension_named(statement->name) : NULL;
    // A library file that the user has changed is no longer the library, but the rest needs it.
    if (statement->name && !macro && !extension)
        macro = statement->name->macro;
    if (statement->name && !macro && !extension)
        report_unknown_statement(a, statement->name);
    else if (statement->is_faulty)
        report_fault(a, statement->fault);
    else if (macro)
        expand(a, macro, statement->name, statement->arguments);
    else
        extension_run(a, extension, statement->arguments);
}

bool macro_is_defined_above(const Assembler *a, const Name *name) {
    const Macro *macro = find_macro(a, name);
    return macro && (macro->is_reached || !a->pass.is_final);
}
