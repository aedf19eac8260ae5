#include "assemble/execute.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/messages.h"
#include "assemble/core/redefinition.h"
#include "assemble/core/scope.h"
#include "assemble/core/trace.h"
#include "assemble/core/unknown_words.h"
#include "assemble/directives/binary_files.h"
#include "assemble/directives/data.h"
#include "assemble/directives/definitions.h"
#include "assemble/directives/instruction.h"
#include "assemble/directives/placement.h"
#include "assemble/directives/saves.h"
#include "assemble/directives/settings.h"
#include "assemble/directives/user_functions.h"
#include "assemble/directives/z80_instruction.h"
#include "assemble/include.h"
#include "assemble/lookalikes.h"
#include "assemble/macro.h"
#include "assemble/testing/outcome.h"
#include "assemble/testing/words.h"
#include "assemble/watch.h"
#include "assemble/weave.h"
#include "syntax/blocks.h"
#include "syntax/spellings.h"

static bool on_one_line(const Assembler *a, const Stmt *first) {
    const char *text = a->reading->frame.source->text;
    for (uint32_t at = first->end; at < first[1].start; at++)
        if (text[at] == '\n' || text[at] == '\r')
            return false;
    return true;
}

static void warn_of_misspelt_elif(Assembler *a, const Stmt *part, const Stmt *next) {
    const Stmt *word = blocks_misspelt_elif(part, next, a->reading->frame.source->text);
    spend(a, (size_t)(next - part));
    if (word)
        warning_at(a, WARN_MISSPELT_ELIF, &(Expr){.offset = word->start},
                   "this is not a directive, so it is skipped with the false branch; write ELIF");
}

// Moves past dead text to the next part of the same IF.
static const Stmt *next_part(Assembler *a, const Stmt *part) {
    const Stmt *next = a->statement = &a->reading->statements[part->link];
    a->reading->next = part->link + 1;
    spend(a, 1);
    if (part->form == BRANCH_HAS_MISSPELT_ELIF)
        warn_of_misspelt_elif(a, part, next);
    if (next->kind != STMT_ENDIF && next[-1].kind == STMT_LABEL && on_one_line(a, next - 1) &&
        !memchr(a->reading->frame.source->text + next[-1].end, ':', next->start - next[-1].end))
        warning_at(a, WARN_LABEL_BEFORE_ELSE, NULL,
                   "BeebAsm would miss this %s, because of the label before it",
                   directive_info[next->kind].name);
    return next;
}

static void warn_of_words_after(Assembler *a, const Stmt *part) {
    const char *text = a->reading->frame.source->text + part->start;
    Spelling spelling = spelling_at(text);
    if (spelling.right)
        warning_at(a, WARN_AFTER_ELSE, NULL,
                   "'%.*s' is read as ELSE, and its condition is ignored; write ELIF",
                   spelling.length, text);
    else
        warning_at(a, WARN_AFTER_ELSE, NULL,
                   "the words after this ELSE are ignored; put a colon before them");
}

static void skip_to_endif(Assembler *a, const Stmt *part) {
    for (; part->kind != STMT_ENDIF; part = next_part(a, part))
        if (part->kind == STMT_ELSE && part->is_faulty)
            warn_of_words_after(a, part);
}

static void run_if(Assembler *a, const Stmt *part) {
    for (; part->kind != STMT_ENDIF; part = next_part(a, part)) {
        if (part->kind != STMT_IF && lookalike_is_possible(a, part) &&
            lookalike_run(a, part, false))
            return;
        int32_t holds = part->kind == STMT_ELSE;
        if (part->is_faulty)
            report_fault(a, part->fault);
        if (!holds && (part->is_faulty ||
                       !as_integer(a, part->arguments, evaluate_now(a, part->arguments), &holds))) {
            a->round.skipped_code =
                a->round.skipped_code ||
                (!a->pass.is_final && !a->round.unsettled.frame && a->result->diagnostics.errors);
            skip_to_endif(a, part);
            return;
        }
        if (holds)
            return;
    }
}

static bool number_now(Assembler *a, const Expr *expr, double *number) {
    return as_number(a, expr, evaluate_now(a, expr), number);
}

