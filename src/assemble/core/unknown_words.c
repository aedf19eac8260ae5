#include "assemble/core/unknown_words.h"

#include "assemble/core/messages.h"
#include "assemble/core/nearest.h"
#include "syntax/spellings.h"
#include "syntax/z80_words.h"

static const char *statement_text(const Assembler *a) {
    return a->reading->frame.source->text + a->statement->start;
}

static Nearest nearest_statement(Assembler *a, const Name *word) {
    Nearest nearest = nearest_to(word->text);
    for (const Name *name = a->language.names.first; name; name = name->next) {
        if (name->macro || name->library_macro)
            nearest_consider(&nearest, name->text);
        spend(a, 1);
    }
    for (int kind = 0; kind < STMT_INSTRUCTION; kind++)
        nearest_consider(&nearest, directive_info[kind].name);
    for (int i = 0; i < (a->language.z80 ? Z80_OPERATION_COUNT : OP_TSB + 1); i++)
        nearest_consider(&nearest, a->language.z80 ? z80_operation_names[i] : mnemonic_names[i]);
    return nearest;
}

// In other assemblers' `.byte 1`, the directive is read as a label and its operand as a statement.
static void note_dotted_directive(Assembler *a, Diagnostic *error) {
    const Stmt *statement = a->statement;
    if (statement->kind != STMT_CALL || statement == a->reading->statements ||
        statement[-1].kind != STMT_LABEL)
        return;
    const char *label = a->reading->frame.source->text + statement[-1].start;
    Spelling spelling = spelling_at(label);
    if (spelling.right && strcspn(label, ":\r\n") > statement->start - statement[-1].start)
        diag_note(error, "'%.*s' is a label here; for the directive, write %s", spelling.length,
                  label, spelling.right);
}

static void note_other_habits(Assembler *a, Diagnostic *error, const Name *word) {
    const char *rest = statement_text(a) + strlen(word->text);
    if (a->language.z80 && !a->statement->arguments)
        diag_note(error, "a label ends with a colon, as in %s:", word->text);
    else if (*rest == ':')
        diag_note(error, "a label starts with a dot: .%s", word->text);
    rest += strspn(rest, " \t");
    if (name_length(rest) == strlen("EQU") && text_same_letters(rest, "EQU", strlen("EQU")))
        diag_note(error, "a symbol is defined by %s = value", word->text);
    if (text_same_word(word->text, "FUNCTION"))
        diag_note(error, "a function is defined by FUNCTION name(a, b) = value");
    note_dotted_directive(a, error);
}

Diagnostic *report_unknown_statement(Assembler *a, const Name *word) {
    Spelling spelling = spelling_at(statement_text(a));
    if (spelling.right)
        return error_at(a, NULL, "'%.*s' is not a directive; write %s", spelling.length,
                        statement_text(a), spelling.right);
    const char *advice = a->language.z80 ? z80_word_advice(word->text) : NULL;
    if (advice)
        return error_at(a, NULL, "'%s' is not a directive; %s", word->text, advice);
    Diagnostic *error = error_at(
        a, NULL, "'%s' is not an instruction, a directive or a macro defined so far", word->text);
    if (error) {
        nearest_suggest(nearest_statement(a, word), error);
        note_other_habits(a, error, word);
    }
    return error;
}

size_t keyword_length(const Stmt *statement) {
    return strlen(statement->kind == STMT_INSTRUCTION ? mnemonic_names[statement->mnemonic]
                                                      : directive_info[statement->kind].name);
}

static const Name *first_word(Assembler *a) {
    return names_intern(&a->language.names, statement_text(a), name_length(statement_text(a)));
}

static const char *how_it_was_read(Assembler *a, const Name *word) {
    int length = (int)keyword_length(a->statement);
    return arena_printf(a->arena, "'%s' was read as %.*s followed by '%s'", word->text, length,
                        word->text, word->text + length);
}

bool report_misread_word(Assembler *a) {
    if (a->in_snippet || !a->statement->is_glued)
        return false;
    const Name *word = first_word(a);
    const char *rest = word->text + keyword_length(a->statement);
    bool is_operand = !name_length(rest) || names_get(&a->language.names, rest)->binding ||
                      keyword_function(rest, strlen(rest)) >= 0;
    if (is_operand && !spelling_at(word->text).right)
        return false;
    Diagnostic *error = report_unknown_statement(a, word);
    if (error)
        diag_note(error, "%s", how_it_was_read(a, word));
    return true;
}

const char *misread_word_note(Assembler *a, const Expr *symbol) {
    if (a->in_snippet || !a->statement->is_glued ||
        symbol->offset != a->statement->start + keyword_length(a->statement))
        return NULL;
    const Name *word = first_word(a);
    const char *note = how_it_was_read(a, word), *meant = nearest_statement(a, word).best;
    return meant ? arena_printf(a->arena, "%s; did you mean '%s'?", note, meant) : note;
}

void report_fault(Assembler *a, const Fault *fault) {
    if (report_misread_word(a))
        return;
    Diagnostic *error = error_at(a, &(Expr){.offset = fault->offset}, "%s", fault->message);
    if (!a->in_snippet)
        note_dotted_directive(a, error);
}

void report_block_fault(Assembler *a, const Frame *frame, const Fault *fault) {
    Diagnostic *error =
        diag_error(&a->result->diagnostics, (Site){frame, fault->offset}, "%s", fault->message);
    if (fault->consequence)
        diag_note_at(error, (Site){frame, fault->consequence->offset}, "as a result, %s",
                     fault->consequence->message);
    a->pass.stopped = true;
}
