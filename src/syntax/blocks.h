// Matches IF and MACRO with their other parts. FOR and braces pair up as they are executed.
#pragma once

#include "syntax/keywords.h"

// Links each IF to its next part and each MACRO to its end, or sets the program's block_fault.
void link_blocks(Arena *arena, Program *program, const char *text);