// A loop with a fault still opens, for one trip, so that its NEXT finds it.
static void run_for(Assembler *a, const Stmt *statement) {
    Loop loop = {.step = 1, .body = a->reading->next, .traced = trace_loop(a)};
    const Expr *variable = statement->is_faulty ? NULL : statement->arguments;
    double first = 0;
    bool valid =
        variable && number_now(a, variable->next, &first) &&
        number_now(a, variable->next->next, &loop.last) &&
        (!variable->next->next->next || number_now(a, variable->next->next->next, &loop.step));
    if (valid && loop.step == 0)
        error_at(a, variable->next->next->next, "the step of a FOR loop cannot be 0");
    const Symbol *first_use = variable ? scope_find_here(a, variable->name) : NULL;
    if (first_use)
        redefinition_note_symbol(
            a,
            error_at(a, variable,
                     "'%s' is already a symbol in this scope, so it cannot count a loop",
                     variable->name->text),
            first_use);
    loop.variable =
        scope_add_transient(a, variable ? variable->name : names_get(&a->language.names, ""),
                            valid && loop.step != 0 ? value_number(first) : value_failed());
    if (!variable)
        a->round.skipped_code = true;
    if (!scope_open(a, SCOPE_LOOP, statement, &loop))
        scope_drop_transient(a);
}

NOT_INLINED static void report_unpaired(Assembler *a, ScopeKind kind) {
    const char *closer = kind == SCOPE_LOOP ? "NEXT" : "'}'";
    if (scope_depth(a) < a->reading->first_scope) {
        error_at(a, NULL, "%s has no %s before it", closer, kind == SCOPE_LOOP ? "FOR" : "'{'");
        return;
    }
    Diagnostic *mismatch = error_at(a, NULL, "%s comes before the end of an inner block", closer);
    diag_note_at(mismatch, site_at(a, scope_current(a)->opener->start), "this is still open");
    a->pass.stopped = true;
}

static bool closes(Assembler *a, ScopeKind kind) {
    bool is_paired = scope_depth(a) >= a->reading->first_scope && scope_current(a)->kind == kind;
    if (!is_paired)
        report_unpaired(a, kind);
    return is_paired;
}

static void warn_of_statement_after(Assembler *a, const Stmt *next) {
    if (a->reading->next == a->reading->end || !on_one_line(a, next))
        return;
    StmtKind kind = next[1].kind;
    if (kind != STMT_NEXT && kind != STMT_ENDIF && kind != STMT_CLOSE && kind != STMT_ELSE &&
        kind != STMT_ELIF)
        warning_at(a, WARN_AFTER_NEXT, NULL,
                   "what follows NEXT on this line runs once; BeebAsm runs it after every trip");
}

static void run_next(Assembler *a, const Stmt *statement) {
    if (!closes(a, SCOPE_LOOP))
        return;
    const Stmt *opener = scope_current(a)->opener;
    Loop loop = scope_current(a)->loop;
    Value *counter = &loop.variable->value;
    scope_close(a);
    trace_trip(a, loop.traced);
    counter->number += loop.step;
    if (counter->kind == VALUE_NUMBER &&
        (loop.step > 0 ? counter->number <= loop.last : counter->number >= loop.last)) {
        loop.trips++;
        a->reading->next = loop.body;
        scope_open(a, SCOPE_LOOP, opener, &loop);
        return;
    }
    scope_drop_transient(a);
    if (loop.trips)
        warn_of_statement_after(a, statement);
}

// Returns whether the statement must still run, to keep blocks paired or to define a name.
static bool carry_on_after_fault(Assembler *a, const Stmt *statement) {
    switch (statement->kind) {
    case STMT_IF:
    case STMT_ELIF:
    case STMT_ELSE:
    case STMT_CALL: return true; // these decide for themselves what to report
    default: report_fault(a, statement->fault); break;
    }
    if (statement->kind == STMT_MACRO || statement->kind == STMT_INCLUDE)
        a->pass.stopped = true;
    return statement->kind == STMT_FOR || statement->kind == STMT_NEXT ||
           (statement->kind >= STMT_ASSIGN && !a->pass.is_final);
}

static void run_include(Assembler *a, const Stmt *statement) {
    const String *name = string_now(a, statement->arguments);
    if (name)
        include_file(a, string_for_host(name), statement->arguments);
}

