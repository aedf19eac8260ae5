#include "assemble/lookalikes.h"

#include "assemble/core/guess.h"
#include "assemble/core/members.h"
#include "assemble/core/messages.h"
#include "assemble/core/snippet.h"
#include "assemble/core/unknown_words.h"
#include "assemble/macro.h"

static bool allows_later_symbols(StmtKind kind) {
    return kind <= STMT_EQUD || kind == STMT_PRINT || kind == STMT_ASSERT || kind == STMT_RANDOMIZE;
}

// Whether the statement makes sense as a directive, with `rest` as the start of its operand.
static bool is_valid_directive(Assembler *a, const Stmt *statement, const char *rest) {
    if (statement->is_faulty)
        return false;
    if (statement->kind == STMT_FOR || statement->kind == STMT_MACRO || !name_length(rest))
        return true;
    const Name *name = names_intern(&a->language.names, rest, name_length(rest));
    if (rest[name_length(rest)] == '(')
        return keyword_function(name->text, strlen(name->text)) >= 0;
    uint64_t key = guess_key(a, &(Expr){.offset = statement->start});
    if (members_is_reached(a, name->text) || guess_find(a, key))
        return true;
    // The symbol comes later, which pass 1 could not know.
    if (name->binding && allows_later_symbols(statement->kind))
        guess_set(a, key, value_number(0));
    return false;
}

static bool keeps_its_meaning(Assembler *a, const Stmt *statement, const Name *word,
                              bool is_skipped) {
    if (statement->kind == STMT_FUNCTION)
        return false;
    if (statement->kind == STMT_INSTRUCTION)
        return !statement->is_glued && a->pass.cpu != CPU_6502 && statement->mnemonic <= OP_DEA;
    const char *rest =
        a->reading->frame.source->text + statement->start + keyword_length(statement);
    if (!is_skipped && !is_valid_directive(a, statement, rest))
        return false;
    warning_at(a, WARN_MACRO_NAME, NULL,
               "this is read as %s %s, as in BeebAsm; to call the macro %s, give it another name",
               directive_info[statement->kind].name, word->text + keyword_length(statement),
               word->text);
    return true;
}

bool lookalike_run(Assembler *a, const Stmt *statement, bool is_skipped) {
    const char *text = a->reading->frame.source->text + statement->start;
    const Name *word = names_intern(&a->language.names, text, name_length(text));
    if (!macro_is_defined_above(a, word) || keeps_its_meaning(a, statement, word, is_skipped))
        return false;
    if (keyword_is_block_part(statement->kind)) {
        // The blocks were matched with this as one of their parts.
        parse_prefer_macros(&a->language);
        a->round.wants_new_parse = a->pass.stopped = true;
        return true;
    }
    const Program *call = snippet_parse(a, text, statement->end - statement->start, PARSE_CALL);
    a->in_snippet = true;
    macro_run_call(a, call->statements.items);
    a->in_snippet = false;
    return true;
}
