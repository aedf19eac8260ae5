#include "assemble/directives/settings.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/functions.h"
#include "assemble/core/messages.h"
#include "assemble/core/trace.h"

static void print_location(Assembler *a, bool with_callers) {
    const char *separator = "";
    Site site = site_at(a, a->statement->start);
    do {
        buffer_printf(&a->result->printed, "%s%s:%d", separator, site.frame->shown_name,
                      site_line(site));
        separator = "\n";
        site = site_caller(site);
    } while (with_callers && site.frame);
}

static bool is_word(const Expr *item, const char *word) {
    return item->kind == EXPR_SYMBOL && !strcmp(item->name->text, word);
}

static void print_item(Assembler *a, const Expr *item) {
    Buffer *out = &a->result->printed;
    if (is_word(item, "FILELINE$") || is_word(item, "CALLSTACK$")) {
        if (a->pass.is_final)
            print_location(a, is_word(item, "CALLSTACK$"));
        return;
    }
    Value value = evaluate(a, item->kind == EXPR_IN_HEX ? item->first : item);
    char text[32];
    int32_t integer = 0;
    if (!a->pass.is_final || !value_is_known(value))
        return;
    if (item->kind == EXPR_IN_HEX) {
        if (as_integer(a, item, value, &integer))
            buffer_printf(out, "&%X ", (unsigned)integer);
    } else if (value.kind == VALUE_NUMBER) {
        buffer_printf(out, "%s ", number_text(text, value.number));
    } else if (value.string->as_typed) {
        buffer_add_text(out, value.string->as_typed);
    } else {
        buffer_add(out, value.string->bytes, value.string->length);
    }
}

static void print(Assembler *a, const Expr *items) {
    size_t start = a->result->printed.length, before = start;
    uint32_t errors = a->result->diagnostics.errors;
    for (; items && a->work <= a->work_limit; items = items->next) {
        print_item(a, items);
        spend(a, 20 + a->result->printed.length - before);
        before = a->result->printed.length;
    }
    if (a->result->diagnostics.errors > errors)
        a->result->printed.length = start;
    else if (a->pass.is_final)
        buffer_add_byte(&a->result->printed, '\n');
}

static void explain_failure(Assembler *a, Diagnostic *failure, const Expr *test) {
    static const char *const signs[] = {"=", "<>", "<", ">", "<=", ">="};
    if (test->kind < EXPR_EQUAL || test->kind > EXPR_AT_LEAST)
        return;
    Value left = evaluate(a, test->first), right = evaluate(a, test->first->next);
    if (value_is_known(left) && value_is_known(right))
        buffer_printf(&failure->message, ": %s %s %s is false", value_text(a->arena, left),
                      signs[test->kind - EXPR_EQUAL], value_text(a->arena, right));
}

static void check_assertions(Assembler *a, const Stmt *statement) {
    for (const Expr *test = statement->arguments; test; test = test->next) {
        int32_t holds = 0;
        uint32_t random = a->pass.random;
        if (!as_integer(a, test, evaluate(a, test), &holds) || holds || !a->pass.is_final)
            continue;
        Diagnostic *failure = error_at(a, test, "assertion failed");
        diag_mark_as_check(failure);
        a->round.failed_assertion = failure;
        // To work out a test again would draw other random numbers.
        if (failure && a->pass.random == random)
            explain_failure(a, failure, test);
        a->round.failed_assertion = NULL;
    }
}

static void renumber(Assembler *a, const Stmt *statement) {
    Frame *frame = &a->reading->frame;
    int32_t line = 0;
    if (!integer_now(a, statement->arguments, 0, INT32_MAX / 2, "the line number", &line))
        return;
    const String *name =
        statement->arguments->next ? string_now(a, statement->arguments->next) : NULL;
    if (a->reading->next < a->reading->end &&
        statement[1].start < source_line_end(frame->source, statement->start)) {
        error_at(a, NULL, "SOURCELINE must be the last statement on its line");
        return;
    }
    frame->line_shift = line - 2 - (int)source_line_index(frame->source, statement->start);
    frame->shown_name = name ? string_for_host(name) : frame->shown_name;
    a->reading->kept = NULL;
}

void settings_run(Assembler *a, const Stmt *statement) {
    const Expr *expr = statement->arguments;
    int32_t number = 0;
    switch (statement->kind) {
    case STMT_CPU:
        if (a->language.z80)
            error_at(a, NULL, "CPU chooses among the 6502 family, but this source is for a Z80");
        else if (integer_now(a, expr, 0, CPU_COUNT - 1, "CPU", &number))
            a->pass.cpu = (Cpu)number;
        if (!a->pass.machine_is_set)
            a->pass.machine = machine_implied_by(a->pass.cpu);
        break;
    case STMT_ERROR: {
        const String *text = string_now(a, expr);
        Diagnostic *error = text ? error_at(a, NULL, "%s", string_for_host(text)) : NULL;
        if (a->pass.pad) // which is how a pad says that it is too late
            diag_mark_as_check(error);
        break;
    }
    case STMT_RANDOMIZE:
        as_integer(a, expr, evaluate(a, expr), &number);
        random_seed(a, (uint32_t)number);
        break;
    case STMT_PRINT: print(a, expr); break;
    case STMT_ASSERT: check_assertions(a, statement); break;
    default: renumber(a, statement); break;
    }
}

void select_machine(Assembler *a, const Machine *machine) {
    a->pass.machine = machine;
    a->pass.cpu = machine->cpu;
    a->pass.machine_is_set = true;
}

void settings_run_machine(Assembler *a, const Expr *argument) {
    const String *name = string_now(a, argument);
    const Machine *machine = name ? machine_named(name->bytes) : NULL;
    if (machine && machine_has_z80(machine) != (a->language.z80 != NULL))
        error_at(a, argument,
                 "a source is all for one CPU, so MACHINE \"%s\" must be its first statement, with "
                 "the name in plain quotes",
                 machine->name);
    else if (machine)
        select_machine(a, machine);
    else if (name)
        error_at(a, argument, "there is no machine \"%.40s\"; choose from %s", name->bytes,
                 machine_names(a->arena));
}

void settings_run_remark(Assembler *a, const Expr *argument) {
    const String *text = as_string(a, argument, evaluate(a, argument));
    if (text)
        trace_remark(a, string_for_host(text));
}

void settings_run_undocumented(Assembler *a, const Expr *argument) {
    int32_t wanted = 0;
    if (as_integer(a, argument, evaluate_now(a, argument), &wanted))
        a->pass.undocumented = wanted;
}