static void run(Assembler *a, const Stmt *statement) {
    if (lookalike_is_possible(a, statement) &&
        lookalike_run(a, statement, statement->kind == STMT_ELSE || statement->kind == STMT_ELIF))
        return;
    if (statement->is_faulty && !carry_on_after_fault(a, statement))
        return;
    if (a->rig && test_words_take_over(a, statement))
        return;
    if (statement->has_byte_of_sign)
        warning_at(a, WARN_BYTE_OF_SIGN, NULL,
                   "BeebAsm misreads a sign straight after < or >; put the value in brackets");
    switch ((StmtKind)statement->kind) {
    case STMT_INSTRUCTION: instruction_run(a, statement); break;
    case STMT_PACKED: instruction_run_packed(a, statement); break;
    case STMT_Z80_INSTRUCTION: z80_instruction_run(a, statement); break;
    case STMT_ASM: instruction_run_asm(a, statement); break;
    case STMT_LABEL:
        if (statement->mnemonic == LABEL_MAY_BE_CALL)
            macro_run_label_or_call(a, statement);
        else
            definitions_run_label(a, statement);
        break;
    case STMT_DEFS: data_run_defs(a, statement); break;
    case STMT_ASSIGN:
    case STMT_ASSIGN_DEFAULT: definitions_run_assignment(a, statement); break;
    case STMT_EQUB:
    case STMT_EQUS:
    case STMT_EQUW:
    case STMT_EQUD: data_run(a, statement); break;
    case STMT_MAPCHAR: data_run_mapchar(a, statement); break;
    case STMT_IF: run_if(a, statement); break;
    case STMT_ELIF:
    case STMT_ELSE: skip_to_endif(a, statement); break;
    case STMT_ENDIF:
    case STMT_ENDMACRO: break;
    case STMT_FOR: run_for(a, statement); break;
    case STMT_NEXT: run_next(a, statement); break;
    case STMT_OPEN: scope_open(a, SCOPE_BRACES, statement, NULL); break;
    case STMT_CLOSE:
        if (closes(a, SCOPE_BRACES))
            scope_close(a);
        break;
    case STMT_MACRO: macro_run_definition(a, statement); break;
    case STMT_FUNCTION: user_functions_define(a, statement); break;
    case STMT_CALL: macro_run_call(a, statement); break;
    case STMT_ORG:
    case STMT_SKIP:
    case STMT_SKIPTO:
    case STMT_ALIGN:
    case STMT_GUARD:
    case STMT_CLEAR:
    case STMT_COPYBLOCK: placement_run(a, statement); break;
    case STMT_INCLUDE: run_include(a, statement); break;
    case STMT_INCBIN: binary_files_run_incbin(a, statement); break;
    case STMT_SAVE: saves_run_save(a, statement); break;
    case STMT_PUTFILE:
    case STMT_PUTTEXT:
    case STMT_PUTBASIC: saves_run_put(a, statement); break;
    default: settings_run(a, statement); break;
    }
}

static void stop(Assembler *a, uint32_t offset, const char *message) {
    if (!a->pass.stopped)
        diag_error(&a->result->diagnostics, site_at(a, offset), "%s", message);
    a->pass.stopped = true;
}

void execute_reading(Assembler *a, Reading *reading, const Fault *block_fault) {
    const Stmt *call = a->statement;
    reading->caller = a->reading;
    reading->frame.call_offset = call ? call->start : 0;
    reading->frame.warnings_off = call ? a->reading->frame.warnings_off : 0;
    reading->path = call ? hash_mix(a->reading->path, call->start) : 0;
    reading->first_scope = scope_depth(a) + 1;
    a->reading = reading;
    if (block_fault && !a->pass.stopped)
        report_block_fault(a, site_at(a, 0).frame, block_fault);
    while (reading->next < reading->end && !a->pass.stopped) {
        const Stmt *statement = a->statement = &reading->statements[reading->next++];
        spend(a, 4);
        if (a->is_watched)
            watch_statement(a, statement);
        if (!a->pass.block || !weave_before(a, statement))
            run(a, statement);
        if (a->pass.block)
            weave_after(a, statement);
        if (a->rig)
            outcome_check(a);
        if (a->work > a->work_limit)
            stop(a, statement->start,
                 "the source is past the limit on work; if it does end, raise that with "
                 "--work-limit");
    }
    while (scope_depth(a) >= reading->first_scope) {
        const Scope *scope = scope_current(a);
        bool is_loop = scope->kind == SCOPE_LOOP;
        stop(a, scope->opener->start, is_loop ? "this FOR has no NEXT" : "this '{' has no '}'");
        scope_close(a);
        if (is_loop)
            scope_drop_transient(a);
    }
    a->reading = reading->caller;
    a->statement = call;
}
