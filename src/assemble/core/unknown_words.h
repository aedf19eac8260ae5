// Errors about a statement that cannot be read. A keyword needs no space after it, so a mistyped
// word often parses as a keyword and an operand: INCLDUE is INC LDUE. These report the whole word.
#pragma once

#include "assemble/core/assembler.h"

// The statement being executed starts with `word`, which is no keyword or macro.
Diagnostic *report_unknown_statement(Assembler *a, const Name *word);
void report_fault(Assembler *a, const Fault *fault);

// How much of a statement's first word is its keyword.
size_t keyword_length(const Stmt *statement);
// Reports the statement as unknown, if its first word is a keyword run into a name that is not a
// symbol. Returns whether that is so.
bool report_misread_word(Assembler *a);
// If `symbol` is run into the statement's keyword, a note that says so; or NULL.
const char *misread_word_note(Assembler *a, const Expr *symbol);

// The blocks of the file that `frame` reads do not balance. This ends the pass.
void report_block_fault(Assembler *a, const Frame *frame, const Fault *fault);
