// Matches IF and MACRO with their other parts. FOR and braces pair up as they are executed.
#pragma once

#include "syntax/keywords.h"

// Links each IF to its next part and each MACRO to its end, or sets the program's block_fault.
void link_blocks(Arena *arena, Program *program, const char *text);

// The `form` of an IF, ELIF or ELSE whose branch holds a word such as ELSIF.
enum { BRANCH_HAS_MISSPELT_ELIF = 1 };
// The first such statement that is not a macro's call, or NULL.
const Stmt *blocks_misspelt_elif(const Stmt *part, const Stmt *next_part, const char *text);
